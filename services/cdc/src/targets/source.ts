// What targets read: snapshots of files, their definitions and the log.

import type { Client } from "@connectrpc/connect";
import type { PlogService } from "@inverta/api/plog/v1/plog";
import type { Catalog, LogReaderId, Target } from "@inverta/catalog";
import { type Logger, Wakeup } from "@inverta/service";
import {
  type Definitions,
  type LogPositions,
  openSnapshot,
  readLogPositions,
  type Snapshot,
} from "@inverta/store";
import { type FileTables, mapFiles, shapesOf } from "./mapping/tables.ts";
import type { FileState } from "./postgres/state.ts";
import type { SealedUrls } from "./sealed-url.ts";

export interface Source {
  readonly catalog: Catalog;
  /** A pool for one snapshot, which may last as long as a slow target takes. */
  openCatalog(): Catalog;
  readonly plog: Client<typeof PlogService>;
  readonly urls: SealedUrls;
  readonly log: Logger;
}

export function readerOf({ database, name }: Target): LogReaderId {
  return { database, kind: "target", name };
}

export async function logPositions(catalog: Catalog, database: number): Promise<LogPositions> {
  const positions = await readLogPositions(catalog.sql, database);
  if (!positions) throw new Error(`there is no database ${database}`);
  return positions;
}

/** Returns once a snapshot would be at this position or later. */
export async function awaitFlush(
  catalog: Catalog,
  database: number,
  position: number,
  signal: AbortSignal,
): Promise<void> {
  const flushed = new Wakeup();
  const stopWatching = await catalog.watch("flush", () => flushed.notify());
  try {
    while ((await logPositions(catalog, database)).flushed < position) await flushed.wait(signal);
  } finally {
    await stopWatching();
  }
}

export async function withSnapshot<Result>(
  source: Source,
  { database, files }: Target,
  signal: AbortSignal,
  work: (snapshot: Snapshot) => Promise<Result>,
): Promise<Result> {
  const catalog = source.openCatalog();
  try {
    const snapshot = await openSnapshot(catalog, database, files, signal);
    if (!snapshot) throw new Error(`there is no database ${database}`);
    return await work(snapshot).finally(() => snapshot.close());
  } finally {
    await catalog.close();
  }
}

/** The tables of the files that exist. Those of deleted files keep their names. */
export async function tablesOf(
  definitions: Definitions,
  target: Target,
  files: readonly FileState[],
): Promise<FileTables[]> {
  const existing = files.filter(({ deleted }) => !deleted);
  const taken = files.flatMap(({ deleted, tables }) => (deleted ? tables.map(({ name }) => name) : []));
  const compiled = await Promise.all(
    existing.map(({ file, fdtVersion }) => definitions.get(file, fdtVersion)),
  );
  return mapFiles(compiled, target, taken);
}

export function withTables(files: readonly FileState[], mapped: readonly FileTables[]): FileState[] {
  return files.map((state) => {
    const tables = mapped.find(({ definition }) => definition.file === state.file);
    return tables ? { ...state, tables: shapesOf(tables) } : state;
  });
}
