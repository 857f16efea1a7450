import { bigint, integer, text, timestamp, uuid } from "drizzle-orm/pg-core";
import { inverta } from "./columns.ts";

export const databases = inverta.table("databases", {
  number: integer("number").primaryKey(),
  name: text("name").notNull(),
  edition: text("edition", { enum: ["open", "mainframe"] }).notNull(),
  /** Positions mean something only within one history. */
  history: uuid("history").notNull().defaultRandom(),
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
});

/** Says which nucleus may write. It is apart from the lease because writers lock it, and renewals must not wait. */
export const epochs = inverta.table("epochs", {
  database: integer("database")
    .primaryKey()
    .references(() => databases.number),
  epoch: bigint("epoch", { mode: "number" }).notNull().default(0),
  holder: text("holder"),
});
