import { bigint, integer, jsonb, text, timestamp, unique, uuid } from "drizzle-orm/pg-core";
import { inverta } from "./columns.ts";
import { databases } from "./databases.ts";

/** A run whose output is complete, and may or may not have been published. */
export interface PreparedRun {
  untilPosition: number;
  draft: string;
  output: string;
  checksum: string;
}

/** Where the next extract under a name starts: what ADACDC keeps in its transaction file. */
export const extractPositions = inverta.table(
  "extract_positions",
  {
    id: uuid("id").primaryKey().defaultRandom(),
    database: integer("database")
      .notNull()
      .references(() => databases.number),
    name: text("name").notNull(),
    /** Rises with every reset and settled run, so that a run can tell that it was overtaken. */
    revision: integer("revision").notNull().default(1),
    /** Empty for all. */
    files: jsonb("files").$type<number[]>().notNull(),
    history: text("history").notNull(),
    position: bigint("position", { mode: "number" }).notNull(),
    lastRunAt: timestamp("last_run_at", { withTimezone: true }),
    prepared: jsonb("prepared").$type<PreparedRun>(),
  },
  (table) => [unique().on(table.database, table.name)],
);
