import { and, asc, count, desc, eq, gt, gte, type SQL, sql } from "drizzle-orm";
import type { AnyPgColumn } from "drizzle-orm/pg-core";
import type { Checkpoint } from "./checkpoints.ts";
import type { Orm } from "./orm.ts";
import { archive, checkpoints, droppedLog, segments } from "./schema/archive.ts";

export type Segment = typeof segments.$inferSelect;

/** A statement takes 65,535 parameters at most. */
const checkpointsPerInsert = 1000;

/** Names one log: positions mean something only within one history of one database. */
export interface LogId {
  database: number;
  history: string;
}

/** The index of the log archive. */
export class Segments {
  readonly #orm: Orm;

  constructor(orm: Orm) {
    this.#orm = orm;
  }

  /** The ID of the archive that belongs to this catalog, made on first use. */
  async archiveId(): Promise<string> {
    await this.#orm.insert(archive).values({}).onConflictDoNothing();
    const [row] = await this.#orm.select().from(archive);
    if (!row) throw new Error("PostgreSQL returned no archive ID");
    return row.id;
  }

  /** Takes over an archive's ID, unless this catalog has archived anything. Returns whether it did. */
  async adoptArchive(id: string): Promise<boolean> {
    const adopted = await this.#orm
      .update(archive)
      .set({ id })
      .where(sql`not exists (select from ${segments})`)
      .returning();
    return adopted.length > 0;
  }

  /** For a history that has ended. */
  forget(log: LogId): Promise<void> {
    return this.#orm.transaction(async (transaction) => {
      for (const table of [segments, checkpoints, droppedLog])
        await transaction.delete(table).where(rowsOf(table, log));
    });
  }

  /** Where archiving goes on. A history that a restore began has no entries before its origin. */
  async archivedPosition(log: LogId): Promise<number> {
    const newest = await this.newest(log);
    if (newest) return newest.lastPosition;
    const [dropped] = await this.#orm.select().from(droppedLog).where(rowsOf(droppedLog, log));
    return dropped?.position ?? 0;
  }

  /** Safe to repeat after an unknown outcome. */
  record(segment: Segment, contained: Checkpoint[]): Promise<void> {
    const { database, history } = segment;
    return this.#orm.transaction(async (transaction) => {
      await transaction.insert(segments).values(segment).onConflictDoNothing();
      for (let at = 0; at < contained.length; at += checkpointsPerInsert) {
        const rows = contained
          .slice(at, at + checkpointsPerInsert)
          .map((row) => ({ ...row, database, history }));
        await transaction.insert(checkpoints).values(rows).onConflictDoNothing();
      }
    });
  }

  /** The first segments that hold entries after a position, in order. */
  after(log: LogId, position: number, countMax: number): Promise<Segment[]> {
    return this.#orm
      .select()
      .from(segments)
      .where(and(rowsOf(segments, log), gt(segments.lastPosition, position)))
      .orderBy(asc(segments.lastPosition))
      .limit(countMax);
  }

  /** The first segment after a position that holds an entry of this time or later. */
  async reaching(log: LogId, position: number, time: Date): Promise<Segment | undefined> {
    const [segment] = await this.#orm
      .select()
      .from(segments)
      .where(and(rowsOf(segments, log), gt(segments.lastPosition, position), gte(segments.lastTime, time)))
      .orderBy(asc(segments.lastPosition))
      .limit(1);
    return segment;
  }

  /** Of the segments that hold entries after a position, with their chunk files. */
  async size(log: LogId, position = 0): Promise<{ segments: number; bytes: number }> {
    const bytes = sql`coalesce(sum(${segments.storedBytes} + ${segments.chunkBytes}), 0)`.mapWith(Number);
    const [size = { segments: 0, bytes: 0 }] = await this.#orm
      .select({ segments: count(), bytes })
      .from(segments)
      .where(and(rowsOf(segments, log), gt(segments.lastPosition, position)));
    return size;
  }

  async oldest(log: LogId): Promise<Segment | undefined> {
    return (await this.after(log, 0, 1))[0];
  }

  async newest(log: LogId): Promise<Segment | undefined> {
    const [segment] = await this.#orm
      .select()
      .from(segments)
      .where(rowsOf(segments, log))
      .orderBy(desc(segments.lastPosition))
      .limit(1);
    return segment;
  }
}

export function rowsOf(
  table: Record<keyof LogId, AnyPgColumn>,
  { database, history }: LogId,
): SQL | undefined {
  return and(eq(table.database, database), eq(table.history, history));
}
