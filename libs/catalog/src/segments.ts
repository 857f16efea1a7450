import { and, asc, desc, eq, gt, type SQL } from "drizzle-orm";
import type { Orm } from "./orm.ts";
import { archive, segments } from "./schema/archive.ts";

export type Segment = typeof segments.$inferSelect;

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

  /** Safe to repeat after an unknown outcome. */
  async record(segment: Segment): Promise<void> {
    await this.#orm.insert(segments).values(segment).onConflictDoNothing();
  }

  /** The first segments that hold entries after a position, in order. */
  after(log: LogId, position: number, countMax: number): Promise<Segment[]> {
    return this.#orm
      .select()
      .from(segments)
      .where(and(segmentsOf(log), gt(segments.lastPosition, position)))
      .orderBy(asc(segments.lastPosition))
      .limit(countMax);
  }

  async oldest(log: LogId): Promise<Segment | undefined> {
    return (await this.after(log, 0, 1))[0];
  }

  async newest(log: LogId): Promise<Segment | undefined> {
    const [segment] = await this.#orm
      .select()
      .from(segments)
      .where(segmentsOf(log))
      .orderBy(desc(segments.lastPosition))
      .limit(1);
    return segment;
  }
}

function segmentsOf({ database, history }: LogId): SQL | undefined {
  return and(eq(segments.database, database), eq(segments.history, history));
}
