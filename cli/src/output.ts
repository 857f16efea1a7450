import { once } from "node:events";

export type Cell = string | number | bigint | boolean | null | undefined;

/** A line of the result. */
export function print(line = ""): void {
  process.stdout.write(`${line}\n`);
}

/** One JSON value on one line. */
export function printJson(value: unknown): void {
  print(JSON.stringify(value));
}

/** For long results: waits while the reader is behind, so they never pile up in memory. */
export async function write(chunk: string | Uint8Array): Promise<void> {
  if (!process.stdout.write(chunk)) await once(process.stdout, "drain");
}

/** Progress or a warning. */
export function note(line: string): void {
  process.stderr.write(`${line}\n`);
}

export function printTable(headings: string[], rows: Cell[][]): void {
  print(formatTable(headings, rows));
}

/** Aligns columns, those of numbers to the right. With no headings there is no heading line. */
export function formatTable(headings: string[], rows: Cell[][]): string {
  const lines = (headings.length > 0 ? [headings, ...rows] : rows).map((row) => row.map(cellText));
  const columns = (lines[0] ?? []).map((_, index) => ({
    width: lines.reduce((width, line) => Math.max(width, line[index]?.length ?? 0), 0),
    isNumeric: rows.some((row) => typeof row[index] === "number" || typeof row[index] === "bigint"),
  }));
  return lines
    .map((line) =>
      columns
        .map(({ width, isNumeric }, index) => (line[index] ?? "")[isNumeric ? "padStart" : "padEnd"](width))
        .join("  ")
        .trimEnd(),
    )
    .join("\n");
}

/** Control characters in stored text would break the table, or drive the terminal. */
function cellText(cell: Cell): string {
  return String(cell ?? "").replace(/\p{Cc}/gu, "\uFFFD");
}

/** A message's timestamp to the millisecond, or null, which JSON keeps, if it has none. */
export function isoTime(time: { seconds: bigint; nanos: number } | undefined): string | null {
  return time ? new Date(Number(time.seconds) * 1000 + time.nanos / 1e6).toISOString() : null;
}
