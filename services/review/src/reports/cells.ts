import type { Clock } from "./clock.ts";
import type { Column } from "./definition/columns.ts";
import type { Plan } from "./definition/plan.ts";
import { percentile } from "./rows/histogram.ts";
import type { KeyValue, Row } from "./rows/row.ts";

export interface Line {
  /** 0 on a grand total. */
  readonly database: number;
  /** A total has only the keys that its rows share. */
  readonly row: Row;
  readonly isTotal: boolean;
}

export interface Page {
  readonly plan: Plan;
  readonly clock: Clock;
  /** What PCT refers to. */
  readonly grandTotal: Row;
}

function scaleOf({ field }: Column): number {
  return field?.type === "number" ? 10 ** field.decimals : 1;
}

function costOf({ values }: Plan, row: Row, index: number): number {
  const value = values[index];
  return value ? ((row.tallies[index]?.sum ?? 0) * (value.entry.price ?? 0)) / 10 ** value.field.decimals : 0;
}

/** A price is a binary fraction, whose error would show in the last digits. */
function money(amount: number): number {
  return Number(amount.toPrecision(14));
}

/** Each result is divided in a single step, so that it is rounded only once. */
function summaryOf(column: Column, { row, isTotal }: Line, { plan, grandTotal }: Page): number | undefined {
  const { role, index } = column;
  const { sum = 0, min = 0, max = 0, histogram } = row.tallies[index] ?? {};
  const scale = scaleOf(column);
  switch (role) {
    case "SUM":
      return sum / scale;
    case "MIN":
      return min / scale;
    case "MAX":
      return max / scale;
    case "AVG":
      return sum / (row.commands * scale);
    case "PCT":
      return (sum * 100) / (grandTotal.tallies[index]?.sum || 1);
    case "RATE":
      return isTotal ? undefined : (sum * 1e6) / (Math.max(1e6, row.lastMicros - row.firstMicros) * scale);
    case "COST":
      return money(costOf(plan, row, index));
    case "TOTAL_COST":
      return money(plan.values.reduce((total, _, at) => total + costOf(plan, row, at), 0));
    default: {
      const estimate = histogram ? percentile(histogram, row.commands, Number(role.slice(1))) : 0;
      return Math.min(max, Math.max(min, estimate)) / scale;
    }
  }
}

export function cellOf(column: Column, line: Line, page: Page): KeyValue | undefined {
  const { role, field, index } = column;
  if (field?.type === "row") return field.show(line.row, page.clock);
  if (role !== "KEY") return summaryOf(column, line, page);
  if (index < 0) return line.database || undefined;
  const key = line.row.keys[index];
  return typeof key === "number" ? key / scaleOf(column) : key;
}
