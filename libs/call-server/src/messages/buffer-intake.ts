import { type BufferLetter, badBufferLength, Response, ResponseError } from "@inverta/call";
import type { Call } from "../calls/call.ts";
import { setBuffer } from "../calls/call-conversion.ts";

const bufferBytesMax = 16 * 1024 * 1024;
export const callBufferBytesMax = 2 * bufferBytesMax;
const bufferSetsMax = 64;

/** Takes a call's buffers in the order given, and holds them to the limits on number and size. */
export class BufferIntake {
  readonly #call: Call;
  readonly #counts = { F: 0, R: 0, M: 0, S: 0, V: 0, I: 0 };
  #receivableBytes = 0;

  constructor(call: Call) {
    this.#call = call;
  }

  /** The number, from 1, that the next buffer of this kind gets. */
  nextNumber(letter: BufferLetter): number {
    return this.#counts[letter] + 1;
  }

  /** Throws response 146 or 253. */
  add(letter: BufferLetter, data: Uint8Array, size: number): void {
    const index = this.#counts[letter]++;
    this.#receivableBytes += size;
    if (Math.max(data.length, size) > bufferBytesMax || this.#receivableBytes > callBufferBytesMax) {
      const message = `a buffer may have ${bufferBytesMax} bytes, and a call's buffers twice that together`;
      throw badBufferLength(letter, index + 1, message);
    }
    if (index >= (letter === "F" || letter === "R" || letter === "M" ? bufferSetsMax : 1)) {
      const message = `a call may have ${bufferSetsMax} format, record and multifetch buffers, and one of each other kind`;
      const failure = new ResponseError(Response.invalidBufferDescription, message, {
        subcode: 9,
        buffer: letter,
      });
      failure.bufferNumber = index + 1;
      throw failure;
    }
    setBuffer(this.#call, letter, index, data, size);
  }
}
