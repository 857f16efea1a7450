import type { LogEntry } from "@inverta/api/plog/v1/log_entry";
import type { Checkpoint, LogId } from "@inverta/catalog";

/** A stretch of one history: a database's log, or a copy of some of its segments. */
export interface ReadableLog {
  readonly id: LogId;
  /** Such as "the log of database 1". */
  readonly label: string;
  oldestPosition(): Promise<number>;
  endPosition(): Promise<number>;
  /** The next entries, at least one, after a position that is known to lie before the end. */
  entriesAfter(position: number): Promise<LogEntry[]>;
  /** Moves a position past the segments whose entries are all earlier than a time. */
  skipEarlier(position: number, time: Date): Promise<number>;
  /** The last millisecond that may have entries before the oldest. Undefined if the log starts at 1. */
  goneUntil(): Promise<Date | undefined>;
  /** An empty name stands for any. */
  latestCheckpoint(name: string): Promise<Checkpoint | undefined>;
}

/** The entries after a position up to another, in batches that are never empty. */
export async function* entriesBetween(
  log: ReadableLog,
  after: number,
  until: number,
): AsyncGenerator<LogEntry[]> {
  for (let position = after; position < until; ) {
    const entries = (await log.entriesAfter(position)).slice(0, until - position);
    position += entries.length;
    yield entries;
  }
}
