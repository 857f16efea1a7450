import { and, asc, desc, eq, not, or, sql } from "drizzle-orm";
import { LogReaders } from "./log-readers.ts";
import type { Orm } from "./orm.ts";
import { profileReader, type SavedProfile } from "./profiles.ts";
import { profiles, profileRuns as runs } from "./schema/profiles.ts";

export type ProfileRun = typeof runs.$inferSelect;

interface Outcome {
  /** Where the run ended in the log. */
  position: number;
  summary: unknown;
  /** Left out, it stays as it is. */
  nextRunAt?: Date | null | undefined;
}

export class ProfileRuns {
  readonly #orm: Orm;

  constructor(orm: Orm) {
    this.#orm = orm;
  }

  /** Undefined while another run of the profile is under way. */
  async begin(values: Pick<ProfileRun, "id" | "profile" | "scheduled">): Promise<ProfileRun | undefined> {
    const [row] = await this.#orm
      .insert(runs)
      .values({ ...values, state: "running" })
      .onConflictDoNothing()
      .returning();
    return row;
  }

  /**
   * The run's commit point: the profile moves, and the files count as delivered. It throws, and changes nothing,
   * if the run has been failed or the profile moved since `start` was read.
   */
  finish(id: string, start: SavedProfile, { position, summary, nextRunAt }: Outcome): Promise<void> {
    return this.#orm.transaction(async (transaction) => {
      const unmoved = and(eq(profiles.history, start.history), eq(profiles.position, start.position));
      const [profile] = await transaction
        .update(profiles)
        .set({ position, ...(nextRunAt !== undefined && { nextRunAt }) })
        .where(and(eq(profiles.name, start.name), unmoved))
        .returning();
      const [run] = await transaction
        .update(runs)
        .set({ state: "finished", endedAt: sql`now()`, summary })
        .where(and(eq(runs.id, id), eq(runs.state, "running")))
        .returning({ id: runs.id });
      const reader = profile && profileReader(profile);
      if (!run || !reader) throw new Error(`another process has taken over profile ${start.name}`);
      await new LogReaders(transaction).advance(reader, { position });
    });
  }

  /** Fails the run unless it has ended, and returns it. From then on its state cannot change. */
  async end(id: string, problem: string): Promise<ProfileRun | undefined> {
    await this.#orm
      .update(runs)
      .set({ state: "failed", endedAt: sql`now()`, problem })
      .where(and(eq(runs.id, id), eq(runs.state, "running")));
    return (await this.#orm.select().from(runs).where(eq(runs.id, id)))[0];
  }

  async mark(id: string, done: { settled: true } | { announced: true }): Promise<void> {
    await this.#orm.update(runs).set(done).where(eq(runs.id, id));
  }

  async find(profile: string, number: number): Promise<ProfileRun | undefined> {
    const rows = await this.#orm
      .select()
      .from(runs)
      .where(and(eq(runs.profile, profile), eq(runs.number, number)));
    return rows[0];
  }

  /** The latest first. */
  list(profile: string, limit: number): Promise<ProfileRun[]> {
    return this.#orm
      .select()
      .from(runs)
      .where(eq(runs.profile, profile))
      .orderBy(desc(runs.number))
      .limit(limit);
  }

  unsettled(): Promise<ProfileRun[]> {
    return this.#orm.select().from(runs).where(not(runs.settled)).orderBy(asc(runs.number));
  }

  /** The oldest first. */
  unannounced(limit: number): Promise<ProfileRun[]> {
    return this.#orm
      .select()
      .from(runs)
      .where(and(eq(runs.state, "finished"), not(runs.announced)))
      .orderBy(asc(runs.number))
      .limit(limit);
  }

  /** Those past a limit, with finished and failed runs counted apart. Files that nobody was told of never expire. */
  async expired(
    profile: string,
    keep: { days: number; finished: number; failed: number },
  ): Promise<Pick<ProfileRun, "id" | "profile" | "number">[]> {
    const { id, number, state, endedAt, settled, announced } = runs;
    const rank = sql`row_number() over (partition by ${state} order by ${number} desc)`.as("rank");
    const ranked = this.#orm
      .select({ id, profile: runs.profile, number, state, endedAt, settled, announced, rank })
      .from(runs)
      .where(eq(runs.profile, profile))
      .as("ranked");
    const failed = eq(ranked.state, "failed");
    const isOld = sql`${ranked.endedAt} < now() - make_interval(days => ${keep.days})`;
    const isSurplus = sql`${ranked.rank} > case when ${failed} then ${keep.failed}::int else ${keep.finished}::int end`;
    return this.#orm
      .select({ id: ranked.id, profile: ranked.profile, number: ranked.number })
      .from(ranked)
      .where(and(ranked.settled, or(failed, ranked.announced), or(isOld, isSurplus)));
  }

  async remove(id: string): Promise<void> {
    await this.#orm.delete(runs).where(eq(runs.id, id));
  }
}
