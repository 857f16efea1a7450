import type { LogEntry } from "@inverta/api/plog/v1/log_entry";
import type { LogId } from "@inverta/catalog";
import type { Job } from "../../jobs/job.ts";
import type { Plog } from "../plog.ts";

/** Messages of about a mebibyte each, which are in memory together. */
const messagesPerWindow = 8;

/** The log from a position to its present end, read backwards a window at a time. */
export class ReversedLog {
  readonly #read: (after: number, until?: number) => AsyncIterable<{ entries: LogEntry[]; position: bigint }>;
  /** Ascending; the first is the start and the last the end. */
  readonly #bounds: number[];

  private constructor(plog: Plog, id: LogId, after: number, signal: AbortSignal) {
    this.#bounds = [after];
    this.#read = (from, until) =>
      plog.log.readLog(
        {
          ...id,
          afterPosition: BigInt(from),
          untilPosition: until === undefined ? undefined : BigInt(until),
        },
        { signal },
      );
  }

  /** Reads it forwards once, to find where the windows lie. */
  static async open(plog: Plog, id: LogId, after: number, job: Job): Promise<ReversedLog> {
    const log = new ReversedLog(plog, id, after, job.signal);
    let [messages, end] = [0, after];
    for await (const { entries, position } of log.#read(after)) {
      end = Number(position);
      if (++messages % messagesPerWindow === 0) log.#bounds.push(end);
      job.advance(entries.length);
    }
    if (end > log.end) log.#bounds.push(end);
    return log;
  }

  get end(): number {
    return this.#bounds.at(-1) ?? 0;
  }

  /** Windows and their entries, the latest first. */
  async *before(until: number): AsyncGenerator<LogEntry[]> {
    for (let at = this.#bounds.length - 1; at > 0; at--) {
      const [after = 0, end = 0] = this.#bounds.slice(at - 1, at + 1);
      if (after >= until) continue;
      const messages = await Array.fromAsync(this.#read(after, Math.min(end, until)));
      yield messages.flatMap(({ entries }) => entries).reverse();
    }
  }
}
