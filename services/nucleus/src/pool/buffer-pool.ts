import type { ByteString } from "@inverta/encoding";
import type { Meters } from "../measures/meters.ts";
import { RecordCache } from "./record-cache.ts";

/** A record's newest image, kept because the tables may not have it. */
export interface Change {
  readonly isn: number;
  /** Empty if the record is deleted. */
  readonly image: ByteString;
  /** Of its commit; infinite until then. */
  position: number;
  readonly file: { retire(change: Change): void };
}

interface PoolSizes {
  cacheBytes: number;
  valueIndexBytes: number;
}

/**
 * Decides how long changes stay in memory. A read lays them over a snapshot of the tables, which holds at
 * least what was flushed when the read began. So a change may go once every read in flight began after it
 * was flushed.
 */
export class BufferPool {
  /** Unchanged records of all files. An empty image says that there is no such record. */
  readonly cache: RecordCache;
  readonly meters: Meters;
  /** In order of position. */
  readonly #committed: Change[] = [];
  /** Reads in flight by the flush position at their start, oldest first. */
  readonly #pins = new Map<number, number>();
  #flushed: number;
  #cacheSpaces = 0;
  #indexBytesLeft: number;

  constructor({ cacheBytes, valueIndexBytes }: PoolSizes, flushedPosition: number, meters: Meters) {
    this.meters = meters;
    this.#indexBytesLeft = valueIndexBytes;
    this.cache = new RecordCache(cacheBytes);
    this.#flushed = flushedPosition;
  }

  /** So that no two generations share a cache key. */
  newCacheSpace(): number {
    return this.#cacheSpaces++;
  }

  /** For value indexes. A negative number gives room back. */
  reserveIndexBytes(bytes: number): boolean {
    if (bytes > this.#indexBytesLeft) return false;
    this.#indexBytesLeft -= bytes;
    return true;
  }

  commit(change: Change, position: number): void {
    change.position = position;
    this.#committed.push(change);
  }

  flushed(position: number): void {
    this.#flushed = position;
    this.#retire();
  }

  /** Runs a read of the tables, keeping every change that its snapshot may lack until it returns. */
  async pinned<Result>(read: (flushedPosition: number) => Promise<Result>): Promise<Result> {
    const position = this.#flushed;
    this.#pins.set(position, (this.#pins.get(position) ?? 0) + 1);
    try {
      return await read(position);
    } finally {
      const others = (this.#pins.get(position) ?? 1) - 1;
      if (others > 0) this.#pins.set(position, others);
      else this.#pins.delete(position);
      this.#retire();
    }
  }

  #retire(): void {
    const safePosition = this.#pins.keys().next().value ?? this.#flushed;
    let count = 0;
    for (const change of this.#committed) {
      if (change.position > safePosition) break;
      change.file.retire(change);
      count++;
    }
    if (count > 0) this.#committed.splice(0, count);
  }
}
