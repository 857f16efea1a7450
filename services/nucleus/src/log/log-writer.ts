import type { LogEntry } from "@inverta/api/plog/v1/log_entry";
import { newLogEntry } from "@inverta/api/wire/plog/v1/log_entry";
import type { Catalog } from "@inverta/catalog";
import { type Logger, retry, Wakeup } from "@inverta/service";
import {
  appendLogBlock,
  committedWithin,
  encodeLogBlock,
  type Fence,
  type LogBlockRow,
  readLogPositions,
} from "@inverta/store";
import type { Lease } from "../lease.ts";
import type { Meters } from "../measures/meters.ts";
import type { BufferFlush } from "./buffer-flush.ts";
import type { LogFollowers } from "./log-followers.ts";

interface LogWriterOptions {
  catalog: Catalog;
  lease: Lease;
  flush: BufferFlush;
  followers: LogFollowers;
  log: Logger;
  meters: Meters;
  /** The log's last position. */
  end: number;
  timeoutMs: number;
  /** Called if the log is not as this nucleus left it. */
  onBroken(error: Error): void;
}

interface Pending {
  entry: LogEntry;
  bytes: number;
  durable: PromiseWithResolvers<number>;
}

/** A block stops growing at this size, though one transaction may be larger. */
const blockBytesMax = 4 * 1024 * 1024;

/** A NOTIFY wakes every service's connection, which costs as much as the append. The next flush tells of the rest. */
const notifyPauseMs = 100;

/** Group commit: one append is in flight, and the next takes all that became ready meanwhile. */
export class LogWriter {
  readonly #options: LogWriterOptions;
  readonly #queue: Pending[] = [];
  readonly #arrived = new Wakeup();
  #assigned: number;
  #durable: number;
  #timeMs = 0;
  #notifyDueMs = 0;
  #stopped: unknown;

  constructor(options: LogWriterOptions) {
    this.#options = options;
    this.#assigned = this.#durable = options.end;
  }

  get durablePosition(): number {
    return this.#durable;
  }

  /** Of the last entry accepted, durable or not. */
  get lastPosition(): number {
    return this.#assigned;
  }

  /**
   * Resolves with the entry's position once it is durable, in order of position. It waits for as long as
   * PostgreSQL is away, and rejects only when the nucleus ends with the outcome unknown.
   */
  append(content: LogEntry["content"], bytes: number, traceparent = ""): Promise<number> {
    if (this.#stopped) return Promise.reject(this.#stopped);
    this.#timeMs = Math.max(this.#timeMs, Date.now());
    const entry = newLogEntry();
    entry.position = BigInt(++this.#assigned);
    entry.timeMicros = BigInt(this.#timeMs * 1000);
    entry.traceparent = traceparent;
    entry.content = content;
    const durable = Promise.withResolvers<number>();
    if (this.#queue.push({ entry, bytes, durable }) === 1) this.#arrived.notify();
    return durable.promise;
  }

  async run(signal: AbortSignal): Promise<void> {
    try {
      for (;;) {
        while (this.#queue.length === 0) await this.#arrived.wait(signal);
        if (await this.#options.flush.room(signal)) this.#options.meters.bufferWaits += this.#queue.length;
        // The rest of a batch of calls is still being run; its commits belong in this append.
        await new Promise(setImmediate);
        await this.#appendNextBlock(signal);
      }
    } catch (error) {
      this.#stopped = error;
      for (const { durable } of this.#queue.splice(0)) durable.reject(error);
      if (!signal.aborted) throw error;
    }
  }

  async #appendNextBlock(signal: AbortSignal): Promise<void> {
    let count = 0;
    for (let bytes = 0; count < this.#queue.length && bytes < blockBytesMax; count++) {
      bytes += this.#queue[count]?.bytes ?? 0;
    }
    const entries = this.#queue.slice(0, count).map(({ entry }) => entry);
    const row = encodeLogBlock(entries);
    await this.#write(row, signal);
    this.#options.meters.workWrites++;
    this.#durable = row.lastPosition;
    for (const { entry, durable } of this.#queue.splice(0, count)) durable.resolve(Number(entry.position));
    this.#options.flush.add(
      row,
      entries.some(({ content }) => content.case === "fileEvent"),
    );
    this.#options.followers.add(row);
  }

  /** An append that failed may yet commit. Raising the epoch settles that, and then the log tells. */
  async #write(row: LogBlockRow, signal: AbortSignal): Promise<void> {
    const { catalog, lease, log, timeoutMs, onBroken } = this.#options;
    let unsettled: Fence | undefined;
    await retry({ name: "log append", log, signal, delayMsMin: 10, delayMsMax: 500 }, async () => {
      if (unsettled) {
        await lease.raiseEpochPast(unsettled);
        const end = (await readLogPositions(catalog.sql, unsettled.database))?.end;
        if (end === row.lastPosition) return;
        if (end !== this.#durable) {
          const error = new Error(
            `the log ends at ${end}, but this nucleus committed up to ${this.#durable}`,
          );
          onBroken(error);
          throw error;
        }
      }
      const { fence } = lease;
      unsettled = fence;
      const notifies = performance.now() >= this.#notifyDueMs;
      await committedWithin(timeoutMs, () => appendLogBlock(catalog.sql, fence, row, notifies));
      if (notifies) this.#notifyDueMs = performance.now() + notifyPauseMs;
    });
  }
}
