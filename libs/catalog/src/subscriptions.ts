import { asc, eq, sql } from "drizzle-orm";
import { notify, type Orm } from "./orm.ts";
import { subscriptions } from "./schema/subscriptions.ts";

export type Subscription = typeof subscriptions.$inferSelect;

type NewSubscription = Pick<Subscription, "name" | "database" | "files" | "history" | "startPosition">;
type Progress = Partial<Pick<Subscription, "position" | "sequence" | "streamCreated" | "warning">>;

export class Subscriptions {
  readonly #orm: Orm;

  constructor(orm: Orm) {
    this.#orm = orm;
  }

  /** Returns undefined, changing nothing, if the name is taken. */
  create(subscription: NewSubscription): Promise<Subscription | undefined> {
    return this.#orm.transaction(async (transaction) => {
      const [created] = await transaction
        .insert(subscriptions)
        .values({ ...subscription, position: subscription.startPosition })
        .onConflictDoNothing()
        .returning();
      if (created) await notify(transaction, "subscriptions", created.database);
      return created;
    });
  }

  list(): Promise<Subscription[]> {
    return this.#orm.select().from(subscriptions).orderBy(asc(subscriptions.name));
  }

  /** Ignores case, as the uniqueness of names does. */
  async find(name: string): Promise<Subscription | undefined> {
    const [found] = await this.#orm
      .select()
      .from(subscriptions)
      .where(sql`lower(${subscriptions.name}) = lower(${name})`);
    return found;
  }

  /** Wakes nobody: only the subscription's own publisher calls it. */
  async saveProgress(id: string, progress: Progress): Promise<void> {
    await this.#orm.update(subscriptions).set(progress).where(eq(subscriptions.id, id));
  }

  delete({ id, database }: Subscription): Promise<void> {
    return this.#orm.transaction(async (transaction) => {
      await transaction.delete(subscriptions).where(eq(subscriptions.id, id));
      await notify(transaction, "subscriptions", database);
    });
  }
}
