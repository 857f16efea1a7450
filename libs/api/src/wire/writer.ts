import { type DescMessage, type MessageShape, toBinary } from "@bufbuild/protobuf";

const usualBytes = 64 * 1024;
const keptBytesMax = 2 * 1024 * 1024;
const varintBytesMax = 10;
/** Below this, a loop beats a call into the runtime. */
const shortTextMax = 32;

/** Writes protobuf into one buffer, which it uses again for the next message. */
export class WireWriter {
  #bytes = Buffer.allocUnsafeSlow(usualBytes);
  #at = 0;

  reset(): void {
    this.#at = 0;
  }

  take(): Buffer {
    const taken = Buffer.allocUnsafe(this.#at);
    this.#bytes.copy(taken, 0, 0, this.#at);
    if (this.#bytes.length > keptBytesMax) this.#bytes = Buffer.allocUnsafeSlow(usualBytes);
    return taken;
  }

  uint32(value: number): void {
    if (value >>> 0 !== value) throw new RangeError(`${value} is no unsigned 32-bit number`);
    this.#varint(value);
  }

  int32(value: number): void {
    if (value >= 0) this.uint32(value);
    else this.uint64(BigInt.asUintN(64, BigInt(value)));
  }

  uint64(value: bigint): void {
    const number = Number(value);
    if (number >= 0 && number <= Number.MAX_SAFE_INTEGER) this.#varint(number);
    else this.#large(value);
  }

  #large(value: bigint): void {
    if (BigInt.asUintN(64, value) !== value) throw new RangeError(`${value} is no unsigned 64-bit number`);
    this.#reserve(varintBytesMax);
    let rest = value;
    for (; rest > 0x7fn; rest >>= 7n) this.#bytes[this.#at++] = Number(rest & 0x7fn) | 0x80;
    this.#bytes[this.#at++] = Number(rest);
  }

  bool(value: boolean): void {
    this.#varint(value ? 1 : 0);
  }

  bytes(value: Uint8Array): void {
    this.#varint(value.length);
    this.#raw(value);
  }

  string(value: string): void {
    const { length } = value;
    if (length <= shortTextMax) {
      this.#reserve(1 + length);
      const bytes = this.#bytes;
      let bits = 0;
      for (let index = 0; index < length; index++) {
        const code = value.charCodeAt(index);
        bits |= code;
        bytes[this.#at + 1 + index] = code;
      }
      if (bits < 0x80) {
        bytes[this.#at] = length;
        this.#at += 1 + length;
        return;
      }
    }
    const byteLength = Buffer.byteLength(value);
    this.#varint(byteLength);
    this.#reserve(byteLength);
    this.#at += this.#bytes.write(value, this.#at);
  }

  /** Starts a field whose length is not known yet. Give the result to `end`. */
  begin(tag: number): number {
    this.#varint(tag);
    this.#reserve(1);
    return ++this.#at;
  }

  end(start: number): void {
    const length = this.#at - start;
    let extra = 0;
    for (let rest = length >>> 7; rest > 0; rest >>>= 7) extra++;
    this.#reserve(extra + varintBytesMax);
    if (extra > 0) this.#bytes.copyWithin(start + extra, start, this.#at);
    this.#at = start - 1;
    this.#put(length);
    this.#at += length;
  }

  slowly<Schema extends DescMessage>(schema: Schema, message: MessageShape<Schema>): void {
    this.#raw(toBinary(schema, message));
  }

  #raw(value: Uint8Array): void {
    this.#reserve(value.length);
    this.#bytes.set(value, this.#at);
    this.#at += value.length;
  }

  #varint(value: number): void {
    this.#reserve(varintBytesMax);
    this.#put(value);
  }

  #put(value: number): void {
    let rest = value;
    for (; rest > 0x7fff_ffff; rest = Math.floor(rest / 0x80)) this.#bytes[this.#at++] = (rest % 0x80) | 0x80;
    for (; rest > 0x7f; rest >>>= 7) this.#bytes[this.#at++] = (rest & 0x7f) | 0x80;
    this.#bytes[this.#at++] = rest;
  }

  #reserve(count: number): void {
    if (this.#at + count <= this.#bytes.length) return;
    const larger = Buffer.allocUnsafeSlow(Math.max(2 * this.#bytes.length, this.#at + count));
    this.#bytes.copy(larger, 0, 0, this.#at);
    this.#bytes = larger;
  }
}
