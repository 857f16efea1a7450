// A record here never includes its record word, though the manuals' offsets count those four bytes.
import type { ByteString } from "@inverta/encoding";

/** `rdw`: a record word before each record. `blocked`: also a block word before each block. */
export type Framing = "rdw" | "blocked" | "none";

export const wordBytes = 4;
const blockBytesMax = 32_760;

export const recordBytesMax: Readonly<Record<Framing, number>> = {
  rdw: 0xffff - wordBytes,
  blocked: blockBytesMax - 2 * wordBytes,
  none: 16 * 1024 * 1024,
};

export function unsignedAt(bytes: ByteString, start: number, length: number, littleEndian = false): number {
  let value = 0;
  for (let at = 0; at < length; at++)
    value = value * 256 + bytes.charCodeAt(start + (littleEndian ? length - 1 - at : at));
  return value;
}

/** A length that counts the word itself, and two zero bytes. */
function wordFor(contentBytes: number): Buffer {
  const word = Buffer.alloc(wordBytes);
  word.writeUInt16BE(contentBytes + wordBytes);
  return word;
}

/** Collects records, and hands them out framed. */
export class FrameWriter {
  readonly #framing: Framing;
  #ready: Uint8Array[] = [];
  #readyBytes = 0;
  #block: Uint8Array[] = [];
  #blockBytes = 0;

  constructor(framing: Framing) {
    this.#framing = framing;
  }

  /** What `take` would return now. */
  get readyBytes(): number {
    return this.#readyBytes;
  }

  add(record: Uint8Array): void {
    if (record.length > recordBytesMax[this.#framing]) {
      throw new RangeError(`a record of ${record.length} bytes is too long for the framing ${this.#framing}`);
    }
    if (this.#framing === "none") this.#release([record]);
    else if (this.#framing === "rdw") this.#release([wordFor(record.length), record]);
    else {
      if (this.#blockBytes + record.length + 2 * wordBytes > blockBytesMax) this.endBlock();
      this.#block.push(wordFor(record.length), record);
      this.#blockBytes += wordBytes + record.length;
    }
  }

  /** After the last record. */
  endBlock(): void {
    if (this.#blockBytes > 0) this.#release([wordFor(this.#blockBytes), ...this.#block]);
    this.#block = [];
    this.#blockBytes = 0;
  }

  take(): Buffer {
    const bytes = Buffer.concat(this.#ready);
    this.#ready = [];
    this.#readyBytes = 0;
    return bytes;
  }

  #release(pieces: readonly Uint8Array[]): void {
    for (const piece of pieces) {
      this.#ready.push(piece);
      this.#readyBytes += piece.length;
    }
  }
}
