import { and, desc, eq, gte, inArray, lt, sql } from "drizzle-orm";
import type { Orm } from "./orm.ts";
import { accessState, auditEntries as entries } from "./schema/access.ts";

export type AuditEntry = typeof entries.$inferSelect;

export interface AuditFilter {
  since?: Date | undefined;
  until?: Date | undefined;
  user?: string | undefined;
  /** Any part of the method's name, in any case. */
  method?: string | undefined;
  outcome?: AuditEntry["outcome"] | undefined;
  database?: number | undefined;
  traceId?: string | undefined;
}

const retentionDaysDefault = 400;
const removedAtOnceMax = 10_000;

export class AuditTrail {
  readonly #orm: Orm;

  constructor(orm: Orm) {
    this.#orm = orm;
  }

  /** An entry that is stored already gets its outcome, once. */
  async write(written: AuditEntry[]): Promise<void> {
    await this.#orm
      .insert(entries)
      .values(written)
      .onConflictDoUpdate({
        target: entries.id,
        set: {
          endedAt: sql`excluded.ended_at`,
          outcome: sql`excluded.outcome`,
          detail: sql`excluded.detail`,
        },
        setWhere: eq(entries.outcome, "started"),
      });
  }

  /** The latest first, beginning after the entry `last`. */
  list(filter: AuditFilter, limit: number, last?: AuditEntry): Promise<AuditEntry[]> {
    const { since, until, user, method, outcome, database, traceId } = filter;
    return this.#orm
      .select()
      .from(entries)
      .where(
        and(
          since && gte(entries.time, since),
          until && lt(entries.time, until),
          user ? eq(entries.user, user) : undefined,
          method ? sql`strpos(lower(${entries.method}), lower(${method})) > 0` : undefined,
          outcome && eq(entries.outcome, outcome),
          database ? eq(entries.database, database) : undefined,
          traceId ? eq(entries.traceId, traceId) : undefined,
          last &&
            sql`(${entries.time}, ${entries.id}) < (${last.time.toISOString()}::timestamptz, ${last.id}::uuid)`,
        ),
      )
      .orderBy(desc(entries.time), desc(entries.id))
      .limit(limit);
  }

  async retentionDays(): Promise<number> {
    return (await this.#orm.select().from(accessState))[0]?.auditDays ?? retentionDaysDefault;
  }

  async setRetentionDays(auditDays: number): Promise<void> {
    await this.#orm
      .insert(accessState)
      .values({ auditDays })
      .onConflictDoUpdate({ target: accessState.only, set: { auditDays } });
  }

  /** Removes what is older than the retention, in short transactions. */
  async removeExpired(): Promise<void> {
    const expired = this.#orm
      .select({ id: entries.id })
      .from(entries)
      .where(lt(entries.time, sql`now() - make_interval(days => ${await this.retentionDays()})`))
      .limit(removedAtOnceMax);
    for (let removed = removedAtOnceMax; removed === removedAtOnceMax; )
      removed = (await this.#orm.delete(entries).where(inArray(entries.id, expired))).count;
  }
}
