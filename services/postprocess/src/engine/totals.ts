import type { FileRun } from "./file-run.ts";
import type { Flag, Mode } from "./modes.ts";

/** Of one file, or the grand totals of several. */
export function totalsLine(mode: Mode, files: readonly FileRun[]): string {
  const figure = (digits: number, name: string, countOf: (file: FileRun) => number): string =>
    `${String(files.reduce((sum, file) => sum + countOf(file), 0)).padStart(digits, "0")} ${name}`;
  const rows = (flag: Flag, name: string): string => figure(10, name, (file) => file.rowsWritten[flag]);
  const total = figure(11, "Total", (file) => file.beforeImages + file.afterImages);
  const figures =
    mode === "all"
      ? [rows("B", "BI Images"), rows("A", "AI Images")]
      : [rows("S", "Stores"), rows("U", "Updates"), rows("D", "Deletes")];
  return `${[total, ...figures].join(", ")}\n`;
}
