import { bigint, integer, primaryKey, text, timestamp } from "drizzle-orm/pg-core";
import { inverta } from "./columns.ts";
import { databases } from "./databases.ts";

/** Whoever will come back for more of a log. Retention keeps what they need. */
export const logReaders = inverta.table(
  "log_readers",
  {
    database: integer("database")
      .notNull()
      .references(() => databases.number),
    kind: text("kind", { enum: ["subscription", "target", "extract", "profile", "save"] }).notNull(),
    name: text("name").notNull(),
    /** It needs the entries after this one. */
    position: bigint("position", { mode: "number" }).notNull(),
    /** It needs the large objects that were released after this position, as its retained events refer to them. */
    objectsPosition: bigint("objects_position", { mode: "number" }),
    movedAt: timestamp("moved_at", { withTimezone: true }).notNull().defaultNow(),
    /** Why retention no longer waits for it. */
    givenUp: text("given_up"),
  },
  (table) => [primaryKey({ columns: [table.database, table.kind, table.name] })],
);
