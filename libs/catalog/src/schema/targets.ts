import { bigint, boolean, integer, jsonb, text, timestamp, uuid } from "drizzle-orm/pg-core";
import { inverta } from "./columns.ts";
import { databases } from "./databases.ts";

export interface Flattening {
  file: number;
  /** The short name of an MU field or a periodic group. */
  field: string;
  count: number;
}

export interface TargetFileStatus {
  file: number;
  tables: string[];
  deleted: boolean;
}

/** SQL tables that are kept in step with files. The position that counts is stored beside those tables. */
export const targets = inverta.table("targets", {
  /** Marks the tables that it created. */
  id: uuid("id").primaryKey().defaultRandom(),
  name: text("name").notNull().unique(),
  database: integer("database")
    .notNull()
    .references(() => databases.number),
  files: integer("files").array().notNull(),
  /** Its password is encrypted, by the cdc service. */
  url: text("url").notNull(),
  schema: text("schema").notNull(),
  flatten: jsonb("flatten").$type<Flattening[]>().notNull(),
  valueBytesMax: integer("value_bytes_max").notNull(),
  paused: boolean("paused").notNull().default(false),
  /** Counts the reloads asked for. The tables note the count that they were loaded under. */
  reloads: integer("reloads").notNull().default(0),
  /** Copies for the status of a target that is paused or out of reach. */
  position: bigint("position", { mode: "number" }),
  fileStatus: jsonb("file_status").$type<TargetFileStatus[]>().notNull().default([]),
  createdAt: timestamp("created_at", { withTimezone: true }).notNull().defaultNow(),
});
