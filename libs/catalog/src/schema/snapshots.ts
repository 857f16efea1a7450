import { bigint, boolean, index, integer, primaryKey, text, timestamp } from "drizzle-orm/pg-core";
import { inverta } from "./columns.ts";

const count = <Name extends string>(name: Name) => bigint(name, { mode: "number" }).notNull();

/** The sizes of files over time. They outlive their file, until their retention ends. */
export const fileSnapshots = inverta.table(
  "file_snapshots",
  {
    database: integer("database").notNull(),
    file: integer("file").notNull(),
    time: timestamp("time", { withTimezone: true }).notNull(),
    name: text("name").notNull(),
    /** With the FDT version, it tells whether two snapshots are of the same contents. */
    generation: count("generation"),
    fdtVersion: integer("fdt_version").notNull(),
    topIsn: count("top_isn"),
    records: count("records"),
    recordsEstimated: boolean("records_estimated").notNull(),
    recordBytes: count("record_bytes"),
    indexBytes: count("index_bytes"),
    lobBytes: count("lob_bytes"),
    lobBytesEstimated: boolean("lob_bytes_estimated").notNull(),
  },
  (table) => [
    primaryKey({ columns: [table.database, table.file, table.time] }),
    index("file_snapshots_by_time").on(table.time),
  ],
);

/** The use of a nucleus's queues and pools over time. */
export const poolSnapshots = inverta.table(
  "pool_snapshots",
  {
    database: integer("database").notNull(),
    pool: text("pool").notNull(),
    time: timestamp("time", { withTimezone: true }).notNull(),
    entries: count("entries"),
    /** The most entries seen since the snapshot before. */
    high: count("high"),
    capacity: count("capacity"),
  },
  (table) => [
    primaryKey({ columns: [table.database, table.pool, table.time] }),
    index("pool_snapshots_by_time").on(table.time),
  ],
);
