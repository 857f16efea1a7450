import { bigint, integer, jsonb, primaryKey, text, timestamp } from "drizzle-orm/pg-core";
import { inverta } from "./columns.ts";
import { databases } from "./databases.ts";

/** See inverta.catalog.v1.FileParameters. What is left out is off. */
export interface FileParameters {
  isnReuse?: boolean;
  programRefresh?: boolean;
  systemFieldValuesMax?: number;
  couplings?: { descriptor: string; otherFile: number; otherDescriptor: string }[];
  readOnly?: boolean;
  replicationUpdatesOnly?: boolean;
  minIsn?: number;
  maxIsn?: number;
  isnSize?: number;
  recordBytesMax?: number;
  ownerIdLength?: number;
  expandedAnchor?: number;
  cipherCheck?: string;
  ownerField?: string;
  cipherField?: string;
  protection?: (Levels & { fields: (Levels & { name: string })[] }) | undefined;
}

interface Levels {
  readLevel: number;
  updateLevel: number;
}

/** Each file as of the flush position. */
export const files = inverta.table(
  "files",
  {
    database: integer("database")
      .notNull()
      .references(() => databases.number),
    file: integer("file").notNull(),
    fdtVersion: integer("fdt_version").notNull(),
    generation: bigint("generation", { mode: "number" }).notNull(),
    topIsn: bigint("top_isn", { mode: "number" }).notNull(),
    parameters: jsonb("parameters").$type<FileParameters>().notNull().default({}),
  },
  (table) => [primaryKey({ columns: [table.database, table.file] })],
);

/** Every definition a file ever had, because old images decode only with the version that wrote them. */
export const fdtVersions = inverta.table(
  "fdt_versions",
  {
    database: integer("database")
      .notNull()
      .references(() => databases.number),
    file: integer("file").notNull(),
    version: integer("version").notNull(),
    name: text("name").notNull(),
    fdt: text("fdt").notNull(),
    ddm: text("ddm").notNull().default(""),
    codePage: integer("code_page").notNull(),
    /** The log entry that introduced it. */
    position: bigint("position", { mode: "number" }).notNull(),
    createdAt: timestamp("created_at", { withTimezone: true }).notNull(),
  },
  (table) => [primaryKey({ columns: [table.database, table.file, table.version] })],
);

/** What has happened to each file as a whole. Unlike the log, it is kept for good. */
export const fileEvents = inverta.table(
  "file_events",
  {
    database: integer("database")
      .notNull()
      .references(() => databases.number, { onDelete: "cascade" }),
    /** Positions are used again after a restore. */
    history: text("history").notNull(),
    position: bigint("position", { mode: "number" }).notNull(),
    file: integer("file").notNull(),
    version: integer("version").notNull(),
    time: timestamp("time", { withTimezone: true }).notNull(),
    detail: text("detail").notNull(),
    user: text("user_name").notNull(),
  },
  (table) => [primaryKey({ columns: [table.database, table.history, table.file, table.position] })],
);

/** Every set of tables that exists or is being built. One that no file uses is dropped by its nucleus. */
export const generations = inverta.table("generations", {
  id: bigint("id", { mode: "number" }).primaryKey().generatedAlwaysAsIdentity(),
  database: integer("database")
    .notNull()
    .references(() => databases.number),
});
