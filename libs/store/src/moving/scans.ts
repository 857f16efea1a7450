// The orders in which an unload reads a snapshot, besides that of the ISNs.
import { type ByteString, toByteString } from "@inverta/encoding";
import type { TransactionSql } from "postgres";
import { integerArray } from "../byte-column.ts";
import type { StoredRecord } from "../generation-reader.ts";
import { descriptorCode, invertedListTable, recordTable } from "../generations.ts";
import type { IsnRanges } from "./isn-ranges.ts";

interface Scanned {
  readonly sql: TransactionSql;
  readonly generation: number;
}

export interface ListedRecord extends StoredRecord {
  /** Under a descriptor, the value at which it is listed. */
  key?: ByteString;
}

const pageRecords = 250;
const rangesPerQuery = 10_000;

/** A cursor of our own leaves the connection free for large values between its pages. */
async function* scan(
  sql: TransactionSql,
  query: string,
  parameters: string[] = [],
): AsyncGenerator<ListedRecord[]> {
  await sql.unsafe(`declare scan no scroll cursor for ${query}`, parameters);
  for (;;) {
    const rows = await sql.unsafe<{ isn: string; image: Buffer; key?: Buffer }[]>(
      `fetch ${pageRecords} from scan`,
    );
    if (rows.length === 0) break;
    yield rows.map(({ isn, image, key }) => ({
      isn: Number(isn),
      image: toByteString(image),
      key: key && toByteString(key),
    }));
  }
  await sql.unsafe("close scan");
}

export function recordsAsStored({ sql, generation }: Scanned): AsyncGenerator<StoredRecord[]> {
  return scan(sql, `select isn, image from ${recordTable(generation)}`);
}

/** A record for each entry, by value and then ISN. */
export function recordsByDescriptor(
  { sql, generation }: Scanned,
  name: string,
): AsyncGenerator<ListedRecord[]> {
  return scan(
    sql,
    `select key, isn, image from ${invertedListTable(generation)} join ${recordTable(generation)} using (isn)
     where descriptor = ${descriptorCode(name)} order by key, isn`,
  );
}

export async function* recordsWithin(
  { sql, generation }: Scanned,
  ranges: IsnRanges,
): AsyncGenerator<StoredRecord[]> {
  for (let at = 0; at < ranges.length; at += rangesPerQuery) {
    const part = ranges.slice(at, at + rangesPerQuery);
    yield* scan(
      sql,
      `select isn, image from unnest($1::text::bigint[], $2::text::bigint[]) as given (low, high),
       lateral (select * from ${recordTable(generation)} where isn between low and high order by isn) as found`,
      [integerArray(part.map(([first]) => first)), integerArray(part.map(([, last]) => last))],
    );
  }
}

export async function countRecords({ sql, generation }: Scanned): Promise<number> {
  const [row] = await sql.unsafe<{ count: string }[]>(`select count(*) from ${recordTable(generation)}`);
  return Number(row?.count);
}
