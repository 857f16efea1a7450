import { and, asc, desc, eq } from "drizzle-orm";
import type { Orm } from "./orm.ts";
import { saveSchedules, saves } from "./schema/saves.ts";

export type { HistoryOrigin } from "./schema/databases.ts";
export type Save = typeof saves.$inferSelect;
export type SaveSchedule = typeof saveSchedules.$inferSelect;

/** The catalogue of saves, and their schedules. */
export class Saves {
  readonly #orm: Orm;

  constructor(orm: Orm) {
    this.#orm = orm;
  }

  /** A save that this one has overwritten is forgotten. One that is known already has moved. */
  record(save: Save): Promise<void> {
    const { inFolder, location } = save;
    return this.#orm.transaction(async (transaction) => {
      await transaction.delete(saves).where(and(eq(saves.inFolder, inFolder), eq(saves.location, location)));
      await transaction
        .insert(saves)
        .values(save)
        // The folder's own save stays the folder's, whatever copies there are.
        .onConflictDoUpdate({ target: saves.id, set: save, setWhere: eq(saves.inFolder, false) });
    });
  }

  /** The latest first. Database 0 stands for any. */
  list(database: number): Promise<Save[]> {
    return this.#orm
      .select()
      .from(saves)
      .where(database ? eq(saves.database, database) : undefined)
      .orderBy(desc(saves.time), asc(saves.id));
  }

  async forget(id: string): Promise<void> {
    await this.#orm.delete(saves).where(eq(saves.id, id));
  }

  schedules(): Promise<SaveSchedule[]> {
    return this.#orm.select().from(saveSchedules).orderBy(asc(saveSchedules.database));
  }

  async setSchedule(schedule: SaveSchedule): Promise<void> {
    await this.#orm
      .insert(saveSchedules)
      .values(schedule)
      .onConflictDoUpdate({ target: saveSchedules.database, set: schedule });
  }

  /** Does nothing if the times have been changed since `schedule` was read. */
  async noteRun(schedule: SaveSchedule, outcome: Pick<SaveSchedule, "nextRunAt" | "problem">): Promise<void> {
    const { database, cron, timeZone } = saveSchedules;
    await this.#orm
      .update(saveSchedules)
      .set(outcome)
      .where(and(eq(database, schedule.database), eq(cron, schedule.cron), eq(timeZone, schedule.timeZone)));
  }

  async removeSchedule(database: number): Promise<void> {
    await this.#orm.delete(saveSchedules).where(eq(saveSchedules.database, database));
  }
}
