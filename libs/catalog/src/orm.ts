import { sql } from "drizzle-orm";
import type { PostgresJsDatabase } from "drizzle-orm/postgres-js";
import type { TransactionSql } from "postgres";
import { channelOf, type Topic } from "./notifications.ts";

export type Orm = PostgresJsDatabase;

/** Wakes the topic's watchers; inside a transaction, when it commits. */
export async function notify(orm: Pick<Orm, "execute">, topic: Topic, database: number): Promise<void> {
  await orm.execute(sql`select pg_notify(${channelOf(topic)}, ${String(database)})`);
}

/** Runs a drizzle statement inside a transaction that the store opened, which drizzle cannot join. */
export async function runIn(
  transaction: TransactionSql,
  statement: { toSQL(): { sql: string; params: unknown[] } },
): Promise<void> {
  const query = statement.toSQL();
  await transaction.unsafe(query.sql, query.params as never[]);
}
