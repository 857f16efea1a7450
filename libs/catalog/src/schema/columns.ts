import { customType, pgSchema } from "drizzle-orm/pg-core";

export const inverta = pgSchema("inverta");

/** Holds the record tables and inverted lists, which come and go with files and so have no migrations. */
export const invertaData = pgSchema("inverta_data");

export const bytea = customType<{ data: Buffer }>({ dataType: () => "bytea" });
