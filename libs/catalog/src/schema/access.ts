import { sql } from "drizzle-orm";
import { boolean, index, integer, jsonb, text, timestamp, uniqueIndex, uuid } from "drizzle-orm/pg-core";
import { inverta } from "./columns.ts";

/** One right. Without a file it is had on all files of the database, and without a database on all. */
export interface Grant {
  right: "read" | "hold" | "update" | "operate" | "administer";
  database?: number;
  file?: number;
}

/** The roles that users have defined. The built-in ones are not stored. */
export const roles = inverta.table("roles", {
  name: text("name").primaryKey(),
  grants: jsonb("grants").$type<Grant[]>().notNull(),
});

export const tokens = inverta.table(
  "tokens",
  {
    id: uuid("id").primaryKey().defaultRandom(),
    name: text("name").notNull(),
    /** SHA-256 of the secret, in hexadecimal. Null if a certificate stands for the token. */
    hash: text("hash"),
    certificateName: text("certificate_name"),
    roles: text("roles").array().notNull(),
    createdAt: timestamp("created_at", { withTimezone: true }).notNull().defaultNow(),
    createdBy: text("created_by").notNull(),
    expiresAt: timestamp("expires_at", { withTimezone: true }),
    revokedAt: timestamp("revoked_at", { withTimezone: true }),
  },
  (table) => [
    uniqueIndex("tokens_by_name").on(table.name).where(sql`revoked_at is null`),
    uniqueIndex("tokens_by_certificate").on(table.certificateName).where(sql`revoked_at is null`),
  ],
);

/** At most one row. */
export const accessState = inverta.table("access_state", {
  only: boolean("only").primaryKey().default(true),
  /** New with every change of a token or a role. It is random, so that a rebuilt catalog repeats none. */
  revision: uuid("revision").notNull().defaultRandom(),
  /** Null until it is set. */
  auditDays: integer("audit_days"),
});

export const auditEntries = inverta.table(
  "audit_entries",
  {
    id: uuid("id").primaryKey(),
    time: timestamp("time", { withTimezone: true, precision: 3 }).notNull(),
    endedAt: timestamp("ended_at", { withTimezone: true, precision: 3 }),
    /** The token's name; empty if the caller had no valid one. */
    user: text("user").notNull(),
    address: text("address").notNull(),
    service: text("service").notNull(),
    method: text("method").notNull(),
    database: integer("database"),
    /** JSON as text, because jsonb refuses a NUL. */
    request: text("request").notNull(),
    outcome: text("outcome", { enum: ["started", "done", "failed", "refused"] }).notNull(),
    detail: text("detail").notNull(),
    traceId: text("trace_id").notNull(),
  },
  (table) => [index("audit_entries_by_time").on(table.time, table.id)],
);
