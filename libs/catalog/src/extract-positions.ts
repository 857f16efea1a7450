import { and, asc, eq, isNull, lte, type SQL, sql } from "drizzle-orm";
import { type LogReaderId, LogReaders } from "./log-readers.ts";
import type { Orm } from "./orm.ts";
import { extractPositions, type PreparedRun } from "./schema/extract-positions.ts";

export type ExtractPosition = typeof extractPositions.$inferSelect;
type Name = Pick<ExtractPosition, "database" | "name">;
type Place = Pick<ExtractPosition, "history" | "position">;
type Revision = Pick<ExtractPosition, "id" | "revision">;

const nextRevision = { revision: sql`${extractPositions.revision} + 1`, prepared: null };

/** Each is a reader of the log, which moves in the same transaction. */
export class ExtractPositions {
  readonly #orm: Orm;

  constructor(orm: Orm) {
    this.#orm = orm;
  }

  async find(name: Name): Promise<ExtractPosition | undefined> {
    return (await this.#orm.select().from(extractPositions).where(named(name)))[0];
  }

  async findById(id: string): Promise<ExtractPosition | undefined> {
    return (await this.#orm.select().from(extractPositions).where(eq(extractPositions.id, id)))[0];
  }

  list(database: number): Promise<ExtractPosition[]> {
    return this.#orm
      .select()
      .from(extractPositions)
      .where(eq(extractPositions.database, database))
      .orderBy(asc(extractPositions.name));
  }

  /** Undefined if the name is taken. */
  create(values: Name & Place & { files: number[] }): Promise<ExtractPosition | undefined> {
    return this.#orm.transaction(async (transaction) => {
      const [row] = await transaction
        .insert(extractPositions)
        .values(values)
        .onConflictDoNothing()
        .returning();
      if (row) await new LogReaders(transaction).place(readerOf(row), row.position);
      return row;
    });
  }

  /** Undefined if there is none of that name, or with `unchanged` if it has been prepared or revised since. */
  reset(name: Name, place: Place, unchanged?: Revision): Promise<ExtractPosition | undefined> {
    return this.#orm.transaction(async (transaction) => {
      const [row] = await transaction
        .update(extractPositions)
        .set({ ...place, ...nextRevision })
        .where(and(named(name), unchanged && unclaimed(unchanged)))
        .returning();
      if (row) await new LogReaders(transaction).place(readerOf(row), row.position);
      return row;
    });
  }

  /** Of all runs that opened one revision, at most one succeeds. */
  async prepare(revision: Revision, prepared: PreparedRun): Promise<boolean> {
    const rows = await this.#orm
      .update(extractPositions)
      .set({ prepared })
      .where(and(unclaimed(revision), lte(extractPositions.position, prepared.untilPosition)))
      .returning({ id: extractPositions.id });
    return rows.length > 0;
  }

  /** Does nothing unless this revision has a prepared run, so it can be repeated. */
  settle(revision: Revision, published: boolean): Promise<void> {
    return this.#orm.transaction(async (transaction) => {
      const [row] = await transaction.select().from(extractPositions).where(at(revision)).for("update");
      if (!row?.prepared) return;
      const position = row.prepared.untilPosition;
      await transaction
        .update(extractPositions)
        .set(published ? { ...nextRevision, position, lastRunAt: sql`now()` } : nextRevision)
        .where(at(revision));
      if (published) await new LogReaders(transaction).advance(readerOf(row), { position });
    });
  }

  /** False if there is none of that name. */
  remove(name: Name): Promise<boolean> {
    return this.#orm.transaction(async (transaction) => {
      const [row] = await transaction.delete(extractPositions).where(named(name)).returning();
      if (row) await new LogReaders(transaction).remove(readerOf(row));
      return row !== undefined;
    });
  }
}

function readerOf({ database, name }: Name): LogReaderId {
  return { database, kind: "extract", name };
}

function named({ database, name }: Name): SQL | undefined {
  return and(eq(extractPositions.database, database), eq(extractPositions.name, name));
}

function at({ id, revision }: Revision): SQL | undefined {
  return and(eq(extractPositions.id, id), eq(extractPositions.revision, revision));
}

function unclaimed(revision: Revision): SQL | undefined {
  return and(at(revision), isNull(extractPositions.prepared));
}
