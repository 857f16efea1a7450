import { and, asc, count, eq, getTableColumns, gt, inArray, lt, max, min, type SQL, sql } from "drizzle-orm";
import type { Orm } from "./orm.ts";
import { reportHistory as history } from "./schema/reports.ts";
import type { TimeRange } from "./snapshots.ts";

export type Occurrence = typeof history.$inferSelect;
export type OccurrenceHead = Omit<Occurrence, "definition" | "state">;

/** The occurrences of a report that overlap the range. */
export interface HistorySelection extends TimeRange {
  key: string;
  database?: number | undefined;
  layout?: string | undefined;
}

/** The occurrences of one report, database and layout. */
export interface HistorySummary {
  name: string;
  database: number;
  layout: string;
  since: Date | null;
  until: Date | null;
  occurrences: number;
  bytes: number;
}

const { definition: _definition, state: _state, ...headColumns } = getTableColumns(history);
const bytesPerRead = 8 * 1024 * 1024;
const idsPerStatement = 1000;

/** Review's history. A running report adds to it through its checkpoint. */
export class ReportHistory {
  readonly #orm: Orm;

  constructor(orm: Orm) {
    this.#orm = orm;
  }

  summaries(): Promise<HistorySummary[]> {
    const { key, database, layout } = history;
    return this.#orm
      .select({
        name: sql<string>`max(${history.name})`,
        database,
        layout,
        since: min(history.since),
        until: max(history.until),
        occurrences: count(),
        bytes: sql`sum(octet_length(${history.state}))`.mapWith(Number),
      })
      .from(history)
      .groupBy(key, database, layout)
      .orderBy(asc(key), asc(database), min(history.since));
  }

  /** Oldest first. */
  heads(selection: HistorySelection, limit: number): Promise<(OccurrenceHead & { bytes: number })[]> {
    return this.#orm
      .select({ ...headColumns, bytes: sql`octet_length(${history.state})`.mapWith(Number) })
      .from(history)
      .where(selected(selection))
      .orderBy(asc(history.since), asc(history.until), asc(history.database))
      .limit(limit);
  }

  /** In the order given, a few at a time. One that has gone meanwhile is left out. */
  async *read(heads: readonly { id: string; bytes: number }[]): AsyncGenerator<Occurrence> {
    for (let next = 0; next < heads.length; ) {
      const ids: string[] = [];
      let bytes = 0;
      for (const head of heads.slice(next, next + idsPerStatement)) {
        if (bytes > bytesPerRead) break;
        ids.push(head.id);
        bytes += head.bytes;
      }
      next += ids.length;
      const rows = await this.#orm.select().from(history).where(inArray(history.id, ids));
      const byId = new Map(rows.map((row) => [row.id, row]));
      yield* ids.flatMap((id) => byId.get(id) ?? []);
    }
  }

  /** Runs `work` in one transaction that sees the history as it was at its start. */
  transaction<Result>(work: (history: ReportHistory) => Promise<Result>): Promise<Result> {
    return this.#orm.transaction((transaction) => work(new ReportHistory(transaction)), {
      isolationLevel: "repeatable read",
    });
  }

  /** For use in a transaction. */
  async replace(ids: readonly string[], merged: Occurrence): Promise<void> {
    for (let start = 0; start < ids.length; start += idsPerStatement) {
      await this.#orm.delete(history).where(inArray(history.id, ids.slice(start, start + idsPerStatement)));
    }
    await this.#orm.insert(history).values(merged);
  }

  /** Removes only occurrences that lie wholly in the range. Returns their number. */
  async remove({ from, to, ...selection }: HistorySelection): Promise<number> {
    const inside = and(
      from && gt(history.since, new Date(from.getTime() - 1)),
      // A day's range ends a millisecond before its last interval does.
      to && lt(history.until, new Date(to.getTime() + 2)),
    );
    return (await this.#orm.delete(history).where(and(selected(selection), inside))).count;
  }

  async removeBefore(time: Date): Promise<void> {
    await this.#orm.delete(history).where(lt(history.until, time));
  }
}

function selected({ key, database, layout, from, to }: HistorySelection): SQL | undefined {
  return and(
    eq(history.key, key),
    database ? eq(history.database, database) : undefined,
    layout ? eq(history.layout, layout) : undefined,
    from && gt(history.until, from),
    to && lt(history.since, to),
  );
}
