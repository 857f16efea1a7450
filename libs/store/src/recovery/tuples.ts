// Rows in PostgreSQL's binary COPY format, whose first column is an ISN.
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import type { TransactionSql } from "postgres";
import { damaged } from "./segment-format.ts";

/** SQL that makes a tuple of a row, so that this process need not look into it. */
export const recordTuple =
  "int2send(2::smallint) || int4send(8) || int8send(isn) || int4send(length(image)) || image";
export const entryTuple = `int2send(4::smallint) || int4send(8) || int8send(isn) || int4send(4) || int4send(occurrence)
  || int4send(2) || int2send(descriptor) || int4send(length(key)) || key`;

const copyHeader = Buffer.from("PGCOPY\n\xff\r\n\0\0\0\0\0\0\0\0\0", "latin1");
const copyTrailer = Buffer.from([0xff, 0xff]);
const isnOffset = 6;
const imageOffset = 18;

export function* eachTuple(tuples: Uint8Array): Generator<Buffer> {
  const bytes = Buffer.from(tuples.buffer, tuples.byteOffset, tuples.length);
  for (let start = 0, end = 2; start < bytes.length; start = end, end += 2) {
    let columns = end <= bytes.length ? bytes.readUInt16BE(start) : 1;
    for (; columns > 0 && end + 4 <= bytes.length; columns--) end += 4 + bytes.readUInt32BE(end);
    if (columns > 0 || end > bytes.length || end - start < imageOffset)
      throw damaged("the save", "a row of it is not whole");
    yield bytes.subarray(start, end);
  }
}

export function isnOf(tuple: Buffer): number {
  return tuple.readUInt32BE(isnOffset) * 2 ** 32 + tuple.readUInt32BE(isnOffset + 4);
}

export function imageOf(record: Buffer): string {
  return record.toString("latin1", imageOffset);
}

export function withImage(record: Buffer, image: string): Buffer {
  const tuple = Buffer.concat([record.subarray(0, imageOffset), Buffer.from(image, "latin1")]);
  tuple.writeUInt32BE(image.length, imageOffset - 4);
  return tuple;
}

/** `target` is a table with its column list. */
export async function copyTuples(sql: TransactionSql, target: string, tuples: Uint8Array): Promise<void> {
  const stream = await sql.unsafe(`copy ${target} from stdin (format binary)`).writable();
  await pipeline(Readable.from([copyHeader, tuples, copyTrailer]), stream);
}
