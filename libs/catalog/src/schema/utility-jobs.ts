import { bigint, integer, jsonb, text, timestamp } from "drizzle-orm/pg-core";
import { inverta } from "./columns.ts";

export const utilityJobs = inverta.table("utility_jobs", {
  id: bigint("id", { mode: "number" }).primaryKey().generatedAlwaysAsIdentity(),
  kind: text("kind").notNull(),
  /** No reference, since a restore's job is older than its database. */
  database: integer("database").notNull(),
  files: jsonb("files").$type<number[]>().notNull(),
  user: text("user").notNull(),
  state: text("state", { enum: ["running", "finished", "failed", "cancelled", "interrupted"] }).notNull(),
  startedAt: timestamp("started_at", { withTimezone: true }).notNull().defaultNow(),
  endedAt: timestamp("ended_at", { withTimezone: true }),
  conditionCode: integer("condition_code").notNull().default(0),
  problem: text("problem").notNull().default(""),
  /** JSON as text, because jsonb refuses the NUL that a quoted value may hold. */
  report: text("report").notNull().default("[]"),
  result: text("result").notNull().default("{}"),
  /** What a restart needs to clean up after the job. Null once that is done, or if nothing is needed. */
  leftovers: jsonb("leftovers"),
});
