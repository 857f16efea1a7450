import { and, asc, desc, eq, lte, max, notExists, type SQL, sql } from "drizzle-orm";
import type { TransactionSql } from "postgres";
import type { Database } from "./databases.ts";
import { type Orm, runIn } from "./orm.ts";
import { databases } from "./schema/databases.ts";
import { type FileParameters, fdtVersions, fileEvents, files, generations } from "./schema/files.ts";

export const fileNumberMax = 32_000;

/** One version of a file's definition. */
export interface FdtVersion {
  file: number;
  name: string;
  version: number;
  /** In open-systems syntax. */
  fdt: string;
  /** As a listing; empty without one. */
  ddm: string;
  codePage: number;
  edition: Database["edition"];
}

/** A file as of the flush position. */
export interface CatalogFile extends FdtVersion {
  generation: number;
  topIsn: number;
  parameters: FileParameters;
}

type PastEvent = Pick<typeof fileEvents.$inferSelect, "position" | "version" | "time" | "detail" | "user">;

const versionColumns = {
  file: fdtVersions.file,
  name: fdtVersions.name,
  version: fdtVersions.version,
  fdt: fdtVersions.fdt,
  ddm: fdtVersions.ddm,
  codePage: fdtVersions.codePage,
  edition: databases.edition,
};

export class Files {
  readonly #orm: Orm;

  constructor(orm: Orm) {
    this.#orm = orm;
  }

  list(database: number): Promise<CatalogFile[]> {
    return this.#select(eq(files.database, database));
  }

