import { sql } from "drizzle-orm";
import { boolean, index, integer, primaryKey, text, timestamp, uuid } from "drizzle-orm/pg-core";
import { bytea, inverta } from "./columns.ts";
import { databases } from "./databases.ts";

export type Decision = "commit" | "back out";

/** What is prepared as of the flush position. libs/store reads and writes it. */
export const preparedTransactions = inverta.table(
  "prepared_transactions",
  {
    database: integer("database")
      .notNull()
      .references(() => databases.number),
    id: text("id").notNull(),
    /** An inverta.plog.v1.LogBlock of the one entry. */
    block: bytea("block").notNull(),
    /** The large objects that it made, which a restart must spare. */
    objects: text("objects").array().notNull(),
  },
  (table) => [primaryKey({ columns: [table.database, table.id] })],
);

/** Its one row tells this catalog's decisions from those of another platform that shares a nucleus. */
export const coordinator = inverta.table("coordinator", {
  isOnly: boolean("is_only").primaryKey().default(true),
  id: uuid("id").notNull().defaultRandom(),
});

/** The first row under an ID settles how that transaction ends. */
export const decisions = inverta.table(
  "decisions",
  {
    id: text("id").primaryKey(),
    decision: text("decision").$type<Decision>().notNull(),
    databases: integer("databases").array().notNull(),
    /** When the first phase began, by its gateway's clock. */
    startedAt: timestamp("started_at", { withTimezone: true }).notNull(),
    /** No database needs it any more. It stays only to answer the gateway that began it, which may be slow. */
    finished: boolean("finished").notNull(),
  },
  (table) => [index("decisions_finished").on(table.startedAt).where(sql`finished`)],
);

export const suspectTransactions = inverta.table("suspect_transactions", {
  id: text("id").primaryKey(),
  databases: integer("databases").array().notNull(),
  decision: text("decision").$type<Decision>().notNull(),
  cause: text("cause").notNull(),
  forcedBy: text("forced_by").notNull(),
  userId: text("user_id").notNull(),
  recordedAt: timestamp("recorded_at", { withTimezone: true }).notNull().defaultNow(),
});
