import { Response, ResponseError } from "@inverta/call";
import type { ByteString } from "@inverta/encoding";
import { recordBufferBytesMax } from "../limits.ts";
import { type Chunk, type LargeObjectReference, referenceOf } from "./reference.ts";

/** Fetches a range, which lies within the value. */
export type FetchRange = (
  reference: LargeObjectReference,
  offset: number,
  length: number,
) => Promise<ByteString>;

/** What one read or update may fetch. */
const fetchedBytesMax = 16 * recordBufferBytesMax;

/**
 * The chunked values of one read or update. Format buffers are synchronous, so `run` tries the work with
 * stand-ins for what it has not fetched yet, fetches that, and tries again.
 */
export class LargeObjectAccess {
  /** Where a `(*,n)` segment starts, from 0. */
  readonly position: number;
  /** Set by such a segment. */
  advance: { bytes: number; pastEnd: boolean } | undefined;
  /** These must be durable before the record that refers to them is changed. */
  newChunks: Chunk[] = [];
  readonly #fetched = new Map<string, ByteString>();
  readonly #wanted = new Map<string, Parameters<FetchRange>>();
  #bytes = 0;

  constructor(position = 0) {
    this.position = position;
  }

  async run<Result>(work: () => Result, fetch: FetchRange): Promise<Result> {
    for (;;) {
      this.newChunks = [];
      try {
        const result = work();
        if (this.#wanted.size === 0) return result;
      } catch (error) {
        // A stand-in may be the cause.
        if (this.#wanted.size === 0) throw error;
      }
      for (const [key, range] of this.#wanted) this.#fetched.set(key, await fetch(...range));
      this.#wanted.clear();
    }
  }

  /** As `slice`, for a value in the record or in chunks. */
  slice(value: ByteString, start: number, end: number): ByteString {
    const reference = referenceOf(value);
    if (!reference) return value.slice(start, end);
    const length = Math.min(end, reference.bytes) - start;
    if (length <= 0) return "";
    const key = `${value}${start} ${length}`;
    const fetched = this.#fetched.get(key);
    if (fetched !== undefined) return fetched;
    if (!this.#wanted.has(key)) {
      if (this.#bytes + length > fetchedBytesMax) {
        const message = `one call reads at most ${fetchedBytesMax} bytes of large objects`;
        throw new ResponseError(Response.recordBufferTooShort, message);
      }
      this.#bytes += length;
      this.#wanted.set(key, [reference, start, length]);
    }
    return "x".repeat(length);
  }
}

export function needed(access: LargeObjectAccess | undefined): LargeObjectAccess {
  if (!access) throw new Error("Segments and chunked values need a LargeObjectAccess");
  return access;
}
