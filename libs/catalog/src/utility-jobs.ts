import { and, desc, eq, getTableColumns, isNotNull, isNull, lte, ne, sql } from "drizzle-orm";
import type { Orm } from "./orm.ts";
import { utilityJobs as jobs } from "./schema/utility-jobs.ts";

export type UtilityJob = typeof jobs.$inferSelect;
export type UtilityJobEnd = Pick<UtilityJob, "state" | "conditionCode" | "problem" | "report" | "result">;

export class UtilityJobs {
  readonly #orm: Orm;

  constructor(orm: Orm) {
    this.#orm = orm;
  }

  async begin(values: Pick<UtilityJob, "kind" | "database" | "files" | "user">): Promise<UtilityJob> {
    const [row] = await this.#orm
      .insert(jobs)
      .values({ ...values, state: "running" })
      .returning();
    if (!row) throw new Error("PostgreSQL returned no job");
    return row;
  }

  async end(id: number, end: UtilityJobEnd): Promise<void> {
    await this.#orm
      .update(jobs)
      .set({ ...end, endedAt: sql`now()` })
      .where(eq(jobs.id, id));
  }

  async setLeftovers(id: number, leftovers: unknown): Promise<void> {
    await this.#orm.update(jobs).set({ leftovers }).where(eq(jobs.id, id));
  }

  async interruptRunning(problem: string): Promise<void> {
    await this.#orm
      .update(jobs)
      .set({ state: "interrupted", conditionCode: 8, problem, endedAt: sql`now()` })
      .where(eq(jobs.state, "running"));
  }

  endedWithLeftovers(): Promise<UtilityJob[]> {
    return this.#orm
      .select()
      .from(jobs)
      .where(and(ne(jobs.state, "running"), isNotNull(jobs.leftovers)));
  }

  async find(id: number): Promise<UtilityJob | undefined> {
    return (await this.#orm.select().from(jobs).where(eq(jobs.id, id)))[0];
  }

  /** The latest first, without reports. Database 0 stands for any. */
  list(database: number, active: boolean, limit: number): Promise<UtilityJob[]> {
    return this.#orm
      .select({ ...getTableColumns(jobs), report: sql<string>`'[]'`, result: sql<string>`'{}'` })
      .from(jobs)
      .where(
        and(
          database ? eq(jobs.database, database) : undefined,
          active ? eq(jobs.state, "running") : undefined,
        ),
      )
      .orderBy(desc(jobs.id))
      .limit(limit);
  }

  async removeUpTo(id: number): Promise<void> {
    await this.#orm
      .delete(jobs)
      .where(and(lte(jobs.id, id), ne(jobs.state, "running"), isNull(jobs.leftovers)));
  }
}
