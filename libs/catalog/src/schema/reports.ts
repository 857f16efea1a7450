import { bigint, index, integer, primaryKey, text, timestamp, uuid } from "drizzle-orm/pg-core";
import { bytea, inverta } from "./columns.ts";

// A report's key is its name in lower case.

/** The reports that users have saved, and the supplied ones that they have edited. */
export const reportDefinitions = inverta.table("report_definitions", {
  key: text("key").primaryKey(),
  /** An inverta.review.v1.ReportDefinition in protobuf's JSON form. */
  definition: text("definition").notNull(),
});

/** What Review needs to carry on after a restart. Part 0 of a subject is whole; later ones hold changes. */
export const reportCheckpoints = inverta.table(
  "report_checkpoints",
  {
    subject: text("subject").notNull(),
    part: integer("part").notNull(),
    /** An inverta.review.v1.Checkpoint. */
    content: bytea("content").notNull(),
  },
  (table) => [primaryKey({ columns: [table.subject, table.part] })],
);

/** Each row is an occurrence: what one report counted for one database over one stretch of time. */
export const reportHistory = inverta.table(
  "report_history",
  {
    /** Chosen by the writer, so that a repeated write adds nothing. */
    id: uuid("id").primaryKey(),
    key: text("key").notNull(),
    name: text("name").notNull(),
    database: integer("database").notNull(),
    /** A digest of all that decides what a row means. Only occurrences that agree in it can be merged. */
    layout: text("layout").notNull(),
    since: timestamp("since", { withTimezone: true }).notNull(),
    until: timestamp("until", { withTimezone: true }).notNull(),
    rows: integer("rows").notNull(),
    commands: bigint("commands", { mode: "number" }).notNull(),
    /** As in `reportDefinitions`, when the report was started. */
    definition: text("definition").notNull(),
    /** An inverta.review.v1.ReportState. */
    state: bytea("state").notNull(),
  },
  (table) => [
    index("report_history_by_report").on(table.key, table.database, table.since),
    index("report_history_by_age").on(table.until),
  ],
);
