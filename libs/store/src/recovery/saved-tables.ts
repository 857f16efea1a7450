import type { SavedTable } from "@inverta/api/recovery/v1/save";
import { InputError, quoteInput } from "@inverta/encoding";
import type { TransactionSql } from "postgres";
import type { Queries } from "../generations.ts";
import type { NewFrame } from "./save-format.ts";

/**
 * The tables of the catalog that a save carries row for row, and that a restore replaces. Each has a `database`
 * column that is part of all its keys, and comes after the tables that it refers to.
 */
export const savedTables: readonly string[] = ["user_data", "database_settings"];

const rowsPerFrame = 500;

export async function* tableFrames(sql: TransactionSql, database: number): AsyncGenerator<NewFrame> {
  for (const name of savedTables) {
    const query = sql<[string][]>`
      select (to_jsonb(saved) - 'database')::text from inverta.${sql(name)} as saved where database = ${database}`;
    for await (const rows of query.values().cursor(rowsPerFrame)) {
      yield { case: "table", value: { name, rows: `[${rows.join()}]` } };
    }
  }
}

/** A column that is younger than the save gets its default. */
export async function restoreTable(
  sql: Queries,
  database: number,
  { name, rows }: SavedTable,
): Promise<void> {
  if (!savedTables.includes(name))
    throw new InputError(`the save has a table ${quoteInput(name)}, written by a newer Inverta`);
  const [first = {}] = JSON.parse(rows) as object[];
  const columns = sql(Object.keys(first));
  await sql`
    insert into inverta.${sql(name)} (database, ${columns})
    select ${database}::integer, ${columns} from jsonb_populate_recordset(null::inverta.${sql(name)}, ${rows}::text::jsonb)`;
}
