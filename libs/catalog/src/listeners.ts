import { asc, eq } from "drizzle-orm";
import { notify, type Orm } from "./orm.ts";
import { listeners } from "./schema/listeners.ts";

export type Listener = typeof listeners.$inferSelect;

export class Listeners {
  readonly #orm: Orm;

  constructor(orm: Orm) {
    this.#orm = orm;
  }

  list(): Promise<Listener[]> {
    return this.#orm.select().from(listeners).orderBy(asc(listeners.port));
  }

  /** Returns false, changing nothing, if the port has one. */
  async add(listener: Listener): Promise<boolean> {
    const added = await this.#orm.insert(listeners).values(listener).onConflictDoNothing().returning();
    await notify(this.#orm, "listeners", 0);
    return added.length > 0;
  }

  async remove(port: number): Promise<boolean> {
    const removed = await this.#orm.delete(listeners).where(eq(listeners.port, port)).returning();
    await notify(this.#orm, "listeners", 0);
    return removed.length > 0;
  }
}
