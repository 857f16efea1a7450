import { Code, ConnectError } from "@connectrpc/connect";
import { FileEventKind, type LogEntry } from "@inverta/api/plog/v1/log_entry";
import type { InitialState, Subscription } from "@inverta/catalog";
import { type Logger, sleep, Wakeup } from "@inverta/service";
import { type Definitions, readLogPositions } from "@inverta/store";
import type { Draft } from "../events/draft.ts";
import { EntryDrafts } from "../events/entry-drafts.ts";
import { outboxDrafts } from "../events/outbox-drafts.ts";
import { readChunk } from "../initial-state/chunk.ts";
import type { Checkpointer } from "./checkpointer.ts";
import type { Cursor } from "./cursor.ts";
import type { LogFeed, Stretch } from "./log-feed.ts";
import { type Outlet, send } from "./send.ts";
import { type Outbox, rangesToResend, Step } from "./step.ts";

const FLUSH_POLL_MS = 50;
const FLUSH_PATIENCE_MS = 5000;
const loadingKinds: FileEventKind[] = [
  FileEventKind.LOADED,
  FileEventKind.REPLACED,
  FileEventKind.RENUMBERED,
];

export interface RunContext extends Outlet {
  readonly definitions: Definitions;
  readonly feed: LogFeed;
  readonly checkpointer: Checkpointer;
  readonly chunkRecordsMax: number;
  readonly log: Logger;
  readonly signal: AbortSignal;
  /** Empty when it works. */
  report(problem: string): void;
}

/** Publishes from where the stream ends, until anything fails. */
export class Run {
  readonly #context: RunContext;
  /** Its position is how far the log has been read. */
  #subscription: Subscription;
  /** Messages that the stream has, and that the reading has yet to pass. */
  #skip = 0;

  constructor(context: RunContext, subscription: Subscription) {
    this.#context = context;
    this.#subscription = subscription;
  }

