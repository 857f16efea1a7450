import { asc, eq, sql } from "drizzle-orm";
import type { Orm } from "./orm.ts";
import type { Occurrence } from "./report-history.ts";
import { reportCheckpoints, reportDefinitions, reportHistory } from "./schema/reports.ts";

export type CheckpointPart = typeof reportCheckpoints.$inferSelect;

export interface ReportCheckpoint {
  /** A part 0 replaces all parts of its subject. */
  parts: CheckpointPart[];
  removedSubjects: string[];
  occurrences: Occurrence[];
}

/** Review's saved definitions and running reports. */
export class ReportRepository {
  readonly #orm: Orm;

  constructor(orm: Orm) {
    this.#orm = orm;
  }

  definitions(): Promise<{ key: string; definition: string }[]> {
    return this.#orm.select().from(reportDefinitions).orderBy(asc(reportDefinitions.key));
  }

  async saveDefinition(key: string, definition: string): Promise<void> {
    await this.#orm
      .insert(reportDefinitions)
      .values({ key, definition })
      .onConflictDoUpdate({ target: reportDefinitions.key, set: { definition } });
  }

  async removeDefinition(key: string): Promise<void> {
    await this.#orm.delete(reportDefinitions).where(eq(reportDefinitions.key, key));
  }

  /** The parts of each subject in order. */
  parts(): Promise<CheckpointPart[]> {
    const { subject, part } = reportCheckpoints;
    return this.#orm.select().from(reportCheckpoints).orderBy(asc(subject), asc(part));
  }

  /** In one transaction, so that rows are never both in a running report and in its history. */
  write({ parts, removedSubjects, occurrences }: ReportCheckpoint): Promise<void> {
    const replaced = parts.filter(({ part }) => part === 0).map(({ subject }) => subject);
    return this.#orm.transaction(async (transaction) => {
      // A write that was given up for lost may still be committing.
      await transaction.execute(sql`select pg_advisory_xact_lock(hashtext('inverta report checkpoints'))`);
      for (const subject of [...removedSubjects, ...replaced]) {
        await transaction.delete(reportCheckpoints).where(eq(reportCheckpoints.subject, subject));
      }
      for (const part of parts) await transaction.insert(reportCheckpoints).values(part);
      for (const occurrence of occurrences) {
        await transaction.insert(reportHistory).values(occurrence).onConflictDoNothing();
      }
    });
  }
}
