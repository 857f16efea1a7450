import type { JsonObject } from "@bufbuild/protobuf";
import type { Catalog, UtilityJob } from "@inverta/catalog";
import { Wakeup } from "@inverta/service";

const reportLinesMax = 1000;
const lineLengthMax = 1000;

export interface Progress {
  step: string;
  done: number;
  total: number;
}

/** A job that runs in this process, as its work sees it. */
export class Job {
  readonly row: UtilityJob;
  /** Aborts on a cancel, when an attached job's caller leaves, and when the service stops. */
  readonly signal: AbortSignal;
  readonly report: string[] = [];
  readonly ended = Promise.withResolvers<void>();
  /** Its figures, which are kept with the report. */
  result: JsonObject = {};
  progress: Progress = { step: "starting", done: 0, total: 0 };
  warned = false;
  /** Whether it waits at a safe point. */
  suspended = false;
  readonly #catalog: Catalog;
  readonly #cancelled = new AbortController();
  readonly #resumed = new Wakeup();
  #suspending = false;

  constructor(catalog: Catalog, row: UtilityJob, signals: AbortSignal[]) {
    this.#catalog = catalog;
    this.row = row;
    this.signal = AbortSignal.any([...signals, this.#cancelled.signal]);
  }

  get id(): number {
    return this.row.id;
  }

  beginStep(step: string, total = 0): void {
    this.progress = { step, done: 0, total };
  }

  advance(count: number): void {
    this.progress.done += count;
  }

  /** Adds a line to the report. */
  note(line: string): void {
    if (this.report.length < reportLinesMax - 1) this.report.push(line.slice(0, lineLengthMax));
    else if (this.report.length < reportLinesMax) this.report.push("The rest of the report is left out.");
  }

  /** The same, and the job ends with condition code 4. */
  warn(line: string): void {
    this.warned = true;
    this.note(line);
  }

  /** Throws once the job is cancelled, and waits while it is suspended. No user may be waiting for the job. */
  async safePoint(): Promise<void> {
    this.signal.throwIfAborted();
    try {
      while (this.#suspending) {
        this.suspended = true;
        await this.#resumed.wait(this.signal);
      }
    } finally {
      this.suspended = false;
    }
  }

  /** Stores what the kind's clean-up must remove if the job does not finish. Call it before making any of that. */
  leaves(leftovers: JsonObject): Promise<void> {
    this.row.leftovers = leftovers;
    return this.#catalog.utilityJobs.setLeftovers(this.id, leftovers);
  }

  setSuspended(wanted: boolean): void {
    this.#suspending = wanted;
    this.#resumed.notify();
  }

  cancel(reason: Error): void {
    this.#cancelled.abort(reason);
  }
}
