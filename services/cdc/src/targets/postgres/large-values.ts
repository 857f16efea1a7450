import { createHash } from "node:crypto";
import { fromByteString } from "@inverta/encoding";
import { readChunkedRange } from "@inverta/store";
import type { Sql, TransactionSql } from "postgres";
import { qualify, quote } from "../mapping/names.ts";
import type { Row } from "../mapping/rows.ts";
import type { ColumnShape, TableShape } from "../mapping/tables.ts";
import { isBinary, type LargeValue, textDecoder } from "../mapping/values.ts";

/** Where chunks are read: the catalog's pool, or a snapshot. */
export type ChunkSource = Sql | TransactionSql;

const PIECE_BYTES = 1024 * 1024;

/** The bytes that the column is to have: text is in UTF-8. */
async function* piecesOf(source: ChunkSource, { field, reference }: LargeValue): AsyncGenerator<Buffer> {
  const decode = isBinary(field) ? undefined : textDecoder(field);
  for (let offset = 0; offset < reference.bytes; offset += PIECE_BYTES) {
    const length = Math.min(PIECE_BYTES, reference.bytes - offset);
    const piece = await readChunkedRange(source, reference, offset, length);
    yield decode ? Buffer.from(decode(piece, offset + length === reference.bytes)) : fromByteString(piece);
  }
}

/** SHA-256, in hexadecimal. */
export async function digestOf(source: ChunkSource, value: LargeValue): Promise<string> {
  const hash = createHash("sha256");
  for await (const piece of piecesOf(source, value)) hash.update(piece);
  return hash.digest("hex");
}

/** Puts a value in a row that is there. It goes piece by piece to a temporary table, and the server joins it. */
export async function writeLargeValue(
  sql: TransactionSql,
  source: ChunkSource,
  place: { schema: string; table: TableShape; row: Row; column: ColumnShape },
  value: LargeValue,
): Promise<void> {
  const { schema, table, row, column } = place;
  await sql`create temporary table if not exists inverta_pieces (number integer, bytes bytea) on commit drop`;
  let number = 0;
  for await (const piece of piecesOf(source, value))
    await sql`insert into pg_temp.inverta_pieces values (${++number}::integer, ${piece}::bytea)`;
  const bytes = "(select coalesce(string_agg(bytes, '' order by number), '') from pg_temp.inverta_pieces)";
  const matches = table.keys.map(({ name, type }, at) => `${quote(name)} = $${at + 1}::text::${type}`);
  await sql.unsafe(
    `update ${qualify(schema, table.name)}
    set ${quote(column.name)} = ${isBinary(value.field) ? bytes : `convert_from(${bytes}, 'UTF8')`}
    where ${matches.join(" and ")}`,
    row.slice(0, table.keys.length).map(String),
  );
  await sql`truncate pg_temp.inverta_pieces`;
}
