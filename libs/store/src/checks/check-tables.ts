import type { Catalog } from "@inverta/catalog";
import { invertedListTable, recordTable } from "../generations.ts";
import { type CheckedFile, isnCondition, rowsOf } from "./checked-file.ts";
import type { Finding } from "./finding.ts";

/** Whether a file's tables are gone, although the catalog still names their generation. */
export async function lacksTables({ sql }: Catalog, generation: number): Promise<boolean> {
  const [row] = await sql<{ gone: boolean }[]>`
    select to_regclass(${recordTable(generation)}) is null or to_regclass(${invertedListTable(generation)}) is null as gone`;
  if (!row?.gone) return false;
  // Asked second, since a switch may have dropped them just now.
  return (await sql`select from inverta.files where generation = ${generation}`).length > 0;
}

/** Counts the records in the table itself, and checks that its key, the address converter, leads to as many. */
export async function checkTables(file: CheckedFile): Promise<{ records: number; findings: Finding[] }> {
  const { generation } = file;
  const details: string[] = [];
  const tables = { "record table": recordTable(generation), "inverted list": invertedListTable(generation) };
  for (const [label, table] of Object.entries(tables)) {
    const keys = await rowsOf(
      file,
      `select 1 from pg_index where indrelid = '${table}'::regclass and indisprimary and indisvalid`,
    );
    if (keys.length === 0) details.push(`the ${label} has no valid primary key`);
  }
  const count = async (byKey: boolean): Promise<number> => {
    await rowsOf(file, `set local enable_seqscan = ${!byKey}; set local enable_indexscan = ${byKey}`);
    const text = `select count(isn) from ${recordTable(generation)} where ${isnCondition(file)}`;
    return Number((await rowsOf<[string]>(file, text))[0]?.[0]);
  };
  const [stored, addressed] = [await count(false), await count(true)];
  await rowsOf(file, "set local enable_seqscan = on");
  if (stored !== addressed) details.push(`${stored} records are stored, and ${addressed} are found by ISN`);
  return { records: stored, findings: details.map((detail) => ({ kind: "damaged-table", detail })) };
}
