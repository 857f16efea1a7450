import { bigint, boolean, integer, primaryKey, text } from "drizzle-orm/pg-core";
import { bytea, inverta } from "./columns.ts";
import { databases } from "./databases.ts";

// These tables are declared here so that one series of migrations covers everything. libs/store reads and
// writes them.

/** One row for each append. It has no foreign key, which would cost every commit another row lock. */
export const activeLog = inverta.table(
  "active_log",
  {
    database: integer("database").notNull(),
    firstPosition: bigint("first_position", { mode: "number" }).notNull(),
    lastPosition: bigint("last_position", { mode: "number" }).notNull(),
    /** An inverta.plog.v1.LogBlock. */
    block: bytea("block").notNull(),
  },
  (table) => [primaryKey({ columns: [table.database, table.lastPosition] })],
);

/** The log position whose state the tables hold. */
export const flushPositions = inverta.table("flush_positions", {
  database: integer("database")
    .primaryKey()
    .references(() => databases.number),
  position: bigint("position", { mode: "number" }).notNull().default(0),
});

/** What outlives the sessions of a user ID (ETID). */
export const userData = inverta.table(
  "user_data",
  {
    database: integer("database")
      .notNull()
      .references(() => databases.number),
    userId: text("user_id").notNull(),
    sequence: bigint("sequence", { mode: "number" }).notNull(),
    closed: boolean("closed").notNull(),
    etData: bytea("et_data"),
  },
  (table) => [primaryKey({ columns: [table.database, table.userId] })],
);
