import { sql } from "drizzle-orm";
import { bigint, boolean, integer, text, timestamp, uniqueIndex, uuid } from "drizzle-orm/pg-core";
import { inverta } from "./columns.ts";
import { databases } from "./databases.ts";

export const subscriptions = inverta.table(
  "subscriptions",
  {
    /** Tells a subscription from an earlier one of the same name. */
    id: uuid("id").primaryKey().defaultRandom(),
    name: text("name").notNull(),
    database: integer("database")
      .notNull()
      .references(() => databases.number),
    files: integer("files").array().notNull(),
    history: uuid("history").notNull(),
    startPosition: bigint("start_position", { mode: "number" }).notNull(),
    /** The checkpoint: JetStream has confirmed every change up to this position… */
    position: bigint("position", { mode: "number" }).notNull(),
    /** …and the stream's last sequence was then this. */
    sequence: bigint("sequence", { mode: "number" }).notNull().default(0),
    streamCreated: boolean("stream_created").notNull().default(false),
    warning: text("warning"),
    createdAt: timestamp("created_at", { withTimezone: true }).notNull().defaultNow(),
  },
  // NATS keeps each stream in a folder of its name, and some file systems ignore case.
  (table) => [uniqueIndex("subscriptions_name").on(sql`lower(${table.name})`)],
);
