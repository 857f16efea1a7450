import { create } from "@bufbuild/protobuf";
import { timestampFromMs } from "@bufbuild/protobuf/wkt";
import type { ReportDefinition } from "@inverta/api/review/v1/report_definition";
import type { ReportState } from "@inverta/api/review/v1/report_state";
import {
  type Cell,
  ColumnRole,
  type ReportTable,
  ReportTableSchema,
  type Row as TableRow,
} from "@inverta/api/review/v1/review";
import { InputError } from "@inverta/encoding";
import { nucleusTable } from "../pulse/nucleus-reports.ts";
import { cellOf, type Line, type Page } from "./cells.ts";
import { Clock } from "./clock.ts";
import { type Counts, countsOf, mergeCounts } from "./counts.ts";
import { choose, DISPLAY_ORDERS, type DisplayOrder } from "./definition/names.ts";
import { type Plan, planOf } from "./definition/plan.ts";
import { comparatorOf, withinEntries } from "./rows/order.ts";
import { emptyRow, type KeyValue, mergeInto, type Row } from "./rows/row.ts";

export interface View {
  /** 0, the default, is all. */
  readonly database?: number | undefined;
  /** In place of the definition's. */
  readonly displayBy?: string | undefined;
  /** In place of the definition's. */
  readonly limit?: number | undefined;
  /** Whether to add those that the definition and the order allow. The default is false. */
  readonly subtotals?: boolean | undefined;
  readonly timeZone?: string | undefined;
}

function totalOf(plan: Plan, rows: readonly Row[], keys: KeyValue[] = []): Row {
  return rows.reduce(mergeInto, emptyRow(plan, keys));
}

function orderOf(plan: Plan, displayBy: string | undefined): DisplayOrder {
  const order = displayBy ? choose("display order", displayBy, DISPLAY_ORDERS) : plan.displayBy;
  if (order === "SUMFIELD" && plan.rankedValue < 0) throw new InputError("SUMFIELD needs a field with SUM");
  return order;
}

/** A subtotal covers all rows of its group, also those not shown. */
function withSubtotals(plan: Plan, lines: Line[], all: readonly Counts[]): Line[] {
  const groups = new Map(
    all.map(({ database, rows }) => [database, Map.groupBy(rows, ({ keys }) => keys[0])]),
  );
  return lines.flatMap((line, index) => {
    const { database, row } = line;
    const next = lines[index + 1];
    if (next?.database === database && next.row.keys[0] === row.keys[0]) return [line];
    const group = groups.get(database)?.get(row.keys[0]) ?? [];
    return [line, { database, row: totalOf(plan, group, row.keys.slice(0, 1)), isTotal: true }];
  });
}

function cell(value: KeyValue | undefined): Cell {
  const $typeName = "inverta.review.v1.Cell";
  if (value === undefined) return { $typeName, value: { case: undefined } };
  return {
    $typeName,
    value: typeof value === "number" ? { case: "number", value } : { case: "text", value },
  };
}

function tableRow(line: Line, page: Page): TableRow {
  return {
    $typeName: "inverta.review.v1.Row",
    cells: page.plan.columns.map((column) => cell(cellOf(column, line, page))),
    subtotal: line.isTotal && line.database !== 0,
  };
}

/** `counts` has at most one for each database. */
export function tableOfCounts(
  definition: ReportDefinition,
  plan: Plan,
  counts: readonly Counts[],
  view: View,
): ReportTable {
  const { minCommands = 0, limit = 0, subtotals = true } = definition.options ?? {};
  const all = counts.filter(({ database }) => !view.database || database === view.database);
  if (definition.kind) return nucleusTable(definition, plan, all, view.database);
  const order = orderOf(plan, view.displayBy);
  const compare = comparatorOf(plan, order);
  const isByKey = order === "SORTED" || order === "SORTEDDE";
  const shown = all
    .flatMap(({ database, rows }) =>
      withinEntries(
        plan,
        rows.filter(({ commands }) => commands >= minCommands),
      ).map((row) => ({ database, row, isTotal: false })),
    )
    .sort((a, b) => (isByKey && a.database - b.database) || compare(a.row, b.row))
    .slice(0, view.limit || limit || undefined);
  const hasSums = plan.values.length > 0 && !definition.detail;
  const breaks = view.subtotals && subtotals && hasSums && isByKey && plan.keys.length > 1 && !plan.isPerCall;

  const rows = all.flatMap((each) => each.rows);
  const grandTotal = totalOf(plan, rows);
  const page = { plan, clock: new Clock(view.timeZone), grandTotal };
  const sum = (read: (each: Counts) => number): bigint =>
    BigInt(all.reduce((total, each) => total + read(each), 0));
  const table = create(ReportTableSchema, {
    name: definition.name,
    database: view.database || (all.length === 1 ? all[0]?.database : 0),
    columns: plan.columns.map(({ name, field, role, decimals }) => ({
      name,
      field: field?.name ?? name,
      role: ColumnRole[role],
      decimals,
    })),
    droppedCommands: sum((each) => each.droppedCommands),
    overflowCommands: sum((each) => each.overflowCommands),
    evictedRows: sum((each) => each.evictedRows),
    hiddenRows: BigInt(rows.length - shown.length),
  });
  if (rows.length === 0) return table;
  table.rows = (breaks ? withSubtotals(plan, shown, all) : shown).map((line) => tableRow(line, page));
  if (hasSums) table.total = tableRow({ database: 0, row: grandTotal, isTotal: true }, page);
  table.firstCommandTime = timestampFromMs(Math.floor(grandTotal.firstMicros / 1000));
  table.lastCommandTime = timestampFromMs(Math.floor(grandTotal.lastMicros / 1000));
  return table;
}

/** Merges the states of a checked definition, which come oldest first, and lays them out. */
export function tableOf(
  definition: ReportDefinition,
  states: readonly ReportState[],
  view: View = {},
): ReportTable {
  const plan = planOf(definition);
  const counts = states.map((state) => countsOf(plan, state));
  return tableOfCounts(definition, plan, mergeCounts(plan, counts), view);
}
