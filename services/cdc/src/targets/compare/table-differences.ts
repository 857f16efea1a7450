import { createHash } from "node:crypto";
import type { TransactionSql } from "postgres";
import { qualify, quote } from "../mapping/names.ts";
import type { Row } from "../mapping/rows.ts";
import type { Column, ColumnShape, TableShape } from "../mapping/tables.ts";
import { type Cell, isLargeValue } from "../mapping/values.ts";
import { type ChunkSource, digestOf } from "../postgres/large-values.ts";
import { listOf, selectFromJson } from "../postgres/row-writer.ts";

/** Both ends are included. */
export interface IsnRange {
  readonly first: bigint;
  readonly last: bigint;
}

export interface IsnDifference {
  readonly isn: bigint;
  readonly missingRows: number;
  readonly surplusRows: number;
  readonly columns: string[];
}

export interface Sides {
  /** A snapshot of the target. */
  readonly sql: TransactionSql;
  readonly schema: string;
  readonly chunks: ChunkSource;
}

/**
 * The first ISNs of a range for which a table does not have just these rows. The target's server compares, so
 * values are equal as their types see it, however it prints them. Large values are compared by their digests.
 */
export async function findDifferences(
  { sql, schema, chunks }: Sides,
  table: TableShape,
  rows: readonly Row[],
  { first, last, limit }: IsnRange & { limit: number },
): Promise<IsnDifference[]> {
  const { keys, columns } = table;
  const expected = columns.map((column) => (isChunked(column) ? { ...column, type: "text" } : column));
  const tests = columns.map((column, at) => {
    const name = quote(column.name);
    const bytes = column.type === "bytea" ? `found.${name}` : `convert_to(found.${name}, 'UTF8')`;
    const found = isChunked(column) ? `encode(sha256(${bytes}), 'hex')` : `found.${name}`;
    return `case when ${found} is distinct from expected.${name} then ${at} end`;
  });
  const differences = await sql.unsafe<{ isn: string; missing: number; surplus: number; columns: string }[]>(
    `select isn, count(*) filter (where missing)::integer as missing, count(*) filter (where surplus)::integer as surplus,
      coalesce(string_agg(distinct columns, ',') filter (where not missing and not surplus), '') as columns
    from (
      select isn, found.isn is null as missing, expected.isn is null as surplus,
        array_to_string(array[${tests.join()}]::integer[], ',') as columns
      from (${selectFromJson([...keys, ...expected])}) as expected
      full join (
        select * from ${qualify(schema, table.name)} where isn between $2::text::bigint and $3::text::bigint
      ) as found using (${listOf(keys)})
    ) as compared
    where (missing or surplus or columns <> '') and isn >= $2::text::bigint
    group by isn order by isn limit ${limit}`,
    [JSON.stringify(await withDigests(chunks, table, rows)), String(first), String(last)],
  );
  return differences.map(({ isn, missing, surplus, columns: numbers }) => {
    const changed = new Set(numbers.split(","));
    const names = columns.filter((_, at) => changed.has(String(at))).map(({ name }) => name);
    return { isn: BigInt(isn), missingRows: missing, surplusRows: surplus, columns: names };
  });
}

function isChunked(column: ColumnShape | Column): boolean {
  return "mapping" in column && column.mapping !== "count" && column.field.chunked;
}

async function withDigests(
  chunks: ChunkSource,
  table: TableShape,
  rows: readonly Row[],
): Promise<readonly Row[]> {
  if (!table.columns.some(isChunked)) return rows;
  const digested: Row[] = [];
  for (const row of rows) {
    const cells: Cell[] = [...row];
    for (const [number, column] of table.columns.entries()) {
      const at = table.keys.length + number;
      const cell = row[at];
      if (isLargeValue(cell)) cells[at] = await digestOf(chunks, cell);
      else if (typeof cell === "string" && isChunked(column)) {
        const bytes = column.type === "bytea" ? Buffer.from(cell.slice(2), "hex") : cell;
        cells[at] = createHash("sha256").update(bytes).digest("hex");
      }
    }
    digested.push(cells);
  }
  return digested;
}
