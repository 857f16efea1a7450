import type { ComparisonSummary, RecordDifference, TableDifference } from "@inverta/api/cdc/v1/target";
import { note, print, printJson, write } from "../output.ts";
import { counted } from "../progress.ts";
import { find, type TargetOptions } from "./client.ts";

/** By the numbers of DifferenceKind, whose module is slow to load. */
const kinds = ["unknown", "missing", "surplus", "changed"] as const;

/** A line for each ISN that differs, then the summary. */
export async function compare(name: string, { db, json }: TargetOptions): Promise<void> {
  const { client } = await find(name, db);
  for await (const { differences, summary } of client.compareTarget({ name })) {
    await write(
      differences.map((each) => `${json ? differenceJson(each) : differenceText(each)}\n`).join(""),
    );
    if (summary) return conclude(name, summary, json);
  }
  throw new Error("cdc ended the comparison without a result");
}

function conclude(name: string, summary: ComparisonSummary, json: boolean): void {
  const { position, lag, records, rows, differences, deletedFiles } = summary;
  const equal = differences === 0n && deletedFiles.length === 0;
  if (json) {
    const counts = {
      lag: Number(lag),
      records: Number(records),
      rows: Number(rows),
      differences: Number(differences),
    };
    printJson({ name, equal, position: String(position), ...counts, deletedFiles });
  } else if (equal) {
    const size = `${counted(records, "record")} in ${counted(rows, "row")}`;
    print(`Target ${name} equals its source at position ${position}: ${size}.`);
  }
  if (lag > 0) note(`The target is not running, and its lag is ${lag}.`);
  const deleted = `file ${deletedFiles.join(", ")} is deleted, so its tables could not be compared`;
  if (!equal && differences === 0n) throw new Error(`target ${name} is not proved equal: ${deleted}`);
  if (deletedFiles.length > 0) note(`Besides, ${deleted}.`);
  if (!equal)
    throw new Error(
      `target ${name} differs from its source at position ${position} in ${counted(differences, "ISN")}`,
    );
}

function differenceJson({ file, isn, kind, tables }: RecordDifference): string {
  return JSON.stringify({
    file,
    isn: Number.isSafeInteger(Number(isn)) ? Number(isn) : String(isn),
    kind: kinds[kind],
    tables: tables.map(({ table, missingRows, surplusRows, columns }) => ({
      table,
      missingRows,
      surplusRows,
      columns,
    })),
  });
}

function differenceText({ file, isn, kind, tables }: RecordDifference): string {
  return `file ${file} ISN ${isn} ${kinds[kind]}: ${tables.map(tableText).join("; ")}`;
}

function tableText({ table, missingRows, surplusRows, columns }: TableDifference): string {
  const faults = [...columns];
  if (missingRows > 0) faults.push(`${counted(missingRows, "row")} missing`);
  if (surplusRows > 0) faults.push(`${counted(surplusRows, "row")} too many`);
  return `${table} (${faults.join(", ")})`;
}
