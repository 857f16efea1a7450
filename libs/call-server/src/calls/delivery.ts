import { Response, ResponseError } from "@inverta/call";
import { type ByteString, toByteString } from "@inverta/encoding";
import type { BufferSet, Call, Result } from "./call.ts";
import type { MaybePromise } from "./maybe-promise.ts";

const countBytes = 4;
const entryBytes = 16;

/** Fills the record buffers of a call with one record or, under multifetch, with as many as fit. */
export class Delivery {
  readonly multifetch: boolean;
  /** How many records may be delivered. */
  readonly capacity: number;
  readonly #sets: readonly BufferSet[];
  readonly #result: Result;
  readonly #records: ByteString[];
  /** For each buffer set, the words of its multifetch buffer after the count. */
  readonly #words: number[][];
  #count = 0;

  constructor({ call, result }: { call: Call; result: Result }, multifetch: boolean) {
    this.multifetch = multifetch;
    this.#sets = call.bufferSets;
    this.#result = result;
    this.#records = this.#sets.map(() => "");
    this.#words = multifetch ? this.#sets.map(() => []) : [];
    this.capacity = 1;
    if (!multifetch) return;
    const smallest = Math.min(...this.#sets.map(({ multifetchSize }) => multifetchSize));
    this.capacity = Math.min(
      Math.floor((smallest - countBytes) / entryBytes),
      call.isnLowerLimit || Number.POSITIVE_INFINITY,
    );
    if (this.capacity < 1) {
      const message = `multifetch needs a multifetch buffer of at least ${countBytes + entryBytes} bytes`;
      throw new ResponseError(Response.recordBufferTooShort, message, { subcode: 2, buffer: "M" });
    }
  }

  get count(): number {
    return this.#count;
  }

  /** The bytes left in a record buffer. */
  room(index: number): number {
    return (this.#sets[index]?.recordSize ?? 0) - (this.#records[index]?.length ?? 0);
  }

  /** Takes one value for each buffer set, or none of them. */
  add(values: readonly ByteString[], isn: number, isnQuantity = 0): void {
    for (let index = 0; index < values.length; index++) {
      const { length } = values[index] as ByteString;
      if (length <= this.room(index)) continue;
      const message = `the format buffer asks for ${length} bytes, but the record buffer has room for ${this.room(index)}`;
      throw Object.assign(new ResponseError(Response.recordBufferTooShort, message, { buffer: "R" }), {
        bufferNumber: index + 1,
      });
    }
    this.#append(values, 0, isn, isnQuantity);
  }

  /**
   * Calls `next` until the buffers are full. A failure with the first record is the call's; a later one ends
   * the batch, as its last entry unless the record merely has to wait for the next call.
   */
  async fill(
    next: () => MaybePromise<void>,
    isDeferred: (failure: ResponseError) => boolean,
  ): Promise<ResponseError | undefined> {
    let reported: ResponseError | undefined;
    try {
      while (this.#count < this.capacity) {
        const waiting = next();
        if (waiting) await waiting;
      }
    } catch (error) {
      if (this.#count === 0 || !(error instanceof ResponseError) || error.response === Response.backedOut)
        throw error;
      if (error.response !== Response.recordBufferTooShort && !isDeferred(error)) {
        reported = error;
        this.#append([], error.response, 0, 0);
      }
    }
    this.finish();
    return reported;
  }

  finish(): void {
    this.#result.records = this.#records;
    if (this.multifetch)
      this.#result.multifetch = this.#words.map((words) => {
        const bytes = Buffer.allocUnsafe(countBytes + 4 * words.length);
        let at = bytes.writeUInt32LE(this.#count);
        for (const word of words) at = bytes.writeUInt32LE(word, at);
        return toByteString(bytes);
      });
  }

  #append(values: readonly ByteString[], response: number, isn: number, isnQuantity: number): void {
    this.#count++;
    for (let index = 0; index < this.#sets.length; index++) {
      const value = values[index] ?? "";
      this.#records[index] += value;
      this.#words[index]?.push(value.length, response, isn, isnQuantity);
    }
  }
}

export function asksForMultifetch({ call }: { call: Call }): boolean {
  return call.option1 === "M" || call.option1 === "O";
}
