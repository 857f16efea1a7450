import { and, eq, isNull, lt, lte, max, min, sql } from "drizzle-orm";
import type { LogReader } from "./log-readers.ts";
import { notify, type Orm } from "./orm.ts";
import { checkpoints, droppedLog, retentionPolicies, segments } from "./schema/archive.ts";
import { databases } from "./schema/databases.ts";
import { logReaders } from "./schema/log-readers.ts";
import { type LogId, rowsOf } from "./segments.ts";

export type RetentionPolicy = Omit<typeof retentionPolicies.$inferSelect, "database">;
export type DroppedLog = typeof droppedLog.$inferSelect;
type Transaction = Pick<Orm, "execute" | "select">;

export class PositionGoneError extends Error {
  override readonly name = "PositionGoneError";

  constructor(database: number, position: number, oldestPosition: number) {
    super(`position ${position} of database ${database} is gone; the log starts at ${oldestPosition}`);
  }
}

export interface DropRequest {
  /** Drop the segments that end here or before, as far as no reader needs them. */
  throughPosition: number;
  /** Give up the readers that need this position or an earlier one. */
  capPosition: number;
  reason: string;
}

/** What is kept of each log. */
export class Retention {
  readonly #orm: Orm;

  constructor(orm: Orm) {
    this.#orm = orm;
  }

  async policy(database: number): Promise<RetentionPolicy> {
    const { keepSeconds, keepBytes, capSeconds, capBytes } = retentionPolicies;
    const [policy] = await this.#orm
      .select({ keepSeconds, keepBytes, capSeconds, capBytes })
      .from(retentionPolicies)
      .where(eq(retentionPolicies.database, database));
    return policy ?? { keepSeconds: null, keepBytes: null, capSeconds: null, capBytes: null };
  }

  async setPolicy(database: number, policy: RetentionPolicy): Promise<void> {
    await this.#orm
      .insert(retentionPolicies)
      .values({ database, ...policy })
      .onConflictDoUpdate({ target: retentionPolicies.database, set: policy });
    await notify(this.#orm, "retention", database);
  }

  async dropped(log: LogId): Promise<DroppedLog | undefined> {
    return (await this.#orm.select().from(droppedLog).where(rowsOf(droppedLog, log)))[0];
  }

  /** Takes segments out of the catalog; their files are swept afterwards. Returns the new last dropped position, if it moved. */
  drop(
    log: LogId,
    { throughPosition, capPosition, reason }: DropRequest,
  ): Promise<{ position: number | undefined; givenUp: LogReader[] }> {
    const { database, history } = log;
    const waitedFor = and(eq(logReaders.database, database), isNull(logReaders.givenUp));
    return this.#orm.transaction(async (transaction) => {
      await lockLogStart(transaction, database);
      const givenUp = await transaction
        .update(logReaders)
        .set({ givenUp: reason })
        .where(and(waitedFor, lt(logReaders.position, capPosition)))
        .returning();
      if (givenUp.length > 0) await notify(transaction, "readers", database);

      const [slowest] = await transaction
        .select({ position: min(logReaders.position) })
        .from(logReaders)
        .where(waitedFor);
      const bound = Math.min(throughPosition, slowest?.position ?? throughPosition);
      const unneeded = and(rowsOf(segments, log), lte(segments.lastPosition, bound));
      const [{ position, time } = {}] = await transaction
        .select({ position: max(segments.lastPosition), time: max(segments.lastTime) })
        .from(segments)
        .where(unneeded);
      if (!position || !time) return { position: undefined, givenUp };

      await transaction.delete(segments).where(unneeded);
      await transaction
        .delete(checkpoints)
        .where(and(rowsOf(checkpoints, log), lte(checkpoints.position, position)));
      await transaction
        .insert(droppedLog)
        .values({ database, history, position, time })
        .onConflictDoUpdate({
          target: [droppedLog.database, droppedLog.history],
          set: { position, time: sql`greatest(${droppedLog.time}, excluded.time)` },
        });
      return { position, givenUp };
    });
  }

  async markSwept(log: LogId, sweptPosition: number): Promise<void> {
    await this.#orm.update(droppedLog).set({ sweptPosition }).where(rowsOf(droppedLog, log));
  }
}

/** Requires that the entries after a position are there, and keeps them until the transaction ends. */
export async function holdLogStart(
  transaction: Transaction,
  database: number,
  position: number,
): Promise<void> {
  await lockLogStart(transaction, database);
  const [dropped] = await transaction
    .select({ position: droppedLog.position })
    .from(droppedLog)
    .innerJoin(
      databases,
      and(eq(databases.number, droppedLog.database), eq(databases.history, droppedLog.history)),
    )
    .where(eq(droppedLog.database, database));
  if (dropped && position < dropped.position) {
    throw new PositionGoneError(database, position + 1, dropped.position + 1);
  }
}

/** Placing a reader and dropping segments take turns, so that each sees what the other did. */
async function lockLogStart(transaction: Transaction, database: number): Promise<void> {
  await transaction.execute(
    sql`select pg_advisory_xact_lock(hashtext('inverta log start'), ${database}::integer)`,
  );
}
