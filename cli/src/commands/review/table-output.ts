import type { ReportTable, Row } from "@inverta/api/review/v1/review";
import { type Command, Option } from "commander";
import { jsonOption } from "../../options.ts";
import { formatTable, isoTime, note, print, printJson } from "../../output.ts";

export interface TableFormat {
  readonly json?: boolean;
  readonly csv?: boolean;
}

/** Gives a `TableFormat`. */
export function addFormatOptions(command: Command): Command {
  return command.addOption(jsonOption()).addOption(new Option("--csv", "print CSV").conflicts("json"));
}

/** Prints the table, and on standard error what it lacks. JSON and CSV have no subtotals. */
export function printReportTable(table: ReportTable, format: TableFormat): void {
  if (format.json) printJson(tableJson(table));
  else print(format.csv ? tableCsv(table) : tableText(table));
  for (const warning of warningsOf(table)) note(warning);
}

export function warningsOf(table: ReportTable): string[] {
  const full = "The report is full (Entries, Max K or INVERTA_REPORT_BYTES_MAX).";
  return [
    table.droppedCommands > 0n &&
      `Commands missing because their events were dropped: ${table.droppedCommands}.`,
    table.overflowCommands > 0n && `${full} Commands left out: ${table.overflowCommands}.`,
    table.evictedRows > 0n &&
      `${full} Rows given up: ${table.evictedRows}. If such a row had more commands, it began again from zero.`,
  ].filter((warning) => warning !== false);
}

function valuesOf({ cells }: Row): (string | number | undefined)[] {
  return cells.map(({ value }) => value.value);
}

function plainRows({ rows }: ReportTable): Row[] {
  return rows.filter(({ subtotal }) => !subtotal);
}

export function tableJson(table: ReportTable): object {
  const named = (row: Row): object =>
    Object.fromEntries(valuesOf(row).map((value, at) => [table.columns[at]?.name, value]));
  return {
    report: table.name,
    db: table.database || null,
    from: isoTime(table.firstCommandTime),
    to: isoTime(table.lastCommandTime),
    droppedCommands: Number(table.droppedCommands),
    overflowCommands: Number(table.overflowCommands),
    evictedRows: Number(table.evictedRows),
    hiddenRows: Number(table.hiddenRows),
    rows: plainRows(table).map(named),
    total: table.total ? named(table.total) : null,
  };
}

/** Without what would drive a terminal, break a line or reverse the text after it. */
function inert(text: string): string {
  return text.replace(/[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu, "\uFFFD");
}

/** A spreadsheet would run text that begins like a formula; an apostrophe keeps it text. */
function csvText(text: string): string {
  const safe = inert(text).replace(/^(?=\s*[=+\-@])/, "'");
  return /[",;]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

export function tableCsv(table: ReportTable): string {
  const lines = [table.columns.map(({ name }) => name), ...plainRows(table).map(valuesOf)];
  return lines
    .map((line) => line.map((value) => (typeof value === "string" ? csvText(value) : value)).join(","))
    .join("\n");
}

export function tableText(table: ReportTable): string {
  const title = `${table.name}, ${table.database ? `database ${table.database}` : "all databases"}`;
  if (!table.firstCommandTime) {
    // Someone who is looking for a blocked user must not take this for "nobody is".
    const isAboutWaits = table.columns.some(({ name }) => name.startsWith("HOLDWAIT"));
    const hint = isAboutWaits
      ? '\nA call is counted when it ends. "inverta holds" shows who is waiting now.'
      : "";
    return `${title}: no commands yet${hint}`;
  }

  const rows = table.total ? [...table.rows, table.total] : table.rows;
  const lines = rows.map(valuesOf);
  const columns = table.columns
    .map(({ name, decimals }, at) => ({
      name,
      isNumeric: lines.some((line) => typeof line[at] === "number"),
      texts: lines.map(({ [at]: value }) => (typeof value === "number" ? value.toFixed(decimals) : value)),
    }))
    // The title states the database.
    .filter(({ name }) => name !== "DBID" || !table.database);
  for (const [index, row] of rows.entries()) {
    if (!row.subtotal && row !== table.total) continue;
    const free = columns.find(({ texts }) => texts[index] === undefined);
    if (free) free.texts[index] = row.subtotal ? "Subtotal" : "Total";
  }
  const aligned = columns.map(({ name, isNumeric, texts }) => {
    const cells = [name, ...texts.map((text) => inert(text ?? ""))];
    const width = cells.reduce((widest, cell) => Math.max(widest, cell.length), 0);
    return isNumeric ? cells.map((cell) => cell.padStart(width)) : cells;
  });
  const body = formatTable(
    [],
    Array.from({ length: rows.length + 1 }, (_, index) => aligned.map((cells) => cells[index])),
  );
  const period = `${isoTime(table.firstCommandTime)} to ${isoTime(table.lastCommandTime)}`;
  const hidden = table.hiddenRows > 0n ? `\n\nRows not shown: ${table.hiddenRows}.` : "";
  return `${title}, ${period}\n\n${body}${hidden}`;
}
