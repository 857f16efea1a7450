import { asc, eq, sql } from "drizzle-orm";
import { notify, type Orm } from "./orm.ts";
import { targets } from "./schema/targets.ts";

export type Target = typeof targets.$inferSelect;
export type NewTarget = Pick<
  Target,
  "name" | "database" | "files" | "url" | "schema" | "flatten" | "valueBytesMax"
>;

export class Targets {
  readonly #orm: Orm;

  constructor(orm: Orm) {
    this.#orm = orm;
  }

  /** Returns undefined, changing nothing, if the name is taken. */
  create(target: NewTarget): Promise<Target | undefined> {
    return this.#orm.transaction(async (transaction) => {
      const [created] = await transaction.insert(targets).values(target).onConflictDoNothing().returning();
      if (created) await notify(transaction, "targets", created.database);
      return created;
    });
  }

  list(): Promise<Target[]> {
    return this.#orm.select().from(targets).orderBy(asc(targets.name));
  }

  async find(name: string): Promise<Target | undefined> {
    return (await this.#orm.select().from(targets).where(eq(targets.name, name)))[0];
  }

  update(
    { id, database }: Target,
    { paused, url, reload }: { paused?: boolean | undefined; url?: string | undefined; reload: boolean },
  ): Promise<void> {
    return this.#orm.transaction(async (transaction) => {
      await transaction
        .update(targets)
        .set({ paused, url, reloads: sql`${targets.reloads} + ${Number(reload)}::integer` })
        .where(eq(targets.id, id));
      await notify(transaction, "targets", database);
    });
  }

  /** Wakes nobody: only the target's own adapter calls it. */
  async saveStatus(id: string, status: Pick<Target, "position" | "fileStatus">): Promise<void> {
    await this.#orm.update(targets).set(status).where(eq(targets.id, id));
  }

  delete({ id, database }: Target): Promise<void> {
    return this.#orm.transaction(async (transaction) => {
      await transaction.delete(targets).where(eq(targets.id, id));
      await notify(transaction, "targets", database);
    });
  }
}
