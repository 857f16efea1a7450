import type { JsonObject } from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import type { Catalog, UtilityJob, UtilityJobEnd } from "@inverta/catalog";
import { type Logger, RunMetrics, retry, toConnectError } from "@inverta/service";
import { Job } from "./job.ts";
import { type JobKind, jobKinds } from "./job-kinds.ts";

export interface JobRequest {
  kind: JobKind;
  database: number;
  /** Left out for the whole database. */
  files?: number[];
  user: string;
}

/** Removes what a job that did not finish left. It must be safe to repeat, and harmless past the job's commit point. */
export type CleanUp = (leftovers: JsonObject, job: UtilityJob) => Promise<void>;

const jobsKept = 10_000;
const stoppedProblem = "the utilities service stopped";

/** Runs long work, and keeps a record of it. */
export class Jobs {
  readonly #catalog: Catalog;
  readonly #log: Logger;
  readonly #stopping: AbortSignal;
  readonly #runsMax: number;
  readonly #running = new Map<number, Job>();
  readonly #cleanUps = new Map<string, CleanUp>();
  readonly #metrics = new RunMetrics(jobKinds);
  #count = 0;

  constructor(catalog: Catalog, log: Logger, stopping: AbortSignal, runsMax: number) {
    this.#catalog = catalog;
    this.#log = log;
    this.#stopping = stopping;
    this.#runsMax = runsMax;
  }

  /** Call it before `recover`. */
  onUnfinished(kind: JobKind, cleanUp: CleanUp): void {
    this.#cleanUps.set(kind, cleanUp);
  }

  /** Ends the jobs that an earlier run of the service left. */
  async recover(): Promise<void> {
    await this.#catalog.utilityJobs.interruptRunning(stoppedProblem);
    for (const row of await this.#catalog.utilityJobs.endedWithLeftovers()) await this.#cleanUp(row);
  }

  running(id: number): Job | undefined {
    return this.#running.get(id);
  }

  async allEnded(): Promise<void> {
    await Promise.all([...this.#running.values()].map(({ ended }) => ended.promise));
  }

  /** For work that needs nothing from its caller. Returns the job's ID at once. */
  async start(request: JobRequest, work: (job: Job) => Promise<void>): Promise<bigint> {
    const job = await this.#begin(request);
    this.#run(request.kind, job, work).catch(() => {});
    return BigInt(job.id);
  }

  /** For work whose data travels in the call, and which so ends with the call's signal. */
  async attached<Result>(
    request: JobRequest,
    signal: AbortSignal,
    work: (job: Job) => Promise<Result>,
  ): Promise<Result> {
    return this.#run(request.kind, await this.#begin(request, signal), work);
  }

  /** The same for a call that streams its results. */
  async *attachedStream<Step>(
    request: JobRequest,
    signal: AbortSignal,
    work: (job: Job) => AsyncIterable<Step>,
  ): AsyncGenerator<Step> {
    const job = await this.#begin(request, signal);
    let failure: ConnectError | undefined = new ConnectError("the caller left", Code.Canceled);
    try {
      for await (const step of this.#metrics.measureSteps(request.kind, job.signal, work(job))) {
        job.signal.throwIfAborted();
        yield step;
      }
      failure = undefined;
    } catch (error) {
      failure = this.#failureOf(job, error);
      throw failure;
    } finally {
      await this.#end(job, failure);
    }
  }

  async #begin({ files = [], ...request }: JobRequest, caller?: AbortSignal): Promise<Job> {
    if (this.#count >= this.#runsMax) {
      const message = `${this.#count} jobs are running, which is the limit; try again later`;
      throw new ConnectError(message, Code.ResourceExhausted);
    }
    this.#count++;
    try {
      const locks =
        files.length > 0 ? await this.#catalog.operations.read(request.database, "lock") : undefined;
      const locked = files.find((file) => locks?.get(String(file)) === "all");
      if (locked)
        throw new ConnectError(
          `an operator has locked file ${locked}, for utilities too`,
          Code.FailedPrecondition,
        );
      const row = await this.#catalog.utilityJobs.begin({ ...request, files });
      const job = new Job(this.#catalog, row, caller ? [this.#stopping, caller] : [this.#stopping]);
      this.#running.set(job.id, job);
      return job;
    } catch (error) {
      this.#count--;
      throw error;
    }
  }

  async #run<Result>(kind: JobKind, job: Job, work: (job: Job) => Promise<Result>): Promise<Result> {
    let failure: ConnectError | undefined;
    try {
      return await this.#metrics.measure(kind, job.signal, () => work(job));
    } catch (error) {
      failure = this.#failureOf(job, error);
      throw failure;
    } finally {
      await this.#end(job, failure);
    }
  }

  #failureOf({ signal, row }: Job, error: unknown): ConnectError {
    if (this.#stopping.aborted) return new ConnectError(stoppedProblem, Code.Unavailable);
    if (signal.aborted) return new ConnectError(ConnectError.from(signal.reason).rawMessage, Code.Canceled);
    return toConnectError(error, this.#log, row.kind);
  }

  async #end(job: Job, failure: ConnectError | undefined): Promise<void> {
    const jobs = this.#catalog.utilityJobs;
    const end: UtilityJobEnd = {
      state: failure ? this.#unfinishedState(failure) : "finished",
      conditionCode: failure ? 8 : job.warned ? 4 : 0,
      problem: failure?.rawMessage.replaceAll("\0", "") ?? "",
      report: JSON.stringify(job.report),
      result: JSON.stringify(job.result),
    };
    const store = async (): Promise<void> => {
      if (!failure && job.row.leftovers) await jobs.setLeftovers(job.id, null);
      await jobs.end(job.id, end);
      await jobs.removeUpTo(job.id - jobsKept);
    };
    if (failure && job.row.leftovers) await this.#cleanUp(job.row);
    await store().catch(() => {
      // The caller has its answer to get, whenever PostgreSQL may return.
      retry({ name: "recording a job's end", log: this.#log, signal: this.#stopping }, store).catch(() => {});
    });
    this.#count--;
    this.#running.delete(job.id);
    job.ended.resolve();
    const { kind, database, files } = job.row;
    this.#log.info({ job: job.id, kind, database, files, state: end.state }, "a job ended");
  }

  #unfinishedState({ code }: ConnectError): UtilityJobEnd["state"] {
    if (this.#stopping.aborted) return "interrupted";
    return code === Code.Canceled ? "cancelled" : "failed";
  }

  /** What cannot be removed now stays on record for the next start. */
  async #cleanUp(row: UtilityJob): Promise<void> {
    try {
      await this.#cleanUps.get(row.kind)?.(row.leftovers as JsonObject, row);
      await this.#catalog.utilityJobs.setLeftovers(row.id, null);
    } catch (error) {
      this.#log.warn({ err: error, job: row.id }, "what a job left could not be removed");
    }
  }
}
