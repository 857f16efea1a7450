import type { DisplayOrder } from "../definition/names.ts";
import type { Plan } from "../definition/plan.ts";
import type { Row } from "./row.ts";

function byKeys(a: Row, b: Row): number {
  for (let index = 0; index < a.keys.length; index++) {
    const left = a.keys[index] ?? "";
    const right = b.keys[index] ?? "";
    if (left !== right) return left < right ? -1 : 1;
  }
  return 0;
}

/** What SUMFIELD orders by. */
export function rankOf(plan: Plan, row: Row): number {
  return row.tallies[plan.rankedValue]?.sum ?? 0;
}

/** Sorting is stable, so rows that tie stay in order of arrival. */
export function comparatorOf(plan: Plan, order: DisplayOrder): (a: Row, b: Row) => number {
  switch (order) {
    case "SORTED":
      return byKeys;
    case "SORTEDDE":
      return (a, b) => byKeys(b, a);
    case "USAGE":
      return (a, b) => b.commands - a.commands;
    case "SUMFIELD":
      return (a, b) => rankOf(plan, b) - rankOf(plan, a);
    case "DATETIME":
      return (a, b) => a.firstMicros - b.firstMicros;
    case "LINEAR":
      return () => 0;
  }
}

/** The rows that Entries keeps, still in order of arrival. */
export function withinEntries(plan: Plan, rows: readonly Row[], entries = plan.entries): Row[] {
  if (rows.length <= entries) return [...rows];
  if (plan.wraps) return rows.slice(rows.length - entries);
  const kept = new Set(rows.toSorted(comparatorOf(plan, plan.displayBy)).slice(0, entries));
  return rows.filter((row) => kept.has(row));
}
