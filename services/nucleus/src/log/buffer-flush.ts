import type { Catalog } from "@inverta/catalog";
import { type Logger, retry, Wakeup } from "@inverta/service";
import {
  type Definitions,
  decodeLogBlock,
  FencedError,
  flushEntries,
  type LogBlockRow,
} from "@inverta/store";
import type { Lease } from "../lease.ts";
import type { Meters } from "../measures/meters.ts";
import type { FlushThread } from "./flush-thread.ts";

interface BufferFlushOptions {
  catalog: Catalog;
  definitions: Definitions;
  thread: FlushThread;
  lease: Lease;
  log: Logger;
  meters: Meters;
  /** The flush position. */
  position: number;
  delayMs: number;
  unflushedBytesMax: number;
  onFlushed(position: number): void;
}

/** How much log one flush takes. With this much waiting there is no point in gathering more. */
const stretchBytes = 2 * 1024 * 1024;

/** A smaller stretch holds calls up for about a millisecond, which is not worth a thread. */
const threadBytesMin = 32 * 1024;

/** Carries durable log entries into the tables, behind the commits. */
export class BufferFlush {
  readonly #options: BufferFlushOptions;
  readonly #blocks: { row: LogBlockRow; hasFileEvent: boolean; addedMs: number }[] = [];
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

  /** How long the oldest entry has waited. */
  get lagMs(): number {
    const [oldest] = this.#blocks;
    return oldest ? performance.now() - oldest.addedMs : 0;
  }

  add(row: LogBlockRow, hasFileEvent: boolean): void {
    const bytes = row.block.length;
    this.#bytes += bytes;
    this.#options.meters.unflushedLog.add(bytes, bytes);
    if (this.#blocks.push({ row, hasFileEvent, addedMs: performance.now() }) === 1) this.#arrived.notify();
    if (this.#isDue()) this.#hurried.notify();
  }

  /** Resolves once the tables have reached a durable position. */
  async reach(position: number, signal: AbortSignal): Promise<void> {
    this.#wantedPosition = Math.max(this.#wantedPosition, position);
    if (this.#isDue()) this.#hurried.notify();
    while (this.#position < position) await this.#advanced.wait(signal);
  }

  /** Resolves once the flush is close enough behind for more commits, with whether that took a wait. */
  async room(signal: AbortSignal): Promise<boolean> {
    const isFull = (): boolean => this.#bytes >= this.#options.unflushedBytesMax;
    const waits = isFull();
    while (isFull()) await this.#advanced.wait(signal);
    return waits;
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
    const { catalog, definitions, thread, lease, log, meters, onFlushed } = this.#options;
    let [count, bytes] = [0, 0];
    while (count < this.#blocks.length && bytes < stretchBytes)
      bytes += this.#blocks[count++]?.row.block.length ?? 0;
    const blocks = this.#blocks.slice(0, count);
    const block = Buffer.concat(blocks.map(({ row }) => row.block));
    // A new definition must be compiled in this thread, which is to use it.
    const suitsThread = bytes >= threadBytesMin && !blocks.some(({ hasFileEvent }) => hasFileEvent);
    const written = await retry({ name: "buffer flush", log, signal, delayMsMax: 1000 }, async () => {
      const { fence } = lease;
      try {
        if (suitsThread && thread.prepare()) return await thread.flush({ fence, block });
        return await flushEntries(catalog, definitions, fence, decodeLogBlock(block));
      } catch (error) {
        // Either this nucleus raised the epoch itself, or this finds out that it has been deposed.
        if (error instanceof FencedError) await lease.raiseEpochPast(fence);
        throw error;
      }
    });
    this.#blocks.splice(0, count);
    this.#bytes -= bytes;
    meters.unflushedLog.add(-bytes, -bytes);
    meters.bufferFlushes++;
    meters.dataWrites += written.records;
    meters.associatorWrites += written.listEntries;
    this.#position = blocks.at(-1)?.row.lastPosition ?? this.#position;
    onFlushed(this.#position);
    this.#advanced.notify();
  }
}
