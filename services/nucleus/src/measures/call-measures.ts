import { SearchType } from "@inverta/api/review/v1/command_log";
import type { Catalog } from "@inverta/catalog";
import { databaseAttributes, endSpan, startSpan } from "@inverta/service";
import { type Span, SpanKind } from "@opentelemetry/api";
import type { Caller } from "../sessions/caller.ts";
import type { Meters } from "./meters.ts";

/** What a read of PostgreSQL fetches. It names the read's span. */
export type Source = "records" | "inverted list" | "inverted list and records" | "user data";

/** What takes note of the reads of PostgreSQL that one call causes. */
export interface IoCounts {
  /** Returns the same promise, so that the reader goes on in the turn in which it settles. */
  read<Result>(source: Source, reading: Promise<Result>): Promise<Result>;
  /** Runs a query of an inverted list that may take long, on a connection that is its client's due. */
  search<Result>(query: (sql: Catalog["sql"]) => Promise<Result>): Promise<Result>;
}

/** A hold that stood in a call's way. */
export interface Conflict {
  file: number;
  isn: number;
  holder: Caller;
  /** A reading of `performance.now()`. */
  startedMs: number;
  waitMs: number;
}

/** A search can read thousands of times, which would bury the rest of its trace. */
const readSpansMax = 50;

/** Where one call's time went, and what it did. */
export class CallMeasures {
  /** Of this call's span, if it is sampled. */
  traceparent: string | undefined;
  associatorIos = 0;
  dataIos = 0;
  workIos = 0;
  readWaitMs = 0;
  logWaitMs = 0;
  holdWaitMs = 0;
  /** Of several, the one that it waited for longest. */
  conflict: Conflict | undefined;
  descriptorsUpdated = 0;
  searchType: SearchType = SearchType.UNSPECIFIED;
  readonly #meters: Meters;
  #readsInFlight = 0;
  #readsStartedMs = 0;
  #readSpan: Span | undefined;
  #readSpans = 0;

  constructor(meters: Meters) {
    this.#meters = meters;
  }

  /** Reads that overlap count as one wait, and share one span. */
  read<Result>(source: Source, reading: Promise<Result>): Promise<Result> {
    if (source.startsWith("inverted list")) {
      this.associatorIos++;
      this.#meters.associatorReads++;
    }
    if (source.endsWith("records")) {
      this.dataIos++;
      this.#meters.dataReads++;
    }
    if (this.#readsInFlight++ === 0) this.#beginReads(source);
    reading.then(
      () => this.#endRead(),
      () => this.#endRead("the read failed"),
    );
    return reading;
  }

  /** For an append to the log, or the buffer flush. Returns the same promise. */
  waitForLog<Result>(writing: Promise<Result>): Promise<Result> {
    const startedMs = performance.now();
    const ended = (): void => {
      this.logWaitMs += performance.now() - startedMs;
    };
    writing.then(ended, ended);
    return writing;
  }

  noteConflict(conflict: Conflict): void {
    this.holdWaitMs += conflict.waitMs;
    if (!this.conflict || conflict.waitMs > this.conflict.waitMs) this.conflict = conflict;
  }

  #beginReads(source: Source): void {
    this.#readsStartedMs = performance.now();
    if (!this.traceparent || this.#readSpans++ >= readSpansMax) return;
    this.#readSpan = startSpan(`read ${source}`, {
      parent: this.traceparent,
      kind: SpanKind.CLIENT,
      attributes: databaseAttributes({ system: "postgresql", operation: "SELECT" }),
    });
  }

  #endRead(failure?: string): void {
    if (--this.#readsInFlight === 0) this.readWaitMs += performance.now() - this.#readsStartedMs;
    if (this.#readsInFlight === 0 || failure) endSpan(this.#readSpan, failure);
  }
}
