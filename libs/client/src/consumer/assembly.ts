import type { ChangeEventJson } from "@inverta/events";
import type { Change } from "../api/consumer.ts";
import { InvertaError } from "../api/error.ts";

/** Collects the events of one transaction after another. */
export class Assembly {
  readonly #bytesMax: number;
  #events: ChangeEventJson[] = [];
  #bytes = 0;
  /** Reading can start, or go on after a loss, in the middle of a transaction. */
  #isSeeking = true;

  constructor(bytesMax: number) {
    this.#bytesMax = bytesMax;
  }

  /** Forgets an unfinished transaction. Only a loss or a replay leaves one, and either is reported. */
  restart(): void {
    this.#events = [];
    this.#bytes = 0;
    this.#isSeeking = true;
  }

  /** Counts an event before it is fetched in full. False if it is the rest of a transaction whose start is missing. */
  admit({ transaction: { id, place, count } }: ChangeEventJson, bytes: number): boolean {
    if (this.#isSeeking && place !== 1) return false;
    this.#isSeeking = false;
    if (place !== this.#events.length + 1 || id !== (this.#events[0]?.transaction.id ?? id))
      throw new InvertaError(
        "events-lost",
        `event ${place} of transaction ${id} is out of order in the stream`,
      );
    this.#bytes += bytes;
    if (this.#bytes <= this.#bytesMax) return true;
    throw new InvertaError(
      "refused",
      `transaction ${id} has ${count} changes, and exceeds transactionBytesMax (${this.#bytesMax}) at change ${place}`,
    );
  }

  /** Returns the transaction once it is whole. */
  add(event: ChangeEventJson): Change[] | undefined {
    if (this.#events.push(event) < event.transaction.count) return undefined;
    const events = this.#events;
    this.#events = [];
    this.#bytes = 0;
    return events.map(
      (each) => Object.assign(each, { file: each.source.file, isn: each.source.isn }) as Change,
    );
  }
}
