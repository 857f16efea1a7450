import type { ByteString } from "@inverta/encoding";

const uint32Max = 0xffff_ffff;
const [varint, lengthDelimited] = [0, 2];

/**
 * Writes protobuf fields straight into one buffer, which the caller keeps from overflowing. The generated
 * codec goes by reflection, and would cost more for an event than many a call does. Defaults are left out.
 */
export class WireWriter {
  readonly #buffer: Buffer;
  length = 0;

  constructor(bytesMax: number) {
    this.#buffer = Buffer.alloc(bytesMax);
  }

  /** Valid until the next write. */
  get written(): Buffer {
    return this.#buffer.subarray(0, this.length);
  }

  /** A value out of range becomes the nearest that fits, and a fraction is dropped. */
  uint32(field: number, value: number): void {
    if (!(value >= 1)) return;
    this.#varint((field << 3) | varint);
    this.#varint(value > uint32Max ? uint32Max : value >>> 0);
  }

  /** For whole numbers below 2^53. */
  uint64(field: number, value: number): void {
    this.#varint((field << 3) | varint);
    let rest = value;
    for (; rest > uint32Max; rest = Math.floor(rest / 128)) this.#buffer[this.length++] = (rest % 128) | 128;
    this.#varint(rest);
  }

  bool(field: number, value: boolean): void {
    if (value) this.uint32(field, 1);
  }

  bytes(field: number, value: ByteString): void {
    const { length } = value;
    if (length === 0) return;
    this.#varint((field << 3) | lengthDelimited);
    this.#varint(length);
    // A call into Node costs more than copying a few bytes here.
    if (length > 32) this.length += this.#buffer.write(value, this.length, "latin1");
    else for (let at = 0; at < length; at++) this.#buffer[this.length++] = value.charCodeAt(at);
  }

  text(field: number, value: string): void {
    let bits = 0;
    for (let at = 0; at < value.length; at++) bits |= value.charCodeAt(at);
    this.bytes(field, bits < 128 ? value : Buffer.from(value).toString("latin1"));
  }

  message(field: number, encoded: Uint8Array): void {
    this.#varint((field << 3) | lengthDelimited);
    this.#varint(encoded.length);
    this.#buffer.set(encoded, this.length);
    this.length += encoded.length;
  }

  /** Opens a nested message of less than 16 KiB. Give the result to `end`. */
  begin(field: number): number {
    this.#varint((field << 3) | lengthDelimited);
    this.length += 2;
    return this.length;
  }

  /** The length always takes two bytes, which protobuf allows, so nothing has to move. */
  end(start: number): void {
    const length = this.length - start;
    this.#buffer[start - 2] = (length & 127) | 128;
    this.#buffer[start - 1] = length >>> 7;
  }

  #varint(value: number): void {
    let rest = value;
    for (; rest > 127; rest >>>= 7) this.#buffer[this.length++] = (rest & 127) | 128;
    this.#buffer[this.length++] = rest;
  }
}
