import type { TransactionSql } from "postgres";
import { CopyRows } from "../binary-copy.ts";
import { type Queries, recordTable } from "../generations.ts";

/** Ascending and disjoint. */
export type IsnRanges = readonly (readonly [first: number, last: number])[];

const rangeTable = "pg_temp.ranges";
const isnsPerPage = 100_000;

/** A condition on a column `isn` that holds until the transaction ends. It costs one look-up a row. */
export async function outsideRanges(sql: TransactionSql, ranges: IsnRanges): Promise<string> {
  if (ranges.length === 0) return "true";
  await sql.unsafe(
    `create table ${rangeTable} (low bigint not null, high bigint primary key) on commit drop`,
  );
  const rows = new CopyRows();
  for (const [first, last] of ranges) rows.row(2).bigint(first).bigint(last);
  await rows.copyInto(sql, `${rangeTable} (low, high)`);
  await sql.unsafe(`analyze ${rangeTable}`);
  return `coalesce((select low > isn from ${rangeTable} where high >= isn order by high limit 1), true)`;
}

/** Those that records have, in ascending order. */
export async function* isnsOf(sql: Queries, generation: number): AsyncGenerator<Uint32Array> {
  for (let after = 0; ; ) {
    const [row] = await sql.unsafe<{ isns: Buffer | null }[]>(
      `select string_agg(int8send(isn), '' order by isn) as isns from (
        select isn from ${recordTable(generation)} where isn > $1::bigint order by isn limit ${isnsPerPage}) as page`,
      [after],
    );
    const bytes = row?.isns;
    if (!bytes) return;
    const isns = Uint32Array.from({ length: bytes.length / 8 }, (_, at) => bytes.readUInt32BE(at * 8 + 4));
    yield isns;
    after = isns.at(-1) ?? 0;
  }
}
