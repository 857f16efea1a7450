import type { Catalog } from "@inverta/catalog";
import type { TransactionSql } from "postgres";
import { GenerationReader, type StoredRecord } from "./generation-reader.ts";
import { recordTable, sqlStateOf } from "./generations.ts";

/** One file's committed state at one log position. It keeps a connection, and its generation, until closed. */
export interface FileSnapshot {
  readonly position: number;
  /** The one in force at that position, whose layout reads every image here. */
  readonly fdtVersion: number;
  /** In ISN order. */
  records(): AsyncGenerator<StoredRecord[]>;
  close(): Promise<void>;
}

const undefinedTable = "42P01";
const attemptsMax = 5;
const pageRecords = 250;

/** Undefined if there is no such file. */
export async function openFileSnapshot(
  catalog: Catalog,
  database: number,
  file: number,
): Promise<FileSnapshot | undefined> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await open(catalog, database, file);
    } catch (error) {
      // A load has replaced the generation between the look-up and the lock.
      if (sqlStateOf(error) !== undefinedTable || attempt === attemptsMax) throw error;
    }
  }
}

function open(catalog: Catalog, database: number, file: number): Promise<FileSnapshot | undefined> {
  const opened = Promise.withResolvers<FileSnapshot | undefined>();
  const closing = Promise.withResolvers<void>();
  const broken = new AbortController();
  const close = (): Promise<void> => {
    closing.resolve();
    return ended;
  };
  const ended: Promise<void> = catalog.sql
    .begin("isolation level repeatable read read only", async (sql) => {
      const state = await lockGeneration(sql, database, file);
      if (!state) return opened.resolve(undefined);
      const reader = new GenerationReader(sql, state.generation);
      opened.resolve({
        position: state.position,
        fdtVersion: state.fdtVersion,
        records: () => pages(reader, broken.signal),
        close,
      });
      await closing.promise;
    })
    .catch((error: unknown) => {
      broken.abort(error);
      opened.reject(error);
    });
  return opened.promise;
}

async function lockGeneration(
  sql: TransactionSql,
  database: number,
  file: number,
): Promise<{ generation: number; position: number; fdtVersion: number } | undefined> {
  const [row] = await sql<{ generation: string; position: string; fdt_version: number }[]>`
    select generation, position, fdt_version from inverta.files join inverta.flush_positions using (database)
    where database = ${database} and file = ${file}::bigint`;
  if (!row) return undefined;
  const generation = Number(row.generation);
  // Without statistics, PostgreSQL might sort the whole table for every page.
  await sql.unsafe(`lock table ${recordTable(generation)} in access share mode; set local enable_sort = off`);
  return { generation, position: Number(row.position), fdtVersion: row.fdt_version };
}

async function* pages(reader: GenerationReader, broken: AbortSignal): AsyncGenerator<StoredRecord[]> {
  for (let isn = 0; ; ) {
    broken.throwIfAborted();
    const page = await reader.recordsBeyond(isn, { descending: false, limit: pageRecords });
    const last = page.at(-1);
    if (!last) return;
    yield page;
    isn = last.isn;
  }
}
