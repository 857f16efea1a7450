import { bigint, boolean, index, integer, primaryKey, text, timestamp, uuid } from "drizzle-orm/pg-core";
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
    /** The latest commit time in it, which is the last unless a clock was set back. */
    lastTime: timestamp("last_time", { withTimezone: true }).notNull(),
    name: text("name").notNull().unique(),
    storedBytes: bigint("stored_bytes", { mode: "number" }).notNull(),
    chunkBytes: bigint("chunk_bytes", { mode: "number" }).notNull().default(0),
    checksum: text("checksum").notNull(),
  },
  (table) => [primaryKey({ columns: [table.database, table.history, table.lastPosition] })],
);

/** The checkpoints in the archive's segments. They are added and removed with them. */
export const checkpoints = inverta.table(
  "checkpoints",
  {
    database: integer("database")
      .notNull()
      .references(() => databases.number),
    history: uuid("history").notNull(),
    position: bigint("position", { mode: "number" }).notNull(),
    timeMicros: bigint("time_micros", { mode: "bigint" }).notNull(),
    name: text("name").notNull(),
    /** The command that wrote it, or what happened to the file. */
    detail: text("detail").notNull(),
    /** 0 for a program's checkpoint. */
    file: integer("file").notNull(),
    userId: text("user_id").notNull(),
  },
  (table) => [
    primaryKey({ columns: [table.database, table.history, table.position] }),
    index("checkpoints_by_name").on(table.database, table.history, table.name, table.position),
  ],
);

/** A null limit does not apply, and without a row everything is kept. */
export const retentionPolicies = inverta.table("retention_policies", {
  database: integer("database")
    .primaryKey()
    .references(() => databases.number),
  keepSeconds: bigint("keep_seconds", { mode: "number" }),
  keepBytes: bigint("keep_bytes", { mode: "number" }),
  capSeconds: bigint("cap_seconds", { mode: "number" }),
  capBytes: bigint("cap_bytes", { mode: "number" }),
});

/** The start of a log that retention has cut off. Without a row the log is whole. */
export const droppedLog = inverta.table(
  "dropped_log",
  {
    database: integer("database")
      .notNull()
      .references(() => databases.number),
    history: uuid("history").notNull(),
    /** The last entry that is gone. */
    position: bigint("position", { mode: "number" }).notNull(),
    /** The latest commit time that is gone. */
    time: timestamp("time", { withTimezone: true }).notNull(),
    /** Up to here the files have left the archive too. */
    sweptPosition: bigint("swept_position", { mode: "number" }).notNull().default(0),
  },
  (table) => [primaryKey({ columns: [table.database, table.history] })],
);
