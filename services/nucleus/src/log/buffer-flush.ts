import type { LogEntry } from "@inverta/api/plog/v1/log_entry";
import type { Catalog } from "@inverta/catalog";
import { type Logger, retry, Wakeup } from "@inverta/service";
import { type Definitions, FencedError, flushEntries } from "@inverta/store";
import type { Lease } from "../lease.ts";

interface BufferFlushOptions {
  catalog: Catalog;
  definitions: Definitions;
  lease: Lease;
  log: Logger;
  /** The flush position. */
  position: number;
  delayMs: number;
  unflushedBytesMax: number;
  onFlushed(position: number): void;
}

/** How much log one flush takes. With this much waiting there is no point in gathering more. */
const stretchBytes = 2 * 1024 * 1024;

/** Carries durable log entries into the tables, behind the commits. */
export class BufferFlush {
  readonly #options: BufferFlushOptions;
  readonly #blocks: { entries: LogEntry[]; bytes: number }[] = [];
  readonly #arrived = new Wakeup();
  readonly #hurried = new Wakeup();
  readonly #advanced = new Wakeup();
  #bytes = 0;
  #position: number;
  #wantedPosition = 0;

  constructor(options: BufferFlushOptions) {
    this.#options = options;
    this.#position = options.position;
  }

  get position(): number {
    return this.#position;
  }

  add(entries: LogEntry[], bytes: number): void {
    this.#bytes += bytes;
    if (this.#blocks.push({ entries, bytes }) === 1) this.#arrived.notify();
    if (this.#isDue()) this.#hurried.notify();
  }

  /** Resolves once the tables have reached a durable position. */
  async reach(position: number, signal: AbortSignal): Promise<void> {
    this.#wantedPosition = Math.max(this.#wantedPosition, position);
    if (this.#isDue()) this.#hurried.notify();
    while (this.#position < position) await this.#advanced.wait(signal);
  }

  /** Resolves once the flush is close enough behind for more commits. */
  async room(signal: AbortSignal): Promise<void> {
    while (this.#bytes >= this.#options.unflushedBytesMax) await this.#advanced.wait(signal);
  }

  async run(signal: AbortSignal): Promise<void> {
    for (;;) {
      while (this.#blocks.length === 0) await this.#arrived.wait(signal);
      const dueMs = performance.now() + this.#options.delayMs;
      while (!this.#isDue() && performance.now() < dueMs) {
        await this.#hurried.wait(signal, dueMs - performance.now());
      }
      await this.#flushStretch(signal);
    }
  }

  #isDue(): boolean {
    const bytesMax = Math.min(stretchBytes, this.#options.unflushedBytesMax);
    return this.#wantedPosition > this.#position || this.#bytes >= bytesMax;
  }

  async #flushStretch(signal: AbortSignal): Promise<void> {
    const { catalog, definitions, lease, log, onFlushed } = this.#options;
    let [count, bytes] = [0, 0];
    while (count < this.#blocks.length && bytes < stretchBytes) bytes += this.#blocks[count++]?.bytes ?? 0;
    const entries = this.#blocks.slice(0, count).flatMap((block) => block.entries);
    await retry({ name: "buffer flush", log, signal, delayMsMax: 1000 }, async () => {
      const { fence } = lease;
      try {
        await flushEntries(catalog, definitions, fence, entries);
      } catch (error) {
        // Either this nucleus raised the epoch itself, or this finds out that it has been deposed.
        if (error instanceof FencedError) await lease.raiseEpochPast(fence);
        throw error;
      }
    });
    this.#blocks.splice(0, count);
    this.#bytes -= bytes;
    this.#position += entries.length;
    onFlushed(this.#position);
    this.#advanced.notify();
  }
}
