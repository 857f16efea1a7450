import type { Catalog } from "@inverta/catalog";
import type { Sql, TransactionSql } from "postgres";

/** A pool or a transaction. */
export type Queries = Sql | TransactionSql;

// A file's contents are one generation: a record table and an inverted list. Their names hold nothing but a
// number from the catalog, so they can be written into SQL.

export function recordTable(generation: number): string {
  return `inverta_data.records_${generation}`;
}

export function invertedListTable(generation: number): string {
  return `inverta_data.inverted_${generation}`;
}

/** A descriptor's two-character name as the inverted list stores it. */
export function descriptorCode(name: string): number {
  return (name.charCodeAt(0) << 8) | name.charCodeAt(1);
}

/** Creates the tables without their keys, which a bulk load adds afterwards. */
export async function createGenerationTables(sql: Queries, generation: number): Promise<void> {
  // Free space in each page lets an update stay in place without touching the primary key.
  await sql.unsafe(`
    create table ${recordTable(generation)} (isn bigint not null, image bytea not null) with (fillfactor = 90);
    create table ${invertedListTable(generation)} (
      isn bigint not null, occurrence integer not null, descriptor smallint not null, key bytea not null)`);
}

export async function addGenerationKeys(sql: Queries, generation: number): Promise<void> {
  await sql.unsafe(`
    alter table ${recordTable(generation)} add primary key (isn);
    alter table ${invertedListTable(generation)} add primary key (descriptor, key, isn, occurrence)`);
}

export async function createEmptyGeneration(catalog: Catalog, generation: number): Promise<void> {
  await catalog.sql.begin(async (sql) => {
    await createGenerationTables(sql, generation);
    await addGenerationKeys(sql, generation);
  });
}

const lockNotAvailable = "55P03";
export const uniqueViolation = "23505";

/** Returns false, changing nothing, while an unload still reads the generation or a load still builds it. */
export async function dropGeneration(catalog: Catalog, generation: number): Promise<boolean> {
  try {
    await catalog.sql.begin(async (sql) => {
      await sql`set local lock_timeout = '200ms'`;
      await catalog.files.forgetGeneration(sql, generation);
      await sql`delete from inverta.large_objects where not logged and generation = ${generation}`;
      await sql.unsafe(`drop table if exists ${recordTable(generation)}, ${invertedListTable(generation)}`);
    });
    return true;
  } catch (error) {
    if (sqlStateOf(error) === lockNotAvailable) return false;
    throw error;
  }
}

/**
 * A utility calls this first in the transaction that builds a generation. It keeps the generation from being
 * forgotten while its tables are still invisible, which would leave them behind for ever.
 */
export async function claimGeneration(sql: TransactionSql, generation: number): Promise<boolean> {
  const rows = await sql`select from inverta.generations where id = ${generation} for share`;
  return rows.length > 0;
}

export function sqlStateOf(error: unknown): unknown {
  return error instanceof Error && "code" in error ? error.code : undefined;
}
