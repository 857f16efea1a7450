import type { Catalog, FileParameters } from "@inverta/catalog";
import type { TransactionSql } from "postgres";
import { GenerationReader, type StoredRecord } from "./generation-reader.ts";
import { invertedListTable, recordTable, sqlStateOf } from "./generations.ts";

/** One file of a snapshot. */
export interface SnapshotFile {
  /** The one in force at the snapshot's position, whose layout reads every image here. */
  readonly fdtVersion: number;
  readonly topIsn: number;
  readonly generation: number;
  readonly parameters: FileParameters;
  /** In ISN order. */
  records(options?: PageOptions): AsyncGenerator<StoredRecord[]>;
}

/** One file's committed state at one log position. It keeps a connection, and its generation, until closed. */
export interface FileSnapshot extends SnapshotFile {
  readonly position: number;
  readonly sql: TransactionSql;
  close(): Promise<void>;
}

interface PageOptions {
  afterIsn?: number;
  pageRecords?: number;
}

/** Several files at one log position. */
export interface Snapshot {
  readonly history: string;
  readonly position: number;
  /** Those of the files asked for that exist. */
  readonly files: ReadonlyMap<number, SnapshotFile>;
  /** For reading chunks, which are not collected from under it. */
  readonly sql: TransactionSql;
  close(): Promise<void>;
}

const undefinedTable = "42P01";
const lockNotAvailable = "55P03";
const attemptsMax = 5;
/** A wait for a table's lock goes in turns of this length, between which the signal is heard. */
const lockWaitMs = 500;

/** Undefined if there is no such database. */
export async function openSnapshot(
  catalog: Catalog,
  database: number,
  files: readonly number[],
  signal: AbortSignal,
): Promise<Snapshot | undefined> {
  for (let replaced = 0; ; ) {
    signal.throwIfAborted();
    try {
      return await open(catalog, database, files);
    } catch (error) {
      if (sqlStateOf(error) === lockNotAvailable) continue;
      // A load has replaced the generation between the look-up and the lock.
      if (sqlStateOf(error) !== undefinedTable || ++replaced === attemptsMax) throw error;
    }
  }
}

function open(catalog: Catalog, database: number, wanted: readonly number[]): Promise<Snapshot | undefined> {
  const opened = Promise.withResolvers<Snapshot | undefined>();
  const closing = Promise.withResolvers<void>();
  const broken = new AbortController();
  const close = (): Promise<void> => {
    closing.resolve();
    return ended;
  };
  const ended: Promise<void> = catalog.sql
    .begin("isolation level repeatable read read only", async (sql) => {
      const [state] = await sql<{ history: string; position: string }[]>`
        select history, position from inverta.databases join inverta.flush_positions on database = number
        where number = ${database}`;
      if (!state) return opened.resolve(undefined);
      const files = new Map<number, SnapshotFile>();
      for (const file of wanted) {
        const locked = await lockGeneration(sql, database, file);
        if (!locked) continue;
        const reader = new GenerationReader(sql, locked.generation);
        files.set(file, { ...locked, records: (options = {}) => pages(reader, options, broken.signal) });
      }
      opened.resolve({ history: state.history, position: Number(state.position), files, sql, close });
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
): Promise<Omit<SnapshotFile, "records"> | undefined> {
  const [row] = await sql<{ generation: string; fdt_version: number; top_isn: string; parameters: string }[]>`
    select generation, fdt_version, top_isn, parameters::text from inverta.files
    where database = ${database} and file = ${file}::bigint`;
  if (!row) return undefined;
  const generation = Number(row.generation);
  // Without statistics, PostgreSQL might sort the whole table for every page.
  await sql.unsafe(
    `set local lock_timeout = ${lockWaitMs};
    lock table ${recordTable(generation)}, ${invertedListTable(generation)} in access share mode;
    set local lock_timeout to default; set local enable_sort = off`,
  );
  return {
    generation,
    fdtVersion: row.fdt_version,
    topIsn: Number(row.top_isn),
    parameters: JSON.parse(row.parameters),
  };
}

async function* pages(
  reader: GenerationReader,
  { afterIsn = 0, pageRecords = 250 }: PageOptions,
  broken: AbortSignal,
): AsyncGenerator<StoredRecord[]> {
  for (let isn = afterIsn; ; ) {
    broken.throwIfAborted();
    const page = await reader.recordsBeyond(isn, { descending: false, limit: pageRecords });
    const last = page.at(-1);
    if (!last) return;
    yield page;
    isn = last.isn;
  }
}
