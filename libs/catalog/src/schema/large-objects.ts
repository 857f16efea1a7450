import { sql } from "drizzle-orm";
import { bigint, boolean, index, integer, primaryKey, text } from "drizzle-orm/pg-core";
import { bytea, inverta } from "./columns.ts";
import { databases } from "./databases.ts";

/** An LB value that is too long for its record. libs/store reads and writes these tables. */
export const largeObjects = inverta.table(
  "large_objects",
  {
    id: text("id").primaryKey(),
    database: integer("database")
      .notNull()
      .references(() => databases.number),
    file: integer("file").notNull(),
    /** The generation that a utility wrote it for; null if a call did. */
    generation: bigint("generation", { mode: "number" }),
    /** The flush has met a log entry that makes it part of the file. */
    logged: boolean("logged").notNull().default(false),
    /** From this log position on no record refers to it, though older entries do. */
    releasedPosition: bigint("released_position", { mode: "number" }),
  },
  (table) => [
    index("large_objects_of_file").on(table.database, table.file),
    index("large_objects_not_logged").on(table.database).where(sql`not logged`),
    index("large_objects_released")
      .on(table.database, table.releasedPosition)
      .where(sql`released_position is not null`),
  ],
);

export const chunks = inverta.table(
  "chunks",
  {
    object: text("object")
      .notNull()
      .references(() => largeObjects.id, { onDelete: "cascade" }),
    number: integer("number").notNull(),
    start: integer("start").notNull(),
    /** Tells a backed-out chunk from the one that later takes its number. */
    written: bigint("written", { mode: "number" }).notNull().generatedAlwaysAsIdentity(),
    bytes: bytea("bytes").notNull(),
  },
  (table) => [
    primaryKey({ columns: [table.object, table.number] }),
    index("chunks_by_start").on(table.object, table.start),
  ],
);
