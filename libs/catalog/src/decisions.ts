import { and, desc, eq, inArray, lt, not, sql } from "drizzle-orm";
import type { Orm } from "./orm.ts";
import { coordinator, type Decision, decisions, suspectTransactions } from "./schema/transactions.ts";

export interface GlobalTransactionId {
  id: string;
  databases: number[];
  startedAt: Date;
}

export type SuspectTransaction = typeof suspectTransactions.$inferSelect;

/**
 * A gateway may ask for a commit only so long after it began, and a finished decision is kept far longer. So one
 * that was frozen cannot commit what has been backed out and forgotten. Both go by PostgreSQL's clock.
 */
const oldestCommit = sql`clock_timestamp() - interval '1 hour'`;
const oldestFinished = sql`now() - interval '1 day'`;
const listedMax = 1000;

/** A write, so that it returns only once the earlier row has reached a synchronous standby as well. */
const keepFirst = sql`on conflict (id) do update set finished = decisions.finished returning id, decision`;

/** How transactions across databases end, and those that may not have ended alike everywhere. */
export class Decisions {
  readonly #orm: Orm;

  constructor(orm: Orm) {
    this.#orm = orm;
  }

  async coordinator(): Promise<string> {
    await this.#orm.insert(coordinator).values({}).onConflictDoNothing();
    const [row] = await this.#orm.select().from(coordinator);
    if (!row) throw new Error("the catalog has no coordinator");
    return row.id;
  }

  /** For the gateway that began them. Gives the decision that stands, and none for one that is too old. */
  async commit(transactions: readonly GlobalTransactionId[]): Promise<Map<string, Decision>> {
    const rows = await this.#orm.execute<{ id: string; decision: Decision }>(sql`
      insert into ${decisions} (id, decision, databases, started_at, finished)
      select id, 'commit', databases, "startedAt", false
      from jsonb_to_recordset(${JSON.stringify(transactions)}::text::jsonb)
        as given (id text, databases integer[], "startedAt" timestamptz)
      where "startedAt" > ${oldestCommit} ${keepFirst}`);
    return new Map(rows.map(({ id, decision }) => [id, decision]));
  }

  /** For recovery and operators. Gives the decision that stands. */
  async propose({ id, databases, startedAt }: GlobalTransactionId, wanted: Decision): Promise<Decision> {
    // A backout needs no following up: whoever finds a part without a decision comes to the same one.
    const [row] = await this.#orm.execute<{ decision: Decision }>(sql`
      insert into ${decisions} (id, decision, databases, started_at, finished)
      values (${id}, ${wanted}, ${`{${databases.join()}}`}::text::integer[], ${startedAt.toISOString()}, ${wanted !== "commit"})
      ${keepFirst}`);
    if (!row) throw new Error(`transaction ${id} got no decision`);
    return row.decision;
  }

  async find(ids: string[]): Promise<Map<string, Decision>> {
    const rows = await this.#orm.select().from(decisions).where(inArray(decisions.id, ids));
    return new Map(rows.map(({ id, decision }) => [id, decision]));
  }

  /** Commits that some database may still need to hear of. */
  unfinished(startedBefore: Date): Promise<GlobalTransactionId[]> {
    return this.#orm
      .select({ id: decisions.id, databases: decisions.databases, startedAt: decisions.startedAt })
      .from(decisions)
      .where(and(not(decisions.finished), lt(decisions.startedAt, startedBefore)))
      .orderBy(desc(decisions.startedAt))
      .limit(listedMax);
  }

  async finish(ids: string[]): Promise<void> {
    await this.#orm.update(decisions).set({ finished: true }).where(inArray(decisions.id, ids));
  }

  /** Only for the gateway that began them, once every database has committed. */
  async forget(ids: readonly string[]): Promise<void> {
    await this.#orm.delete(decisions).where(sql`id = any(string_to_array(${ids.join()}, ','))`);
  }

  async forgetOld(): Promise<void> {
    await this.#orm.delete(decisions).where(sql`finished and started_at < ${oldestFinished}`);
  }

  async addSuspect(suspect: Omit<SuspectTransaction, "recordedAt">): Promise<SuspectTransaction> {
    const row = { ...suspect, recordedAt: new Date() };
    await this.#orm
      .insert(suspectTransactions)
      .values(row)
      .onConflictDoUpdate({ target: suspectTransactions.id, set: row });
    return row;
  }

  suspects(): Promise<SuspectTransaction[]> {
    return this.#orm
      .select()
      .from(suspectTransactions)
      .orderBy(desc(suspectTransactions.recordedAt))
      .limit(listedMax);
  }

  async removeSuspect(id: string): Promise<boolean> {
    const removed = await this.#orm
      .delete(suspectTransactions)
      .where(eq(suspectTransactions.id, id))
      .returning();
    return removed.length > 0;
  }
}
