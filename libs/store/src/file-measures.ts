import type { Catalog, CatalogFile } from "@inverta/catalog";
import type { Sql } from "postgres";
import { invertedListTable, recordTable, sqlStateOf } from "./generations.ts";

/** How large a file is, as of the flush position. */
export interface FileMeasures {
  records: number;
  recordsEstimated: boolean;
  /** The disk space of the record table and its key, free space included. */
  recordBytes: number;
  indexBytes: number;
  /** The chunks of the values that records refer to. */
  lobBytes: number;
  lobBytesEstimated: boolean;
}

/** Of a larger file, only this many pages and large objects are read. */
export interface SampleSizes {
  pages: number;
  objects: number;
}

const undefinedTable = "42P01";

/** Undefined if the file's generation has been dropped since the catalog was read. */
export async function measureFile(
  { sql }: Catalog,
  database: number,
  { file, generation }: Pick<CatalogFile, "file" | "generation">,
  sample: SampleSizes = { pages: 2048, objects: 2000 },
): Promise<FileMeasures | undefined> {
  try {
    const records = recordTable(generation);
    const [sizes] = await sql<{ pages: string; records: string | null; lists: string | null }[]>`
      select pg_relation_size(${records}::text::regclass) / current_setting('block_size')::integer as pages,
        pg_total_relation_size(${records}::text::regclass) as records,
        pg_total_relation_size(${invertedListTable(generation)}::text::regclass) as lists`;
    if (!sizes?.records || !sizes.lists) return undefined;
    return {
      ...(await countRecords(sql, records, Number(sizes.pages), sample.pages)),
      recordBytes: Number(sizes.records),
      indexBytes: Number(sizes.lists),
      ...(await sumLargeObjects(sql, database, file, sample.objects)),
    };
  } catch (error) {
    if (sqlStateOf(error) === undefinedTable) return undefined;
    throw error;
  }
}

async function countRecords(
  sql: Sql,
  table: string,
  pages: number,
  pagesMax: number,
): Promise<Pick<FileMeasures, "records" | "recordsEstimated">> {
  if (pages <= pagesMax) {
    const [row] = await sql.unsafe<{ count: string }[]>(`select count(*) from ${table}`);
    return { records: Number(row?.count), recordsEstimated: false };
  }
  // Evenly spaced pages vary less than TABLESAMPLE's random ones, and PostgreSQL's own estimate may be stale.
  const [row] = await sql.unsafe<{ count: string }[]>(
    `select sum((select count(*) from ${table} where ctid >= first and ctid < beyond)) as count
     from (select format('(%s,0)', page)::tid as first, format('(%s,0)', page + 1)::tid as beyond
           from generate_series(0, $2::bigint - 1) as step,
             lateral (select (2 * step + 1) * $1::bigint / (2 * $2::bigint) as page) as chosen
           offset 0) as pages`,
    [pages, pagesMax],
  );
  return { records: Math.round((Number(row?.count) * pages) / pagesMax), recordsEstimated: true };
}

async function sumLargeObjects(
  sql: Sql,
  database: number,
  file: number,
  objectsMax: number,
): Promise<Pick<FileMeasures, "lobBytes" | "lobBytesEstimated">> {
  // octet_length reads a value's header, not its contents.
  const [row] = await sql<{ objects: string; bytes: string }[]>`
    with live as not materialized (
      select id from inverta.large_objects
      where database = ${database} and file = ${file} and logged and released_position is null)
    select (select count(*) from live) as objects,
      coalesce(sum((select sum(octet_length(bytes)) from inverta.chunks where object = sampled.id)), 0) as bytes
    from (select id from live order by hashtext(id) limit ${objectsMax}) as sampled`;
  const scale = Math.max(1, Number(row?.objects) / objectsMax);
  return { lobBytes: Math.round(Number(row?.bytes) * scale), lobBytesEstimated: scale > 1 };
}
