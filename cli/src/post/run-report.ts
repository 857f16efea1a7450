import type { FileReport, RunSummary } from "@inverta/api/postprocess/v1/postprocess";
import { note, print, printTable } from "../output.ts";
import { counted } from "../progress.ts";

const flags = ["S", "U", "D", "B", "A"];

type Figure = (report: FileReport) => bigint;

const rows =
  (flag: string): Figure =>
  ({ rowsWritten }) =>
    rowsWritten[flag] ?? 0n;

/** Those that are not always shown appear when they are not zero. */
const columns: [heading: string, figure: Figure, always: boolean][] = [
  ["BI", (report) => report.beforeImages, true],
  ["AI", (report) => report.afterImages, true],
  ["CHANGES", (report) => report.changes, true],
  ["BACKOUTS", (report) => report.backouts, false],
  ["SUPERSEDED", (report) => report.superseded, false],
  ["RECORDS", (report) => report.records, true],
  ["STORES", rows("S"), false],
  ["UPDATES", rows("U"), false],
  ["DELETES", rows("D"), false],
  ["B ROWS", rows("B"), false],
  ["A ROWS", rows("A"), false],
  ["STORE/DELETES", (report) => report.storeDeletes, true],
  ["EXCEPTIONS", (report) => report.exceptions, true],
];

function sum({ reports }: RunSummary, ...figures: Figure[]): number {
  return reports.reduce(
    (total, report) => figures.reduce((part, figure) => part + Number(figure(report)), total),
    0,
  );
}

const imagesRead = (summary: RunSummary): number =>
  sum(summary, (each) => each.beforeImages + each.afterImages);

export function rowsWritten(summary: RunSummary): number {
  return sum(summary, ...flags.map(rows));
}

export function noteWarnings({ warnings }: { warnings: readonly string[] }): void {
  for (const warning of warnings) note(`warning: ${warning}`);
}

/** `place` is where the rows went. */
export function printReport(summary: RunSummary, place: string): void {
  print(
    `Read ${counted(imagesRead(summary), "image")} and wrote ${counted(rowsWritten(summary), "row")} to ${place}.`,
  );
  const shown = columns.filter(([, figure, always]) => always || sum(summary, figure) > 0);
  const lines = summary.reports.map((report) => [
    String(report.file),
    ...shown.map(([, figure]) => figure(report)),
  ]);
  const grandTotals = ["all", ...shown.map(([, figure]) => sum(summary, figure))];
  printTable(
    ["FILE", ...shown.map(([heading]) => heading)],
    lines.length > 1 ? [...lines, grandTotals] : lines,
  );
}

/** Counts are numbers, and positions decimal strings. */
export function summaryToJson(summary: RunSummary): object {
  const { history, afterPosition, untilPosition, reports, outputs, warnings, rejected } = summary;
  const plain = (message: object): object =>
    JSON.parse(
      JSON.stringify(message, (key, value) =>
        key === "$typeName" ? undefined : typeof value === "bigint" ? Number(value) : value,
      ),
    );
  return {
    imagesRead: imagesRead(summary),
    rowsWritten: Object.fromEntries(flags.map((flag) => [flag, sum(summary, rows(flag))])),
    ...(history && { history, afterPosition: String(afterPosition), untilPosition: String(untilPosition) }),
    ...plain({ rejected, reports, outputs, warnings }),
  };
}