  /** Catches up with the stream, and completes the transaction that it ends in. No step can come before that. */
  async resume(cursor: Cursor, outbox: Outbox | null): Promise<void> {
    const { position, outboxSent, step } = cursor;
    if (step !== this.#subscription.step)
      return this.#recover(Math.min(position, this.#subscription.position));
    this.#subscription = { ...this.#subscription, position, outboxSent };
    this.#skip = cursor.skip;
    if (!outboxSent && outbox) await this.#sendOutbox(outbox);
    if (this.#skip === 0) return;
    try {
      await this.#readLog("end", () => this.#skip === 0);
    } catch (error) {
      // A replay is the way past a stretch of log that cannot be read.
      const isGone = error instanceof ConnectError && [Code.OutOfRange, Code.DataLoss].includes(error.code);
      if (!isGone || !this.#subscription.requests.some(({ kind }) => kind === "replay")) throw error;
      this.#skip = 0;
    }
    if (this.#skip > 0) await this.#recover(position);
  }

  async goOn(): Promise<never> {
    for (;;) {
      const { paused, requests, initialStates, position } = this.#subscription;
      const [request] = requests;
      const [initialState] = initialStates;
      if (request && request.at <= position) await this.#take((step) => step.grant(request));
      else if (paused) {
        this.#context.report("");
        await new Wakeup().wait(this.#context.signal);
      } else if (initialState) await this.#sendChunk(initialState, request?.at);
      else await this.#readLog(request?.at ?? "never");
    }
  }

  async #recover(position: number): Promise<void> {
    const warning =
      `at ${new Date().toISOString()} the stream did not match what had been published, ` +
      `so the changes after position ${position} were sent again`;
    this.#context.log.error(warning);
    await this.#take((step) => step.recover(position, warning));
  }

  /**
   * A chunk shows the tables at the flush position, and goes into the stream at exactly that position. So the
   * changes before it are in it, and those after it follow it.
   */
  async #sendChunk(state: InitialState, requestAt = Number.POSITIVE_INFINITY): Promise<void> {
    const { catalog, definitions, chunkRecordsMax: recordsMax, signal } = this.#context;
    await this.#awaitFlush();
    const { step } = this.#subscription;
    const chunk = await readChunk({ catalog, definitions, recordsMax }, this.#subscription, state, signal);
    const until = Math.min(chunk.position, requestAt);
    if (until > this.#subscription.position) await this.#readLog(until);
    // A request or a load on the way may have changed what is to be sent.
    if (this.#subscription.step === step && this.#subscription.position === chunk.position)
      await this.#take((next) => next.addChunk(chunk));
  }

  async #awaitFlush(): Promise<void> {
    const { catalog, signal, report } = this.#context;
    const { database, position } = this.#subscription;
    for (let waitedMs = 0; ; waitedMs += FLUSH_POLL_MS) {
      if (((await readLogPositions(catalog.sql, database))?.flushed ?? position) >= position) return;
      if (waitedMs >= FLUSH_PATIENCE_MS)
        report(`its initial state waits for the nucleus to flush position ${position}`);
      await sleep(FLUSH_POLL_MS, signal);
    }
  }

  /** Returns early after a step. */
  async #readLog(until: Stretch["until"], isDone?: () => boolean): Promise<void> {
    const { catalog, definitions, feed, window, signal, report } = this.#context;
    const { database, history, files, position: after, step } = this.#subscription;
    const drafts = new EntryDrafts(catalog, definitions, this.#subscription);
    for await (const part of feed({ database, history, files, after, until }, signal)) {
      const sequence = window.sequence;
      for (const item of part.entries) {
        const position = Number(item.entry.position);
        await this.#sendAll(drafts.of(item), { step, outboxSent: true, position: position - 1 });
        this.#subscription = { ...this.#subscription, position };
        const loaded = fileLoadedBy(item.entry);
        // The loaded records are not in the log, and may lie among the ISNs that have been sent.
        if (loaded !== undefined && rangesToResend(this.#subscription, loaded).length > 0)
          return this.#take((next) => next.resend(loaded, "load"));
        if (isDone?.()) return this.#checkpoint();
      }
      this.#subscription = { ...this.#subscription, position: part.position };
      await this.#checkpoint();
      if (window.sequence > sequence || part.isAtEnd) report("");
    }
  }

  async #take(make: (step: Step) => Step): Promise<void> {
    const { catalog, window } = this.#context;
    const current = { ...this.#subscription, sequence: await window.drain() };
    const { next, outbox } = make(new Step(current)).result();
    if (!(await catalog.subscriptions.update(current, { ...next, outbox })))
      throw new Error("the subscription was changed by another process");
    this.#subscription = next;
    this.#skip = 0;
    await this.#sendOutbox(outbox);
  }

  async #sendOutbox(outbox: Outbox): Promise<void> {
    const { step, position } = this.#subscription;
    const drafts = outboxDrafts(this.#context.definitions, this.#subscription, outbox);
    await this.#sendAll(drafts, { step, outboxSent: false, position });
    this.#subscription = { ...this.#subscription, outboxSent: true };
    await this.#checkpoint();
    if (this.#skip === 0) this.#context.report("");
  }

  async #sendAll(drafts: AsyncIterable<Draft>, start: Omit<Cursor, "skip">): Promise<void> {
    let place = 0;
    for await (const draft of drafts) {
      place++;
      if (this.#skip > 0) this.#skip--;
      else await send(this.#context, this.#subscription, draft, { ...start, skip: place });
    }
  }

  async #checkpoint(): Promise<void> {
    const sequence = await this.#context.window.drain();
    // Until the reading has caught up with the stream, its position does not go with that sequence.
    if (this.#skip === 0) this.#context.checkpointer.moveTo({ ...this.#subscription, sequence });
  }
}

function fileLoadedBy({ content }: LogEntry): number | undefined {
  const isLoad = content.case === "fileEvent" && loadingKinds.includes(content.value.kind);
  return isLoad ? content.value.definition?.file : undefined;
}
