import { bigint, boolean, index, integer, jsonb, text, timestamp, uuid } from "drizzle-orm/pg-core";
import { inverta } from "./columns.ts";
import { databases } from "./databases.ts";

/** The catalogue of saves. A row is added only once its save is durable. */
export const saves = inverta.table(
  "saves",
  {
    id: uuid("id").primaryKey(),
    /** No reference, since a save outlives its database. */
    database: integer("database").notNull(),
    history: uuid("history").notNull(),
    position: bigint("position", { mode: "number" }).notNull(),
    /** For an incremental save: it holds what changed after this position. */
    basePosition: bigint("base_position", { mode: "number" }),
    /** It holds chosen files, and not the whole database. */
    partial: boolean("partial").notNull(),
    files: jsonb("files").$type<number[]>().notNull(),
    time: timestamp("time", { withTimezone: true }).notNull(),
    bytes: bigint("bytes", { mode: "number" }).notNull(),
    /** Whether `location` is a name in the service's folder, and not a path on a client's machine. */
    inFolder: boolean("in_folder").notNull(),
    location: text("location").notNull(),
  },
  (table) => [index("saves_by_database").on(table.database, table.time)],
);

export const saveSchedules = inverta.table("save_schedules", {
  database: integer("database")
    .primaryKey()
    .references(() => databases.number),
  cron: text("cron").notNull(),
  timeZone: text("time_zone").notNull(),
  /** How many incremental saves follow each full one. */
  increments: integer("increments").notNull(),
  /** How many full saves stay in the folder, with their increments. */
  keep: integer("keep").notNull(),
  nextRunAt: timestamp("next_run_at", { withTimezone: true }),
  /** Why the last run failed. */
  problem: text("problem").notNull().default(""),
});
