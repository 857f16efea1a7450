import { type Timestamp, timestampDate } from "@bufbuild/protobuf/wkt";
import { ColumnRoleSchema, type ReportTable, type Row } from "@inverta/api/review/v1/review";

const SUMMARY_LOG_VERSION = 1;
const HEADING_LINES = 3;

function isoTime(time: Timestamp | undefined): string | null {
  return time ? timestampDate(time).toISOString() : null;
}

/** A row as an exit sees it. */
export function namedRow(
  { columns }: ReportTable,
  { cells }: Row,
): Record<string, string | number | undefined> {
  return Object.fromEntries(columns.map(({ name }, at) => [name, cells[at]?.value.value]));
}

/** One line of a summary log: a header, the columns and the values. */
export function summaryLogEntry(table: ReportTable, trigger: string, timeMs: number): string {
  const entry = {
    version: SUMMARY_LOG_VERSION,
    report: table.name,
    db: table.database,
    time: new Date(timeMs).toISOString(),
    trigger,
    from: isoTime(table.firstCommandTime),
    to: isoTime(table.lastCommandTime),
    droppedCommands: Number(table.droppedCommands),
    overflowCommands: Number(table.overflowCommands),
    columns: table.columns.map(({ name, field, role }) => ({
      name,
      field,
      role: ColumnRoleSchema.value[role]?.localName,
    })),
    rows: table.rows.filter((row) => !row.subtotal).map(({ cells }) => cells.map(({ value }) => value.value)),
  };
  return `${JSON.stringify(entry)}\n`;
}

export function rowsPerPage(pageLines: number): number {
  return Math.max(1, pageLines - HEADING_LINES);
}

/** Pages that end in a form feed. A line that is too long goes on in the next, so that no value is cut off. */
export function printPages(table: ReportTable, title: string, pageLines: number, lineWidth: number): string {
  const rows = table.total ? [...table.rows, table.total] : table.rows;
  const columns = table.columns.map(({ name, decimals }, at) => {
    const values = rows.map(({ cells }) => cells[at]?.value.value);
    const texts = values.map((value) =>
      typeof value === "number" ? value.toFixed(decimals) : (value ?? "").replace(/\p{Cc}/gu, "\uFFFD"),
    );
    const width = texts.reduce((widest, text) => Math.max(widest, text.length), name.length);
    const pad = values.some((value) => typeof value === "number") ? "padStart" : "padEnd";
    return [name, ...texts].map((text) => text[pad](width));
  });
  const linesAt = (index: number, mark: string): string[] => {
    const lines = [mark.padEnd(2)];
    for (const [at, { [index]: cell = "" }] of columns.entries()) {
      if (at > 0 && (lines.at(-1) ?? "").length + 2 + cell.length > lineWidth) lines.push("    ");
      lines[lines.length - 1] += `  ${cell}`;
    }
    return lines.map((line) => line.trimEnd());
  };

  const heading = [title, "", ...linesAt(0, "")];
  const pages = [[...heading]];
  for (const [index, row] of rows.entries()) {
    const lines = linesAt(index + 1, row === table.total ? "**" : row.subtotal ? "*" : "");
    if (index > 0 && (pages.at(-1)?.length ?? 0) + lines.length > pageLines) pages.push([...heading]);
    pages.at(-1)?.push(...lines);
  }
  return pages.map((page) => `${page.join("\n")}\n\f`).join("");
}
