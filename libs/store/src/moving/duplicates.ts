// Unique descriptors in a bulk load. PostgreSQL, not this process, remembers where each new record came from.
import { type ByteString, toByteString } from "@inverta/encoding";
import type { Descriptor, FileLayout } from "@inverta/record";
import type { TransactionSql } from "postgres";
import { CopyRows } from "../binary-copy.ts";
import { integerArray } from "../byte-column.ts";
import type { NewRecord } from "../generation-builder.ts";
import { descriptorCode } from "../generations.ts";

/** A new record that has a unique value of an earlier one. */
export interface Duplicate {
  descriptor: string;
  origin: number;
  source: ByteString;
  /** `origin` is undefined for a record that the file already had. */
  earlier: { isn: number; origin: number | undefined };
}

export interface Duplicates {
  /** The most to look for at a time. */
  countMax: number;
  /** In the order of the input. Unless it throws, these records are left out. */
  report(found: Duplicate[]): void;
}

const originTable = "pg_temp.origins";

export class Origins {
  readonly #rows = new CopyRows();

  static async createTable(sql: TransactionSql): Promise<void> {
    await sql.unsafe(
      `create table ${originTable} (isn bigint not null, origin bigint not null, source bytea not null) on commit drop`,
    );
  }

  get sizeBytes(): number {
    return this.#rows.sizeBytes;
  }

  add({ isn, origin, source = "" }: NewRecord): void {
    this.#rows.row(3).bigint(isn).bigint(origin).bytea(source);
  }

  write(sql: TransactionSql): Promise<void> {
    return this.#rows.copyInto(sql, `${originTable} (isn, origin, source)`);
  }
}

/** Removes the entries of each duplicate. `removeRecords` gets their ISNs as an array's text. */
export async function removeDuplicates(
  sql: TransactionSql,
  layout: FileLayout,
  invertedList: string,
  duplicates: Duplicates,
  removeRecords?: (isns: string) => Promise<void>,
): Promise<void> {
  for (const descriptor of layout.descriptors.filter(({ unique }) => unique)) {
    for (;;) {
      const rows = await findDuplicates(sql, descriptor, invertedList, duplicates.countMax);
      if (rows.length === 0) break;
      duplicates.report(
        rows.map(({ origin, source, earlier_isn, earlier_origin }) => ({
          descriptor: descriptor.name,
          origin: Number(origin),
          source: toByteString(source),
          earlier: { isn: Number(earlier_isn), origin: earlier_origin ? Number(earlier_origin) : undefined },
        })),
      );
      const isns = integerArray(rows.map(({ isn }) => Number(isn)));
      await sql.unsafe(`delete from ${invertedList} where isn in (select unnest($1::text::bigint[]))`, [
        isns,
      ]);
      await removeRecords?.(isns);
    }
  }
}

interface DuplicateRow {
  isn: string;
  origin: string;
  source: Buffer;
  earlier_isn: string;
  earlier_origin: string | null;
}

async function findDuplicates(
  sql: TransactionSql,
  { name, uniqueIgnoresOccurrence }: Descriptor,
  invertedList: string,
  countMax: number,
): Promise<DuplicateRow[]> {
  const value = uniqueIgnoresOccurrence ? "key" : "key, occurrence";
  const entries = `${invertedList} where descriptor = ${descriptorCode(name)}`;
  // A record may repeat its own value, so only different ISNs count.
  const shared = `select ${value} from ${entries} group by ${value} having min(isn) <> max(isn)`;
  if ((await sql.unsafe(`${shared} limit 1`)).length === 0) return [];
  await sql.unsafe(`analyze ${originTable}`);
  return sql.unsafe<DuplicateRow[]>(`
    select distinct on (origin) * from (
      select isn, origin, source, first_value(isn) over same as earlier_isn,
        first_value(origin) over same as earlier_origin
      from (select distinct ${value}, isn from ${entries}) as entry
        join (${shared}) as shared using (${value}) left join ${originTable} using (isn)
      window same as (partition by ${value} order by origin nulls first)) as ranked
    where isn <> earlier_isn and origin is not null order by origin limit ${countMax}`);
}