  async find(database: number, file: number): Promise<CatalogFile | undefined> {
    return file > fileNumberMax ? undefined : (await this.#select(fileKey(database, file)))[0];
  }

  /** A nucleus flushes a definition before it accepts records for it, so any logged image finds its own. */
  async findVersion(database: number, file: number, version: number): Promise<FdtVersion | undefined> {
    const [found] = await this.#orm
      .select(versionColumns)
      .from(fdtVersions)
      .innerJoin(databases, eq(databases.number, fdtVersions.database))
      .where(and(versionsOf(database, file), eq(fdtVersions.version, version)));
    return found;
  }

  versionsUpTo(database: number, file: number, version: number): Promise<FdtVersion[]> {
    return this.#orm
      .select(versionColumns)
      .from(fdtVersions)
      .innerJoin(databases, eq(databases.number, fdtVersions.database))
      .where(and(versionsOf(database, file), lte(fdtVersions.version, version)));
  }

  /** The versions defined up to a log position, oldest first, each with the position that defined it. */
  versionsAsOf(
    database: number,
    file: number,
    position: number,
  ): Promise<(FdtVersion & { position: number })[]> {
    return this.#orm
      .select({ ...versionColumns, position: fdtVersions.position })
      .from(fdtVersions)
      .innerJoin(databases, eq(databases.number, fdtVersions.database))
      .where(and(versionsOf(database, file), lte(fdtVersions.position, position)))
      .orderBy(asc(fdtVersions.version));
  }

  async versionTime(database: number, file: number, version: number): Promise<Date | undefined> {
    const [found] = await this.#orm
      .select({ time: fdtVersions.createdAt })
      .from(fdtVersions)
      .where(and(versionsOf(database, file), eq(fdtVersions.version, version)));
    return found?.time;
  }

  /** Versions go on counting when a file number is used again, so that an old image never meets a new FDT. */
  async nextVersion(database: number, file: number): Promise<number> {
    const [row] = await this.#orm
      .select({ version: max(fdtVersions.version) })
      .from(fdtVersions)
      .where(versionsOf(database, file));
    return (row?.version ?? 0) + 1;
  }

  /** For the buffer flush: stores the state that the log entry at this position gives a file. */
  async record(
    transaction: TransactionSql,
    database: number,
    { file, name, version, fdt, ddm, codePage, generation, topIsn, parameters }: CatalogFile,
    entry: { position: number; time: Date },
  ): Promise<void> {
    const definition = { database, file, version, name, fdt, ddm, codePage };
    await runIn(
      transaction,
      this.#orm
        .insert(fdtVersions)
        .values({ ...definition, position: entry.position, createdAt: entry.time })
        .onConflictDoNothing(),
    );
    const state = { fdtVersion: version, generation, topIsn, parameters };
    await runIn(
      transaction,
      this.#orm
        .insert(files)
        .values({ database, file, ...state })
        .onConflictDoUpdate({ target: [files.database, files.file], set: state }),
    );
  }

  /** For the buffer flush. */
  recordEvent(transaction: TransactionSql, database: number, file: number, event: PastEvent): Promise<void> {
    const values = { database, file, history: historyOf(database), ...event };
    return runIn(transaction, this.#orm.insert(fileEvents).values(values).onConflictDoNothing());
  }

  /** Oldest first: the newest events, and the versions that none of them brought, as those before a restore. */
  async history(database: number, file: number, eventsMax: number): Promise<PastEvent[]> {
    const { position, version, time, detail, user, history } = fileEvents;
    const events = await this.#orm
      .select({ position, version, time, detail, user })
      .from(fileEvents)
      .where(
        and(eq(fileEvents.database, database), eq(history, historyOf(database)), eq(fileEvents.file, file)),
      )
      .orderBy(desc(position))
      .limit(eventsMax);
    const versions = await this.#orm
      .select({ position: fdtVersions.position, version: fdtVersions.version, time: fdtVersions.createdAt })
      .from(fdtVersions)
      .where(versionsOf(database, file));
    const known = new Set(events.map((event) => event.position));
    const others = versions.filter((found) => !known.has(found.position));
    return [...events, ...others.map((found) => ({ ...found, detail: "", user: "" }))].sort(
      (left, right) => left.position - right.position,
    );
  }

  /** For the buffer flush. The file's FDT versions stay, since the log still has its images. */
  remove(transaction: TransactionSql, database: number, file: number): Promise<void> {
    return runIn(transaction, this.#orm.delete(files).where(fileKey(database, file)));
  }

  async reserveGeneration(database: number): Promise<number> {
    const [row] = await this.#orm.insert(generations).values({ database }).returning({ id: generations.id });
    if (!row) throw new Error("PostgreSQL returned no generation number");
    return row.id;
  }

  async unusedGenerations(database: number): Promise<number[]> {
    const user = this.#orm.select().from(files).where(eq(files.generation, generations.id));
    const rows = await this.#orm
      .select({ id: generations.id })
      .from(generations)
      .where(and(eq(generations.database, database), notExists(user)));
    return rows.map((row) => row.id);
  }

  forgetGeneration(transaction: TransactionSql, generation: number): Promise<void> {
    return runIn(transaction, this.#orm.delete(generations).where(eq(generations.id, generation)));
  }

  #select(where: SQL | undefined): Promise<CatalogFile[]> {
    const current = and(
      eq(fdtVersions.database, files.database),
      eq(fdtVersions.file, files.file),
      eq(fdtVersions.version, files.fdtVersion),
    );
    return this.#orm
      .select({
        ...versionColumns,
        generation: files.generation,
        topIsn: files.topIsn,
        parameters: files.parameters,
      })
      .from(files)
      .innerJoin(fdtVersions, current)
      .innerJoin(databases, eq(databases.number, files.database))
      .where(where)
      .orderBy(asc(files.file));
  }
}

function historyOf(database: number): SQL<string> {
  return sql`(select history::text from inverta.databases where number = ${database})`;
}

function fileKey(database: number, file: number): SQL | undefined {
  return and(eq(files.database, database), eq(files.file, file));
}

function versionsOf(database: number, file: number): SQL | undefined {
  return and(eq(fdtVersions.database, database), eq(fdtVersions.file, file));
}
