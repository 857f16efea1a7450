import { and, asc, eq, getTableColumns, lt, type SQL, sql } from "drizzle-orm";
import { type LogReaderId, LogReaders } from "./log-readers.ts";
import { notify, type Orm } from "./orm.ts";
import { overflowParts, subscriptions } from "./schema/subscriptions.ts";

export type Subscription = Omit<typeof subscriptions.$inferSelect, "outbox">;
export type SubscriptionChanges = Partial<
  Omit<typeof subscriptions.$inferSelect, "id" | "name" | "database">
>;

type NewSubscription = Pick<Subscription, "name" | "database" | "files" | "history" | "startPosition"> &
  SubscriptionChanges;

const OVERFLOW_PART_BYTES = 1024 * 1024;

/** The outbox can hold a whole chunk of records. */
const { outbox, ...columns } = getTableColumns(subscriptions);

export function subscriptionReader({ database, name }: Subscription): LogReaderId {
  return { database, kind: "subscription", name };
}

export class Subscriptions {
  readonly #orm: Orm;

  constructor(orm: Orm) {
    this.#orm = orm;
  }

  /** Also places its reader. Returns undefined, changing nothing, if the name is taken. */
  create(subscription: NewSubscription): Promise<Subscription | undefined> {
    const position = subscription.startPosition;
    return this.#orm.transaction(async (transaction) => {
      const [created] = await transaction
        .insert(subscriptions)
        .values({ ...subscription, position })
        .onConflictDoNothing()
        .returning(columns);
      if (!created) return undefined;
      const readers = new LogReaders(transaction);
      await readers.place(subscriptionReader(created), position);
      await readers.advance(subscriptionReader(created), { objectsPosition: position });
      await notify(transaction, "subscriptions", created.database);
      return created;
    });
  }

  /** All the rows of one name, or if that is taken none. A unique index cannot tell, since members have their own. */
  createAll(name: string, members: readonly NewSubscription[]): Promise<boolean> {
    return this.#orm.transaction(async (transaction) => {
      await transaction.execute(
        sql`select pg_advisory_xact_lock(hashtext('inverta.subscriptions'), hashtext(lower(${name})))`,
      );
      const inside = new Subscriptions(transaction);
      if ((await inside.membersOf(name)).length > 0) return false;
      for (const member of members) await inside.create(member);
      return true;
    });
  }

  /** The subscription of that name, in any case, or its members by database. */
  membersOf(name: string): Promise<Subscription[]> {
    return this.#orm
      .select(columns)
      .from(subscriptions)
      .where(
        sql`lower(coalesce(${subscriptions.partitioned} ->> 'subscription', ${subscriptions.name})) = lower(${name})`,
      )
      .orderBy(asc(subscriptions.database));
  }

  list(): Promise<Subscription[]> {
    return this.#orm.select(columns).from(subscriptions).orderBy(asc(subscriptions.name));
  }

  /** Ignores case, as the uniqueness of names does. */
  async find(name: string): Promise<Subscription | undefined> {
    const [found] = await this.#orm
      .select(columns)
      .from(subscriptions)
      .where(sql`lower(${subscriptions.name}) = lower(${name})`);
    return found;
  }

  async withOutbox(id: string): Promise<(Subscription & { outbox: unknown }) | undefined> {
    return (
      await this.#orm
        .select({ ...columns, outbox })
        .from(subscriptions)
        .where(eq(subscriptions.id, id))
    )[0];
  }

  /** Wakes nobody. Returns false, changing nothing, if the subscription is no longer at that step. */
  async update(
    { id, step }: Pick<Subscription, "id" | "step">,
    changes: SubscriptionChanges,
  ): Promise<boolean> {
    const updated = await this.#orm
      .update(subscriptions)
      .set(changes)
      .where(and(eq(subscriptions.id, id), eq(subscriptions.step, step)))
      .returning({ id: subscriptions.id });
    return updated.length > 0;
  }

  /** Also removes its reader. */
  delete(subscription: Subscription): Promise<void> {
    return this.#orm.transaction(async (transaction) => {
      await transaction.delete(subscriptions).where(eq(subscriptions.id, subscription.id));
      await new LogReaders(transaction).remove(subscriptionReader(subscription));
      await notify(transaction, "subscriptions", subscription.database);
    });
  }

  storeOverflow(
    subscription: string,
    messageId: string,
    sequence: number,
    payload: Uint8Array,
  ): Promise<void> {
    return this.#orm.transaction(async (transaction) => {
      await transaction.delete(overflowParts).where(partsOf(subscription, messageId));
      for (let part = 0; part * OVERFLOW_PART_BYTES < payload.length; part++) {
        const bytes = Buffer.from(
          payload.subarray(part * OVERFLOW_PART_BYTES, (part + 1) * OVERFLOW_PART_BYTES),
        );
        await transaction.insert(overflowParts).values({ subscription, messageId, part, sequence, bytes });
      }
    });
  }

  /** Parts count from 0. */
  async overflowPart(subscription: string, messageId: string, part: number): Promise<Uint8Array | undefined> {
    const [found] = await this.#orm
      .select({ bytes: overflowParts.bytes })
      .from(overflowParts)
      .where(and(partsOf(subscription, messageId), eq(overflowParts.part, part)));
    return found?.bytes;
  }

  async dropOverflowBefore(subscription: string, sequence: number): Promise<void> {
    await this.#orm
      .delete(overflowParts)
      .where(and(eq(overflowParts.subscription, subscription), lt(overflowParts.sequence, sequence)));
  }
}

function partsOf(subscription: string, messageId: string): SQL | undefined {
  return and(eq(overflowParts.subscription, subscription), eq(overflowParts.messageId, messageId));
}
