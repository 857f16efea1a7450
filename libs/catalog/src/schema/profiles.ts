import { sql } from "drizzle-orm";
import {
  bigint,
  boolean,
  index,
  integer,
  jsonb,
  text,
  timestamp,
  uniqueIndex,
  uuid,
} from "drizzle-orm/pg-core";
import { inverta } from "./columns.ts";
import { databases } from "./databases.ts";

/** The saved options of post-processing, each with the place in the log where its next run starts. */
export const profiles = inverta.table("profiles", {
  name: text("name").primaryKey(),
  /** An inverta.postprocess.v1.Profile in protobuf's JSON form. */
  definition: text("definition").notNull(),
  /** Null for the default profile, which has no files and so no place in a log. */
  database: integer("database").references(() => databases.number),
  history: text("history").notNull(),
  position: bigint("position", { mode: "number" }).notNull(),
  /** Null without a schedule. */
  nextRunAt: timestamp("next_run_at", { withTimezone: true }),
});

export const profileRuns = inverta.table(
  "profile_runs",
  {
    /** Never given twice, so that it can name the run's folder. */
    number: bigint("number", { mode: "number" }).primaryKey().generatedAlwaysAsIdentity(),
    /** Chosen by the process that runs it, which so knows its own. */
    id: uuid("id").notNull().unique(),
    profile: text("profile")
      .notNull()
      .references(() => profiles.name, { onDelete: "cascade" }),
    scheduled: boolean("scheduled").notNull(),
    state: text("state", { enum: ["running", "finished", "failed"] }).notNull(),
    startedAt: timestamp("started_at", { withTimezone: true }).notNull().defaultNow(),
    endedAt: timestamp("ended_at", { withTimezone: true }),
    /** Why it failed. */
    problem: text("problem"),
    /** An inverta.postprocess.v1.RunSummary in protobuf's JSON form. */
    summary: jsonb("summary"),
    /** Its draft folder has been renamed if it finished, and otherwise removed. */
    settled: boolean("settled").notNull().default(false),
    announced: boolean("announced").notNull().default(false),
  },
  (table) => [
    index("profile_runs_by_profile").on(table.profile, table.number),
    uniqueIndex("profile_runs_one_running").on(table.profile).where(sql`${table.state} = 'running'`),
  ],
);
