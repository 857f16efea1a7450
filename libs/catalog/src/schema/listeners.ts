import { boolean, integer, text } from "drizzle-orm/pg-core";
import { inverta } from "./columns.ts";

/** The ADATCP ports that every gateway opens. */
export const listeners = inverta.table("listeners", {
  port: integer("port").primaryKey(),
  host: text("host").notNull(),
  /** 0 lets each call name its own. No reference, since a port may wait for its database. */
  database: integer("database").notNull(),
  /** Empty if client certificates decide. */
  role: text("role").notNull(),
  tls: boolean("tls").notNull(),
});
