import { integer, jsonb, primaryKey, text } from "drizzle-orm/pg-core";
import { inverta } from "./columns.ts";
import { databases } from "./databases.ts";

function entries(name: string) {
  return inverta.table(
    name,
    {
      database: integer("database")
        .notNull()
        .references(() => databases.number, { onDelete: "cascade" }),
      kind: text("kind").notNull(),
      key: text("key").notNull(),
      value: jsonb("value").notNull(),
    },
    (table) => [primaryKey({ columns: [table.database, table.kind, table.key] })],
  );
}

/** Parameters, user profiles and passwords. They belong to the database, and go into its saves. */
export const databaseSettings = entries("database_settings");

/** File locks, and whether the nucleus was ended. A restored database starts without them. */
export const operatorStates = entries("operator_states");
