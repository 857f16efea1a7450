import { and, asc, eq, type SQL, sql } from "drizzle-orm";
import { notify, type Orm } from "./orm.ts";
import { holdLogStart } from "./retention.ts";
import { logReaders } from "./schema/log-readers.ts";

export type LogReader = typeof logReaders.$inferSelect;
export type LogReaderId = Pick<LogReader, "database" | "kind" | "name">;

export class LogReaders {
  readonly #orm: Orm;

  constructor(orm: Orm) {
    this.#orm = orm;
  }

  /**
   * Starts a reader at a position, or starts it anew, also after it was given up. Call it before the first read.
   * Either all that follows the position is kept from now on, or this throws a PositionGoneError.
   */
  place(id: LogReaderId, position: number): Promise<void> {
    const { database, kind, name } = id;
    const state = { position, movedAt: sql`now()`, givenUp: null };
    return this.#orm.transaction(async (transaction) => {
      await holdLogStart(transaction, database, position);
      await transaction
        .insert(logReaders)
        .values({ database, kind, name, ...state })
        .onConflictDoUpdate({ target: [logReaders.database, logReaders.kind, logReaders.name], set: state });
      await notify(transaction, "retention", database);
    });
  }

  /** Only after the reader's own progress is durable. Being late merely keeps more log. */
  async advance(
    id: LogReaderId,
    progress: Partial<Pick<LogReader, "position" | "objectsPosition">>,
  ): Promise<void> {
    await this.#orm
      .update(logReaders)
      .set({ ...progress, movedAt: sql`now()` })
      .where(keyOf(id));
    await notify(this.#orm, "retention", id.database);
  }

  giveUp(id: LogReaderId, reason: string): Promise<void> {
    return this.#orm.transaction(async (transaction) => {
      await transaction.update(logReaders).set({ givenUp: reason }).where(keyOf(id));
      await notify(transaction, "readers", id.database);
    });
  }

  remove(id: LogReaderId): Promise<void> {
    return this.#orm.transaction(async (transaction) => {
      await transaction.delete(logReaders).where(keyOf(id));
      await notify(transaction, "readers", id.database);
    });
  }

  async find(id: LogReaderId): Promise<LogReader | undefined> {
    return (await this.#orm.select().from(logReaders).where(keyOf(id)))[0];
  }

  /** The one furthest behind comes first. */
  list(database: number): Promise<LogReader[]> {
    return this.#orm
      .select()
      .from(logReaders)
      .where(eq(logReaders.database, database))
      .orderBy(asc(logReaders.position), asc(logReaders.name));
  }
}

function keyOf({ database, kind, name }: LogReaderId): SQL | undefined {
  return and(eq(logReaders.database, database), eq(logReaders.kind, kind), eq(logReaders.name, name));
}
