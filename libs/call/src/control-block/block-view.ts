import { type ByteString, type DataEncoding, toByteString } from "@inverta/encoding";
import { namesFromCaller, namesToCaller, reorderWords } from "./architecture.ts";

/** Where a field lies in its block. */
export type Place = readonly [offset: number, length: number];

/**
 * Reads and writes the fields of a block in a caller's architecture. A field that a short block lacks reads
 * as zero or empty and is not written, so that even such a block can be answered.
 */
export class BlockView {
  readonly bytes: Buffer;
  readonly #architecture: DataEncoding;

  /** Shares the memory of `bytes`. */
  constructor(bytes: Uint8Array, architecture: DataEncoding) {
    this.bytes = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    this.#architecture = architecture;
  }

  /** Exact up to 2^53. */
  integer(place: Place): number {
    if (!this.#has(place)) return 0;
    const [offset, length] = place;
    const { littleEndian } = this.#architecture;
    if (length === 8)
      return Number(littleEndian ? this.bytes.readBigUInt64LE(offset) : this.bytes.readBigUInt64BE(offset));
    return littleEndian ? this.bytes.readUIntLE(offset, length) : this.bytes.readUIntBE(offset, length);
  }

  text(place: Place): ByteString {
    if (!this.#has(place)) return "";
    const [offset, length] = place;
    return namesFromCaller(toByteString(this.bytes.subarray(offset, offset + length)), this.#architecture);
  }

  /** A value that is too large becomes the largest that fits; undefined leaves the field as it is. */
  setInteger(place: Place, value: number | undefined): void {
    if (value === undefined || !this.#has(place)) return;
    const [offset, length] = place;
    const { littleEndian } = this.#architecture;
    const fitting = Math.min(value, length === 8 ? Number.MAX_SAFE_INTEGER : 256 ** length - 1);
    if (length === 8)
      this.bytes[littleEndian ? "writeBigUInt64LE" : "writeBigUInt64BE"](BigInt(fitting), offset);
    else this.bytes[littleEndian ? "writeUIntLE" : "writeUIntBE"](fitting, offset, length);
  }

  setText(place: Place, text: ByteString | undefined, padding = " "): void {
    if (text === undefined) return;
    const [, length] = place;
    const fitting = text
      .slice(0, length)
      .padEnd(length, padding)
      .replace(/[\u0100-\uffff]/g, "?");
    this.#set(place, namesToCaller(fitting, this.#architecture));
  }

  /** Takes an integer as four little-endian bytes. */
  setWord(place: Place, word: ByteString | undefined): void {
    if (word !== undefined) this.#set(place, reorderWords(word, this.#architecture));
  }

  #set(place: Place, bytes: ByteString): void {
    if (this.#has(place)) this.bytes.write(bytes, place[0], place[1], "latin1");
  }

  #has([offset, length]: Place): boolean {
    return offset + length <= this.bytes.length;
  }
}
