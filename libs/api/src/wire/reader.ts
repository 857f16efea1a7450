import { type DescMessage, fromBinary, type MessageShape } from "@bufbuild/protobuf";

export const noBytes: Uint8Array = Buffer.alloc(0);

const unusual = new Error("the message is unusual");
const text = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
/** Below this, a loop beats a call into the runtime. */
const shortTextMax = 12;

/** Reads protobuf as encoders commonly write it, and throws for anything else. */
export class WireReader {
  readonly #bytes: Buffer;
  #at = 0;

  constructor(bytes: Uint8Array) {
    this.#bytes = Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  giveUp(): never {
    throw unusual;
  }

  hasMore(end: number): boolean {
    if (this.#at > end) this.giveUp();
    return this.#at < end;
  }

  uint32(): number {
    const first = this.#bytes[this.#at++] ?? this.giveUp();
    if (first < 0x80) return first;
    const value = this.#rest(first);
    return value <= 0xffff_ffff ? value : this.giveUp();
  }

  int32(): number {
    const value = this.uint32();
    return value <= 0x7fff_ffff ? value : this.giveUp();
  }

  uint64(): bigint {
    const first = this.#bytes[this.#at++] ?? this.giveUp();
    return BigInt(first < 0x80 ? first : this.#rest(first));
  }

  bool(): boolean {
    return this.uint32() !== 0;
  }

  /** Reads a length, and returns where that many bytes end. */
  nested(): number {
    const end = this.uint32() + this.#at;
    return end <= this.#bytes.length ? end : this.giveUp();
  }

  bytes(): Uint8Array {
    const end = this.nested();
    const { buffer, byteOffset } = this.#bytes;
    const view = new Uint8Array(buffer, byteOffset + this.#at, end - this.#at);
    this.#at = end;
    return view;
  }

  string(): string {
    const end = this.nested();
    const start = this.#at;
    const bytes = this.#bytes;
    this.#at = end;
    let ascii = "";
    for (let at = start; at < end; at++) {
      const byte = bytes[at] as number;
      if (byte >= 0x80) return text.decode(bytes.subarray(start, end));
      if (end - start <= shortTextMax) ascii += String.fromCharCode(byte);
    }
    return end - start <= shortTextMax ? ascii : bytes.toString("latin1", start, end);
  }

  slowly<Schema extends DescMessage>(schema: Schema): MessageShape<Schema> {
    return fromBinary(schema, this.bytes());
  }

  /** Of a number with up to 53 bits. */
  #rest(first: number): number {
    let value = first & 0x7f;
    for (let scale = 0x80; scale < 2 ** 56; scale *= 0x80) {
      const byte = this.#bytes[this.#at++] ?? this.giveUp();
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return value <= Number.MAX_SAFE_INTEGER ? value : this.giveUp();
    }
    return this.giveUp();
  }
}
