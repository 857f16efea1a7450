import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import type { ByteString } from "@inverta/encoding";
import type { Queries } from "./generations.ts";

/** The signature, no flags and no header extension. */
const header = Buffer.from("PGCOPY\n\xff\r\n\0\0\0\0\0\0\0\0\0", "latin1");
const trailer = Buffer.from([0xff, 0xff]);
const lengthBytes = 4;
/** Up to this, as most keys are, a loop is quicker than a call into Node. */
const loopBytesMax = 24;

/** Rows in PostgreSQL's binary COPY format. Begin each with `row`, then give its columns in order. */
export class CopyRows {
  #buffer = Buffer.allocUnsafe(64 * 1024);
  #view = viewOf(this.#buffer);
  #size = 0;

  get sizeBytes(): number {
    return this.#size;
  }

  row(columnCount: number): this {
    const start = this.#reserve(2);
    this.#view.setInt16(start, columnCount);
    return this;
  }

  smallint(value: number): this {
    const start = this.#column(2);
    this.#view.setInt16(start, value);
    return this;
  }

  integer(value: number): this {
    const start = this.#column(4);
    this.#view.setInt32(start, value);
    return this;
  }

  /** For values that are not negative. */
  bigint(value: number): this {
    const start = this.#column(8);
    this.#view.setUint32(start, Math.floor(value / 2 ** 32));
    this.#view.setUint32(start + 4, value >>> 0);
    return this;
  }

  bytea(value: ByteString): this {
    const start = this.#column(value.length);
    const buffer = this.#buffer;
    if (value.length > loopBytesMax) buffer.write(value, start, "latin1");
    else for (let index = 0; index < value.length; index++) buffer[start + index] = value.charCodeAt(index);
    return this;
  }

  /** `target` is a table with its column list. Afterwards there are no rows, and more can be added. */
  async copyInto(sql: Queries, target: string): Promise<void> {
    if (this.#size === 0) return;
    const stream = await sql.unsafe(`copy ${target} from stdin (format binary)`).writable();
    await pipeline(Readable.from([header, this.#buffer.subarray(0, this.#size), trailer]), stream);
    this.#size = 0;
  }

  #column(bytes: number): number {
    const start = this.#reserve(lengthBytes + bytes);
    this.#view.setInt32(start, bytes);
    return start + lengthBytes;
  }

  #reserve(bytes: number): number {
    const start = this.#size;
    this.#size += bytes;
    if (this.#size > this.#buffer.length) {
      const larger = Buffer.allocUnsafe(this.#size * 2);
      this.#buffer.copy(larger, 0, 0, start);
      this.#buffer = larger;
      this.#view = viewOf(larger);
    }
    return start;
  }
}

function viewOf(buffer: Buffer): DataView {
  return new DataView(buffer.buffer, buffer.byteOffset, buffer.length);
}
