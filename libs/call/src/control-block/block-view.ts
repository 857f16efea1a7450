import type { ByteString, DataEncoding } from "@inverta/encoding";
import { namesFromCaller, namesToCaller, reorderWords } from "./architecture.ts";

/** Where a field lies in its block. */
export type Place = readonly [offset: number, length: number];

const questionMark = 0x3f;

/**
 * Reads and writes the fields of a block in a caller's architecture. A field that a short block lacks reads
 * as zero or empty and is not written, so that even such a block can be answered. Fields are so short that a
 * loop over their bytes is several times faster than Buffer's methods.
 */
export class BlockView<Bytes extends Uint8Array = Uint8Array> {
  readonly bytes: Bytes;
  readonly #architecture: DataEncoding;

  constructor(bytes: Bytes, architecture: DataEncoding) {
    this.bytes = bytes;
    this.#architecture = architecture;
  }

  /** Exact up to 2^53. */
  integer(place: Place): number {
    if (!this.#has(place)) return 0;
    const step = this.#architecture.littleEndian ? -1 : 1;
    let at = step < 0 ? place[0] + place[1] - 1 : place[0];
    let value = 0;
    for (let left = place[1]; left > 0; left--, at += step) value = value * 256 + (this.bytes[at] as number);
    return value;
  }

  text(place: Place): ByteString {
    if (!this.#has(place)) return "";
    return namesFromCaller(textAt(this.bytes, place[0], place[1]), this.#architecture);
  }

  /** A value that is too large becomes the largest that fits; undefined leaves the field as it is. */
  setInteger(place: Place, value: number | undefined): void {
    if (value === undefined || !this.#has(place)) return;
    const step = this.#architecture.littleEndian ? 1 : -1;
    let at = step < 0 ? place[0] + place[1] - 1 : place[0];
    let rest = Math.min(value, integersMax[place[1]] ?? Number.MAX_SAFE_INTEGER);
    for (let left = place[1]; left > 0; left--, at += step) {
      this.bytes[at] = rest;
      rest = Math.floor(rest / 256);
    }
  }

  setText(place: Place, text: ByteString | undefined, padding = " "): void {
    if (text === undefined) return;
    const architecture = this.#architecture;
    if (!architecture.codePage.ebcdic) return void this.#set(place, text, padding);
    const fitting = text.replace(/[\u0100-\uffff]/g, "?").padEnd(place[1], padding);
    this.#set(place, namesToCaller(fitting, architecture), padding);
  }

  /** Takes an integer as four little-endian bytes. */
  setWord(place: Place, word: ByteString | undefined): void {
    if (word !== undefined) this.#set(place, reorderWords(word, this.#architecture), "\0");
  }

  #set(place: Place, text: string, padding: string): void {
    if (!this.#has(place)) return;
    for (let index = 0; index < place[1]; index++) {
      const code = index < text.length ? text.charCodeAt(index) : padding.charCodeAt(0);
      this.bytes[place[0] + index] = code > 0xff ? questionMark : code;
    }
  }

  #has(place: Place): boolean {
    return place[0] + place[1] <= this.bytes.length;
  }
}

/** By their length in bytes. */
const integersMax = [0, 1, 2, 3, 4].map((length) => 256 ** length - 1);

function textAt(bytes: Uint8Array, offset: number, length: number): ByteString {
  const at = (index: number): number => bytes[offset + index] as number;
  if (length === 8) return String.fromCharCode(at(0), at(1), at(2), at(3), at(4), at(5), at(6), at(7));
  let text = "";
  for (let index = 0; index < length; index++) text += String.fromCharCode(at(index));
  return text;
}
