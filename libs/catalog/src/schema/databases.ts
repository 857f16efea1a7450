import { bigint, integer, jsonb, text, timestamp, uuid } from "drizzle-orm/pg-core";
import { inverta } from "./columns.ts";

/** Where a restore began a history. */
export interface HistoryOrigin {
  database: number;
  history: string;
  /** The last entry that the two histories share. */
  position: number;
  timeMs: number;
  /** No file was left out, so at that position the two databases were the same. */
  whole: boolean;
}

/** One that a restore is still building has a negative number. */
export const databases = inverta.table("databases", {
  number: integer("number").primaryKey(),
  name: text("name").notNull(),
  edition: text("edition", { enum: ["open", "mainframe"] }).notNull(),
  /** Positions mean something only within one history. */
  history: uuid("history").notNull().defaultRandom(),
  origin: jsonb("origin").$type<HistoryOrigin>(),
  createdAt: timestamp("created_at", { withTimezone: true }).notNull().defaultNow(),
});

/** Says which nucleus may answer calls, and until when. */
export const leases = inverta.table("leases", {
  database: integer("database")
    .primaryKey()
    .references(() => databases.number),
  holder: text("holder"),
  callAddress: text("call_address"),
  managementAddress: text("management_address"),
  expiresAt: timestamp("expires_at", { withTimezone: true }).notNull().defaultNow(),
  /** A utility that needs the database without a nucleus. Until the time is up, no other may have the lease. */
  reservedBy: text("reserved_by"),
  reservedUntil: timestamp("reserved_until", { withTimezone: true }).notNull().defaultNow(),
});

/** Says which nucleus may write. It is apart from the lease because writers lock it, and renewals must not wait. */
export const epochs = inverta.table("epochs", {
  database: integer("database")
    .primaryKey()
    .references(() => databases.number),
  epoch: bigint("epoch", { mode: "number" }).notNull().default(0),
  holder: text("holder"),
});
