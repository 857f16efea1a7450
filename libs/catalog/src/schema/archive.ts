import { bigint, boolean, integer, primaryKey, text, timestamp, uuid } from "drizzle-orm/pg-core";
import { inverta } from "./columns.ts";
import { databases } from "./databases.ts";

/** One row. The archive holds the same ID, which shows that the two belong together. */
export const archive = inverta.table("archive", {
  singleton: boolean("singleton").primaryKey().default(true),
  id: uuid("id").notNull().defaultRandom(),
});

/** A row is added only once its segment is durable in the archive. */
export const segments = inverta.table(
  "segments",
  {
    database: integer("database")
      .notNull()
      .references(() => databases.number),
    history: uuid("history").notNull(),
    firstPosition: bigint("first_position", { mode: "number" }).notNull(),
    lastPosition: bigint("last_position", { mode: "number" }).notNull(),
    firstTime: timestamp("first_time", { withTimezone: true }).notNull(),
    lastTime: timestamp("last_time", { withTimezone: true }).notNull(),
    name: text("name").notNull().unique(),
    storedBytes: bigint("stored_bytes", { mode: "number" }).notNull(),
    checksum: text("checksum").notNull(),
  },
  (table) => [primaryKey({ columns: [table.database, table.history, table.lastPosition] })],
);
