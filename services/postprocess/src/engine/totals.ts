import type { Flag, Mode } from "./modes.ts";

export interface Totals {
  imagesRead: number;
  readonly rowsWritten: Record<Flag, number>;
}

export function zeroTotals(): Totals {
  return { imagesRead: 0, rowsWritten: { S: 0, U: 0, D: 0, B: 0, A: 0 } };
}

export function totalsLine(mode: Mode, { imagesRead, rowsWritten }: Totals): string {
  const rows = (flag: Flag, name: string): string => `${String(rowsWritten[flag]).padStart(10, "0")} ${name}`;
  const figures =
    mode === "all"
      ? [rows("B", "BI Images"), rows("A", "AI Images")]
      : [rows("S", "Stores"), rows("U", "Updates"), rows("D", "Deletes")];
  return `${String(imagesRead).padStart(11, "0")} Total, ${figures.join(", ")}\n`;
}
