// Cuts bytes into records, however they are parted.
import type { ByteString } from "@inverta/encoding";
import { FrameWriter, type Framing, recordBytesMax, unsignedAt, wordBytes } from "./framing.ts";
import { byteCount, hexOf, RecordFault } from "./record-fault.ts";

const prefixes = {
  elength: { bytes: 2, inclusive: false },
  ilength: { bytes: 2, inclusive: true },
  e4length: { bytes: 4, inclusive: false },
  i4length: { bytes: 4, inclusive: true },
} as const;
const lineEnds = { lf: "\n", crlf: "\r\n" } as const;

/** Those beyond `Framing` are for unloads: a fixed length, and the length prefixes and line ends of open systems. */
export type InputFraming = Framing | "fixed" | keyof typeof prefixes | keyof typeof lineEnds;

export const inputFramings = [
  ...["rdw", "blocked", "fixed", "none"],
  ...Object.keys({ ...prefixes, ...lineEnds }),
] as readonly InputFraming[];

export interface FrameForm {
  readonly framing: InputFraming;
  /** Of a length prefix. */
  readonly littleEndian: boolean;
  /** With `fixed`. */
  readonly recordLength?: number | undefined;
}

/** With no framing, a record's length comes from its content. Undefined if the bytes so far do not tell it. */
export type Measure = (bytes: ByteString, start: number) => number | undefined;

const extendedBlock = 0x8000;
const blankPairs = [0x4040, 0x2020];

/** After a fault it cannot go on, since it does not know where the next record begins. */
export class FrameReader {
  /** Of the last record that was begun, from 1. */
  number = 0;
  /** Where that record begins in the input, with its record word or prefix, and where its content does. */
  offset = 0;
  contentOffset = 0;
  readonly #form: FrameForm;
  readonly #measure: Measure;
  #bytes = "";
  /** The offset of `#bytes` in the input. */
  #base = 0;
  #at = 0;
  #blockLeft = 0;
  #waiting = false;

  constructor(form: FrameForm, measure: Measure) {
    this.#form = form;
    this.#measure = measure;
  }

  /** The bytes that no record has taken. */
  get rest(): ByteString {
    return this.#bytes.slice(this.#at);
  }

  push(bytes: ByteString): void {
    this.#base += this.#at;
    this.#bytes = this.rest + bytes;
    this.#at = 0;
  }

