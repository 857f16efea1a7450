import type { Catalog, CatalogFile } from "@inverta/catalog";
import { invertedListTable, recordTable } from "../generations.ts";

/** The disk space of the files' tables, free space included. */
export async function tableBytes(
  { sql }: Catalog,
  files: readonly CatalogFile[],
): Promise<{ recordBytes: number; indexBytes: number }> {
  const sizeOf = async (table: (generation: number) => string): Promise<number> => {
    const names = files.map(({ generation }) => table(generation)).join();
    const [row] = await sql<{ bytes: string | null }[]>`
      select sum(pg_total_relation_size(to_regclass(name))) as bytes from unnest(string_to_array(${names}, ',')) as name`;
    return Number(row?.bytes);
  };
  return { recordBytes: await sizeOf(recordTable), indexBytes: await sizeOf(invertedListTable) };
}

export async function creationTime({ sql }: Catalog, database: number): Promise<Date> {
  const [row] = await sql<{ ms: string }[]>`
    select extract(epoch from created_at) * 1000 as ms from inverta.databases where number = ${database}`;
  return new Date(Number(row?.ms ?? 0));
}

export async function serverVersions({ sql }: Catalog): Promise<{ postgres: string; schema: number }> {
  const [row] = await sql<{ postgres: string; schema: string }[]>`
    select current_setting('server_version') as postgres, count(*) as schema from inverta_migrations.applied`;
  return { postgres: row?.postgres ?? "", schema: Number(row?.schema) };
}
