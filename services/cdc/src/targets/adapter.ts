import { Code, ConnectError } from "@connectrpc/connect";
import type { Target, TargetFileStatus } from "@inverta/catalog";
import { type Logger, messageOf, sleep, supervise, Wakeup } from "@inverta/service";
import type { Sql } from "postgres";
import { Applier } from "./applier.ts";
import { withConnection } from "./postgres/connection.ts";
import { openState, type State } from "./postgres/state.ts";
import { awaitFlush, logPositions, readerOf, type Source } from "./source.ts";

const BACKOFF = { delayMsMin: 200, delayMsMax: 10_000 };

/** Each save costs the catalog a commit, and a late one only keeps more log. */
const SAVE_PAUSE_MS = 500;

/**
 * Keeps one target in step. Every failure ends the attempt, and the next one starts by asking the target where
 * it is, so a crash, a lost commit, a second applier and a restore of either side are all one case.
 */
export class Adapter {
  readonly target: Target;
  /** Why it is not advancing. */
  problem = "";
  /** Until the tables are known to need no load. */
  isLoading = true;
  recordsLoaded = 0;
  /** Notified whenever the position or the problem changes. */
  readonly changed = new Wakeup();
  readonly #source: Source;
  readonly #log: Logger;
  readonly #stopping = new AbortController();
  readonly #moved = new Wakeup();
  readonly #running: Promise<unknown>;
  #attempt = new AbortController();
  #state: State | undefined;
  #saved: State | undefined;

  constructor(source: Source, target: Target) {
    this.target = target;
    this.#source = source;
    this.#log = source.log.child({ target: target.name });
    const options = { ...BACKOFF, log: this.#log, signal: this.#stopping.signal };
    this.#running = Promise.all([
      supervise({ ...options, name: "keeping the target in step" }, () => this.#runAttempt()),
      supervise({ ...options, name: "saving the target's status" }, async (signal) => {
        for (;;) {
          await this.#save();
          await sleep(SAVE_PAUSE_MS, signal);
          await this.#moved.wait(signal);
        }
      }),
    ]);
  }

  get isStopped(): boolean {
    return this.#stopping.signal.aborted;
  }

  get status(): Pick<Target, "position" | "fileStatus"> {
    if (!this.#state) return this.target;
    const fileStatus = this.#state.files.map(
      ({ file, deleted, tables }): TargetFileStatus => ({
        file,
        deleted,
        tables: tables.map(({ name }) => name),
      }),
    );
    return { position: this.#state.position, fileStatus };
  }

  /** Ends the attempt if the target was given up or its database restored, which an idle one would not notice. */
  async recheck(): Promise<void> {
    const { catalog } = this.#source;
    const [attempt, state] = [this.#attempt, this.isLoading ? undefined : this.#state];
    if (!state) return;
    const reader = await catalog.readers.find(readerOf(this.target));
    const database = await catalog.databases.find(this.target.database);
    if (reader?.givenUp) attempt.abort(new Error(givenUpMessage(reader.givenUp)));
    else if (database?.history !== state.history) attempt.abort(new Error("the database was restored"));
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    this.#attempt.abort();
    await this.#running;
    await this.#save().catch((err) => this.#log.warn({ err }, "the target's last status was not saved"));
    this.changed.notify();
  }

  async #runAttempt(): Promise<void> {
    const attempt = new AbortController();
    this.#attempt = attempt;
    const { signal } = attempt;
    try {
      const onLost = (error: unknown): void =>
        attempt.abort(new Error(`the connection to the target was lost: ${messageOf(error)}`));
      await withConnection(
        this.#source.urls.open(this.target.url),
        signal,
        (sql) => this.#keepInStep(sql, signal),
        onLost,
      );
    } catch (error) {
      const cause: unknown = signal.aborted ? signal.reason : error;
      if (!this.isStopped) this.problem = describeFailure(cause);
      this.changed.notify();
      throw cause;
    }
  }

  async #keepInStep(sql: Sql, signal: AbortSignal): Promise<void> {
    const { catalog } = this.#source;
    const { target } = this;
    const state = await openState(sql, target);
    const reader = await catalog.readers.find(readerOf(target));
    const isLoadAsked = state.history === null || state.reloads < target.reloads;
    const isSameLog =
      state.history === (await catalog.databases.find(target.database))?.history &&
      state.position <= (await logPositions(catalog, target.database)).end;
    const applier = new Applier(this.#source, target, sql, state, {
      reached: (reached) => this.#reach(reached),
      recordsLoaded: (count) => {
        this.recordsLoaded = count;
      },
    });
    // A reload never takes the tables back to an earlier state of the same history.
    if (isLoadAsked || !isSameLog) await this.#load(applier, isSameLog ? state.position : 0, signal);
    else {
      [this.#state, this.isLoading] = [state, false];
      if (!reader) await catalog.readers.place(readerOf(target), state.position);
      await this.recheck();
      signal.throwIfAborted();
      this.changed.notify();
    }
    for (;;) await this.#load(applier, await applier.follow(signal), signal);
  }

  async #load(applier: Applier, positionMin: number, signal: AbortSignal): Promise<void> {
    const { catalog } = this.#source;
    const { database } = this.target;
    [this.isLoading, this.recordsLoaded, this.problem] = [true, 0, ""];
    // The log is pinned before the snapshot is taken. A pin does not move up, as a load that fails starts again from it.
    const reader = await catalog.readers.find(readerOf(this.target));
    const { flushed } = await logPositions(catalog, database);
    const position = reader && !reader.givenUp ? Math.min(reader.position, flushed) : flushed;
    await catalog.readers.place(readerOf(this.target), position);
    await awaitFlush(catalog, database, positionMin, signal);
    await applier.load(signal);
    this.#log.info({ records: this.recordsLoaded, position: this.#state?.position }, "the target was loaded");
    await this.recheck();
  }

  #reach(state: State): void {
    [this.#state, this.isLoading, this.problem] = [state, false, ""];
    this.#moved.notify();
    this.changed.notify();
  }

  async #save(): Promise<void> {
    const { catalog } = this.#source;
    const state = this.#state;
    if (!state || state === this.#saved || this.isLoading) return;
    const { position, fileStatus } = this.status;
    await catalog.targets.saveStatus(this.target.id, { position, fileStatus });
    await catalog.readers.advance(readerOf(this.target), { position: state.position });
    this.#saved = state;
  }
}

export function givenUpMessage(reason: string): string {
  return `the log is no longer kept for it (${reason}); reload the target`;
}

function describeFailure(error: unknown): string {
  if (!(error instanceof ConnectError)) return messageOf(error);
  const isLost = error.code === Code.OutOfRange || error.code === Code.DataLoss;
  return `reading the log: ${error.rawMessage || error.message}${isLost ? "; a reload goes on without it" : ""}`;
}
