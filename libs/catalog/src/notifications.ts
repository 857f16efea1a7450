import type { Sql } from "postgres";

/**
 * What a watcher can be woken for. The payload is a database number.
 * - access: a token or a role changed, in no database
 * - databases: one was created, or its lease was taken or given up
 * - listeners: one was added or removed, in no database
 * - log: entries were appended; a busy nucleus says so only now and then
 * - flush: the flush position moved
 * - readers: a reader of the log was removed or given up
 * - retention: its policy changed, or a reader moved
 * - routing: partitions, translation rules, attached databases or client profiles changed, in no database
 * - subscriptions: one was created or deleted
 * - targets: one was created, changed or deleted
 */
export type Topic =
  | "access"
  | "databases"
  | "listeners"
  | "log"
  | "flush"
  | "readers"
  | "retention"
  | "routing"
  | "subscriptions"
  | "targets";

/** Called with undefined whenever listening starts or resumes, since anything may have changed meanwhile. */
export type Watcher = (database: number | undefined) => void;

export function channelOf(topic: Topic): string {
  return `inverta_${topic}`;
}

export async function watch(sql: Sql, topic: Topic, watcher: Watcher): Promise<() => Promise<void>> {
  const listener = await sql.listen(
    channelOf(topic),
    (payload) => watcher(Number(payload)),
    () => watcher(undefined),
  );
  return () => listener.unlisten();
}
