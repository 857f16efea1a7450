import { and, asc, eq, gte, lt, lte, max } from "drizzle-orm";
import type { Orm } from "./orm.ts";
import { fileSnapshots, poolSnapshots } from "./schema/snapshots.ts";

export type FileSnapshot = typeof fileSnapshots.$inferSelect;
export type PoolSnapshot = typeof poolSnapshots.$inferSelect;

/** Both ends are included, and either may be open. */
export interface TimeRange {
  from?: Date | undefined;
  to?: Date | undefined;
}

/** Stays below PostgreSQL's limit on the parameters of a statement. */
const rowsPerInsert = 1000;

/** What Review has measured of files and pools. */
export class Snapshots {
  readonly #orm: Orm;

  constructor(orm: Orm) {
    this.#orm = orm;
  }

  add(files: FileSnapshot[], pools: PoolSnapshot[]): Promise<void> {
    return this.#orm.transaction(async (transaction) => {
      for (let start = 0; start < files.length; start += rowsPerInsert) {
        const rows = files.slice(start, start + rowsPerInsert);
        await transaction.insert(fileSnapshots).values(rows).onConflictDoNothing();
      }
      if (pools.length > 0) await transaction.insert(poolSnapshots).values(pools).onConflictDoNothing();
    });
  }

  /** Oldest first. */
  ofFile(database: number, file: number, { from, to }: TimeRange): Promise<FileSnapshot[]> {
    const { time } = fileSnapshots;
    const key = and(eq(fileSnapshots.database, database), eq(fileSnapshots.file, file));
    return this.#orm
      .select()
      .from(fileSnapshots)
      .where(and(key, from && gte(time, from), to && lte(time, to)))
      .orderBy(asc(time));
  }

  /** Oldest first. */
  ofPool(database: number, pool: string, { from, to }: TimeRange): Promise<PoolSnapshot[]> {
    const { time } = poolSnapshots;
    const key = and(eq(poolSnapshots.database, database), eq(poolSnapshots.pool, pool));
    return this.#orm
      .select()
      .from(poolSnapshots)
      .where(and(key, from && gte(time, from), to && lte(time, to)))
      .orderBy(asc(time));
  }

  async lastTime(database: number): Promise<Date | undefined> {
    let last: Date | undefined;
    for (const table of [fileSnapshots, poolSnapshots]) {
      const [row] = await this.#orm
        .select({ time: max(table.time) })
        .from(table)
        .where(eq(table.database, database));
      if (row?.time && (!last || row.time > last)) last = row.time;
    }
    return last;
  }

  async removeBefore(time: Date): Promise<void> {
    await this.#orm.delete(fileSnapshots).where(lt(fileSnapshots.time, time));
    await this.#orm.delete(poolSnapshots).where(lt(poolSnapshots.time, time));
  }
}
