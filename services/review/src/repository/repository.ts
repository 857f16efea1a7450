import { setImmediate } from "node:timers/promises";
import { toJsonString } from "@bufbuild/protobuf";
import { type ReportDefinition, ReportDefinitionSchema } from "@inverta/api/review/v1/report_definition";
import type { Catalog, CheckpointPart } from "@inverta/catalog";
import { type Logger, messageOf, OneAtATime, settlesWithin, sleep } from "@inverta/service";
import { HistoryQueue } from "../history/history-queue.ts";
import { definitionOf } from "../history/occurrence.ts";
import type { Hub } from "../hub/hub.ts";
import type { DueRows, HubObserver, SelectedCommands } from "../hub/observer.ts";
import { reportKey } from "../reports/definition/names.ts";
import { CheckpointChain, readChain } from "./checkpoint-chain.ts";

const CHECKPOINT_MS = 3000;
/** If nearly all rows of a large report keep changing, checkpoints become rarer and take 1/30 of the time. */
const PAUSE_FACTOR = 30;
/** How long a start or close waits for its checkpoint. It takes effect either way. */
const PATIENCE_MS = 1000;
const QUEUED_BYTES_MAX = 64 * 1024 * 1024;

/** Keeps the hub's definitions, started reports and history in PostgreSQL. */
export class Repository implements HubObserver {
  readonly #catalog: Pick<Catalog, "reports" | "sql">;
  readonly #hub: Hub;
  readonly #log: Logger;
  readonly #history: HistoryQueue;
  readonly #turns = new OneAtATime();
  /** For each subject that PostgreSQL may have parts of. */
  readonly #chains = new Map<string, CheckpointChain>();
  #queued: Promise<void> | undefined;
  #isAway = false;
  #busyMs = 0;

  constructor(
    catalog: Pick<Catalog, "reports" | "sql">,
    hub: Hub,
    log: Logger,
    queuedBytesMax = QUEUED_BYTES_MAX,
  ) {
    this.#catalog = catalog;
    this.#hub = hub;
    this.#log = log;
    this.#history = new HistoryQueue(queuedBytesMax, () =>
      log.error("too much history waits for PostgreSQL; the oldest is given up"),
    );
  }

  /** Call it before the hub gets any batch. What cannot be read is logged and left out. */
  async restore(): Promise<void> {
    const readable = <Value>(report: string, read: () => Value): Value[] => {
      try {
        return [read()];
      } catch (error) {
        this.#log.error({ report, reason: messageOf(error) }, "a report could not be restored");
        return [];
      }
    };
    const saved = await this.#catalog.reports.definitions();
    const chains = Map.groupBy(await this.#catalog.reports.parts(), ({ subject }) => subject);
    for (const subject of chains.keys()) this.#chains.set(subject, new CheckpointChain());
    this.#hub.restore(
      saved.flatMap((row) => readable(row.key, () => definitionOf(row))),
      [...chains].flatMap(([subject, parts]) =>
        readable(subject, () => readChain(parts.map((each) => each.content))),
      ),
    );
  }

  async run(signal: AbortSignal): Promise<void> {
    for (;;) {
      await sleep(Math.max(CHECKPOINT_MS, PAUSE_FACTOR * this.#busyMs), signal);
      await this.checkpoint();
    }
  }

  /** Stores all that has happened so far. Calls that come before it has begun share it. */
  checkpoint(): Promise<void> {
    this.#queued ??= this.#turns.run(async () => {
      // The hub resets a report and hands over its rows within one turn of the event loop. Begin outside it.
      await setImmediate();
      this.#queued = undefined;
      await this.#write();
    });
    return this.#queued;
  }

  definitionSaved(definition: ReportDefinition): Promise<void> {
    const text = toJsonString(ReportDefinitionSchema, definition);
    return this.#catalog.reports.saveDefinition(reportKey(definition.name), text);
  }

  definitionDeleted(name: string): Promise<void> {
    return this.#catalog.reports.removeDefinition(reportKey(name));
  }

  selected(commands: SelectedCommands): void {
    if (commands.definition.options?.history) this.#history.addLines(commands);
  }

  /** At shutdown the rows stay in the report. They reach the history when their interval ends. */
  rowsDue(rows: DueRows): void {
    if (rows.definition.options?.history && rows.trigger !== "shutdown") this.#history.addRows(rows);
  }

  reportChanged(): Promise<void> {
    return this.#checkpointSoon();
  }

  reportRemoved(): Promise<void> {
    return this.#checkpointSoon();
  }

  async #checkpointSoon(): Promise<void> {
    if (!this.#isAway && !(await settlesWithin(PATIENCE_MS, this.checkpoint()))) this.#isAway = true;
  }

  async #write(): Promise<void> {
    // Encoding every report anew for each failing attempt would cost the hub its time.
    if (this.#isAway) {
      await this.#catalog.sql`select`;
      await setImmediate();
    }
    const startMs = performance.now();
    const started = new Map(this.#hub.started.map((report) => [reportKey(report.definition.name), report]));
    const removedSubjects = [...this.#chains.keys()].filter((subject) => !started.has(subject));
    try {
      const parts = [...started].flatMap(([subject, { status, report }]): CheckpointPart[] => {
        const chain = this.#chains.get(subject) ?? new CheckpointChain();
        this.#chains.set(subject, chain);
        const next = chain.next(status, report.counts());
        return next ? [{ subject, ...next }] : [];
      });
      const occurrences = this.#history.toWrite();
      this.#busyMs = performance.now() - startMs;
      if (parts.length + removedSubjects.length + occurrences.length > 0) {
        await this.#catalog.reports.write({ parts, removedSubjects, occurrences });
      }
    } catch (error) {
      // It may have committed or not. Whole reports and the same occurrences are right after either.
      for (const subject of this.#chains.keys()) this.#chains.set(subject, new CheckpointChain());
      this.#history.failed();
      this.#isAway = true;
      throw error;
    }
    for (const subject of removedSubjects) this.#chains.delete(subject);
    this.#history.written();
    this.#isAway = false;
  }
}
