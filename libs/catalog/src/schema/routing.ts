import { sql } from "drizzle-orm";
import { boolean, integer, jsonb, primaryKey, text, timestamp, uniqueIndex } from "drizzle-orm/pg-core";
import { inverta } from "./columns.ts";

export type PartitionAccess = "full" | "read" | "none" | "only";

export interface Partition {
  /** From 1, in the order of the high values. ISNs carry it. */
  id: number;
  database: number;
  file: number;
  /** As it was given, and as a key of the inverted list in hexadecimal. Absent if there is no limit. */
  high?: { text: string; key: string };
  access: PartitionAccess;
  critical: boolean;
}

export interface Partitioning {
  /** Empty for a consolidation. */
  field: string;
  edition: "open" | "mainframe";
  /** The low bits of an ISN, which hold the partition's own. 32 makes the file extreme. */
  isnBits: number;
  /** The database that keeps ET data. It is the same for all files of a virtual database. */
  home: number;
  partitions: Partition[];
}

/** No references, since a partition may lie in an attached database. */
export const partitionedFiles = inverta.table(
  "partitioned_files",
  {
    database: integer("database").notNull(),
    file: integer("file").notNull(),
    partitioning: jsonb("partitioning").$type<Partitioning>().notNull(),
  },
  (table) => [primaryKey({ columns: [table.database, table.file] })],
);

export interface TranslationRule {
  page: string;
  /** Empty for every category. */
  category: string;
  database: number;
  /** 0 for all files, which then keep their numbers. */
  file: number;
  targetDatabase: number;
  targetFile: number;
  priority: number;
  mandatory: boolean;
  /** For each session. 0 is no limit. */
  commandsMax: number;
}

export const translationGenerations = inverta.table(
  "translation_generations",
  {
    generation: integer("generation").primaryKey(),
    rules: jsonb("rules").$type<TranslationRule[]>().notNull(),
    active: boolean("active").notNull().default(false),
    createdAt: timestamp("created_at", { withTimezone: true }).notNull().defaultNow(),
    createdBy: text("created_by").notNull(),
  },
  (table) => [uniqueIndex("one_active_generation").on(table.active).where(sql`active`)],
);

/** Databases whose nuclei have another PostgreSQL, and so another catalog. */
export const attachedDatabases = inverta.table("attached_databases", {
  number: integer("number").primaryKey(),
  /** Of its nucleus and standbys, for direct calls. */
  addresses: text("addresses").array().notNull(),
});

/** Each running gateway keeps its row from expiring. */
export const gateways = inverta.table("gateways", {
  /** Replicas behind a load balancer have the same. */
  callAddress: text("call_address").notNull(),
  managementAddress: text("management_address").primaryKey(),
  expiresAt: timestamp("expires_at", { withTimezone: true }).notNull(),
});

export interface RetryRule {
  response: number;
  /** Absent for any. */
  subcode?: number | undefined;
  count: number;
  delayMs: number;
  /** 0 for any. */
  database: number;
  file: number;
}

/** Numbers that are 0, and lists that are empty, set nothing. */
export interface ClientSettings {
  inactivitySeconds: number;
  transactionSeconds: number;
  retries: RetryRule[];
  category: string;
  pages: string[];
  captureResponses: number[];
  /** Every response but 0 and 3. */
  captureFailures: boolean;
}

export const clientProfiles = inverta.table("client_profiles", {
  /** A job name, which may have wildcards. */
  job: text("job").primaryKey(),
  settings: jsonb("settings").$type<ClientSettings>().notNull(),
});