  /** Undefined if more bytes are needed. Throws a RecordFault. */
  next(): ByteString | undefined {
    if (!this.#waiting) this.number++;
    this.offset = this.contentOffset = this.#base + this.#at;
    const record = this.#at < this.#bytes.length ? this.#next() : undefined;
    this.#waiting = record === undefined;
    return record;
  }

  /** At the end of the input, once `next` has nothing more. */
  checkEnd(): void {
    const left = this.#bytes.length - this.#at;
    const likely = "the file was cut short, or is still being written";
    if (left > 0)
      throw new RecordFault(`the input ends inside this record, after ${byteCount(left)}`, { likely });
    if (this.#blockLeft > 0)
      throw new RecordFault(`the input ends ${byteCount(this.#blockLeft)} before its last block does`, {
        likely,
      });
  }

  #next(): ByteString | undefined {
    const { framing, recordLength } = this.#form;
    switch (framing) {
      case "blocked":
        return this.#blockLeft > 0 || this.#beginBlock() ? this.#worded() : undefined;
      case "rdw":
        return this.#worded();
      case "none":
        return this.#take(0, this.#measure(this.#bytes, this.#at), 0);
      case "fixed":
        return this.#take(0, recordLength, 0);
      case "lf":
      case "crlf": {
        const end = this.#bytes.indexOf(lineEnds[framing], this.#at);
        return this.#take(0, end < 0 ? undefined : end - this.#at, lineEnds[framing].length);
      }
      default: {
        const { bytes, inclusive } = prefixes[framing];
        if (this.#at + bytes > this.#bytes.length) return undefined;
        const length =
          unsignedAt(this.#bytes, this.#at, bytes, this.#form.littleEndian) - (inclusive ? bytes : 0);
        if (length < 1) throw this.#notAWord("length prefix", bytes);
        return this.#take(bytes, length, 0);
      }
    }
  }

  #beginBlock(): boolean {
    if (this.#at + wordBytes > this.#bytes.length) return false;
    const first = unsignedAt(this.#bytes, this.#at, 2);
    const second = unsignedAt(this.#bytes, this.#at + 2, 2);
    // Tape blocks beyond 32 KB set the first bit, and count in all four bytes.
    const length = first >= extendedBlock ? (first - extendedBlock) * 0x10000 + second : first;
    if (length <= 2 * wordBytes || (first < extendedBlock && second !== 0 && !blankPairs.includes(second))) {
      throw this.#notAWord("block word", wordBytes);
    }
    this.#blockLeft = length - wordBytes;
    this.#at += wordBytes;
    this.offset = this.contentOffset = this.#base + this.#at;
    return true;
  }

  #worded(): ByteString | undefined {
    if (this.#at + wordBytes > this.#bytes.length) return undefined;
    const length = unsignedAt(this.#bytes, this.#at, 2);
    const segment = unsignedAt(this.#bytes, this.#at + 2, 2);
    if (length <= wordBytes || segment !== 0) {
      const spanned = length > wordBytes && segment === 0x100;
      throw this.#notAWord(
        "record word",
        wordBytes,
        spanned
          ? "spanned records (RECFM=VBS), which are not supported: copy the data set to RECFM=VB"
          : undefined,
      );
    }
    const blocked = this.#form.framing === "blocked";
    if (blocked && length > this.#blockLeft) {
      throw new RecordFault(
        `the record has ${byteCount(length)}, and its block only ${this.#blockLeft} more`,
      );
    }
    const record = this.#take(wordBytes, length - wordBytes, 0);
    if (blocked && record !== undefined) this.#blockLeft -= length;
    return record;
  }

  #take(before: number, length: number | undefined, after: number): ByteString | undefined {
    if ((length ?? this.#bytes.length - this.#at) > recordBytesMax.none) {
      throw new RecordFault(`the record would have more than ${byteCount(recordBytesMax.none)}`);
    }
    if (length === undefined || this.#at + before + length + after > this.#bytes.length) return undefined;
    const start = this.#at + before;
    this.contentOffset = this.#base + start;
    this.#at = start + length + after;
    return this.#bytes.slice(start, start + length);
  }

  #notAWord(name: string, length: number, likely?: string): RecordFault {
    return new RecordFault(`${hexOf(this.#bytes.slice(this.#at, this.#at + length))} is no ${name}`, {
      likely,
    });
  }
}

/** The longest record that the form can frame. */
export function framedBytesMax({ framing, recordLength = 0 }: FrameForm): number {
  if (framing === "fixed") return recordLength;
  if (framing === "rdw" || framing === "blocked") return recordBytesMax[framing];
  if (framing === "elength") return 0xffff;
  return framing === "ilength" ? 0xffff - prefixes.ilength.bytes : recordBytesMax.none;
}

/** The records, framed so that a reader of this form gives them back. */
export function frameRecords({ framing, littleEndian }: FrameForm, records: readonly Buffer[]): Buffer {
  if (framing === "fixed") return Buffer.concat(records);
  if (framing === "lf" || framing === "crlf")
    return Buffer.concat(records.flatMap((record) => [record, Buffer.from(lineEnds[framing])]));
  if (framing === "rdw" || framing === "blocked" || framing === "none") {
    const writer = new FrameWriter(framing);
    for (const record of records) writer.add(record);
    writer.endBlock();
    return writer.take();
  }
  const { bytes, inclusive } = prefixes[framing];
  return Buffer.concat(
    records.flatMap((record) => {
      const prefix = Buffer.alloc(bytes);
      prefix.writeUIntBE(record.length + (inclusive ? bytes : 0), 0, bytes);
      return [littleEndian ? prefix.reverse() : prefix, record];
    }),
  );
}
