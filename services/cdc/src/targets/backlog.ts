import type { LogEntry } from "@inverta/api/plog/v1/log_entry";
import type { ReadLogResponse } from "@inverta/api/plog/v1/plog";
import { Wakeup } from "@inverta/service";

const BYTES_MAX = 4 * 1024 * 1024;

/** A commit that only moves the position can wait for company. */
const IDLE_GATHER_MS = 250;

export interface Stretch {
  readonly entries: readonly LogEntry[];
  /** Everything up to here is among the entries, or of no concern. */
  readonly position: number;
}

/** Reads the log ahead while a target commits, so that its next commit takes all that came meanwhile. */
export class Backlog {
  readonly #signal: AbortSignal;
  readonly #filled = new Wakeup();
  readonly #taken = new Wakeup();
  #entries: LogEntry[] = [];
  #bytes = 0;
  #position: number | undefined;
  #isAtEnd = false;
  #failure: { error: unknown } | undefined;

  constructor(responses: AsyncIterable<ReadLogResponse>, signal: AbortSignal) {
    this.#signal = signal;
    this.#read(responses).catch((error: unknown) => {
      this.#failure = { error };
      this.#filled.notify();
    });
  }

  /** What was read before a failure comes first. */
  async take(): Promise<Stretch & { isAtEnd: boolean }> {
    while (this.#position === undefined) {
      if (this.#failure) throw this.#failure.error;
      await this.#filled.wait(this.#signal);
    }
    const deadline = performance.now() + IDLE_GATHER_MS;
    while (this.#entries.length === 0 && performance.now() < deadline)
      await this.#filled.wait(this.#signal, deadline - performance.now());
    const stretch = { entries: this.#entries, position: this.#position, isAtEnd: this.#isAtEnd };
    [this.#entries, this.#bytes, this.#position] = [[], 0, undefined];
    this.#taken.notify();
    return stretch;
  }

  async #read(responses: AsyncIterable<ReadLogResponse>): Promise<never> {
    for await (const { entries, position, endPosition } of responses) {
      for (const entry of entries) {
        this.#entries.push(entry);
        this.#bytes += bytesOf(entry);
      }
      this.#position = Number(position);
      this.#isAtEnd = position >= endPosition;
      this.#filled.notify();
      while (this.#bytes >= BYTES_MAX) await this.#taken.wait(this.#signal);
    }
    throw new Error("plog ended the stream of log entries");
  }
}

const OVERHEAD_BYTES = 200;

function bytesOf({ content }: LogEntry): number {
  let bytes = OVERHEAD_BYTES;
  if (content.case === "userNote") bytes += content.value.data.length;
  if (content.case !== "transaction") return bytes;
  for (const { before, after } of content.value.changes)
    bytes += OVERHEAD_BYTES + before.length + after.length;
  return bytes + (content.value.etData?.length ?? 0);
}
