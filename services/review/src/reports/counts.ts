import { create } from "@bufbuild/protobuf";
import { type ReportState, ReportStateSchema, type RowState } from "@inverta/api/review/v1/report_state";
import { InputError } from "@inverta/encoding";
import type { Plan } from "./definition/plan.ts";
import { withinEntries } from "./rows/order.ts";
import { emptyRow, mergeInto, type Row } from "./rows/row.ts";
import { RowIndex } from "./rows/row-index.ts";

/** A ReportState in the form that is worked on. */
export interface Counts {
  readonly database: number;
  readonly rows: readonly Row[];
  readonly droppedCommands: number;
  readonly overflowCommands: number;
  readonly evictedRows: number;
  readonly nucleus: number;
  readonly nextSequence: number;
}

function rowState({ keys, tallies, ...rest }: Row): RowState {
  return {
    $typeName: "inverta.review.v1.RowState",
    ...rest,
    keys: keys.map((value) => ({
      $typeName: "inverta.review.v1.KeyState",
      value: typeof value === "number" ? { case: "number", value } : { case: "text", value },
    })),
    tallies: tallies.map(({ sum, min, max, histogram }) => ({
      $typeName: "inverta.review.v1.TallyState",
      sum,
      min,
      max,
      buckets: histogram ? Object.fromEntries(histogram) : {},
    })),
  };
}

export function stateOf({ rows, ...rest }: Counts): ReportState {
  return Object.assign(create(ReportStateSchema, rest), { rows: rows.map(rowState) });
}

function rowOf(plan: Plan, { keys, commands, firstMicros, lastMicros, tallies, slowest }: RowState): Row {
  if (keys.length !== plan.keys.length || tallies.length !== plan.values.length) {
    throw new InputError("the stored rows were counted under other fields than the report has");
  }
  return {
    keys: keys.map(({ value }) => value.value ?? ""),
    commands,
    firstMicros,
    lastMicros,
    tallies: tallies.map(({ sum, min, max, buckets }, index) => ({
      sum,
      min,
      max,
      histogram: plan.values[index]?.hasHistogram
        ? new Map(Object.entries(buckets).map(([bucket, count]) => [Number(bucket), count]))
        : undefined,
    })),
    slowest,
  };
}

export function countsOf(plan: Plan, state: ReportState): Counts {
  const { database, droppedCommands, overflowCommands, evictedRows, nucleus, nextSequence } = state;
  const rows = state.rows.map((row) => rowOf(plan, row));
  return { database, rows, droppedCommands, overflowCommands, evictedRows, nucleus, nextSequence };
}

function mergeRows(plan: Plan, rows: Row[]): Row[] {
  if (plan.isPerCall) return plan.isTop ? withinEntries(plan, rows) : rows;
  const index = new RowIndex();
  const merged: Row[] = [];
  for (const row of rows) {
    const known = index.get(row.keys);
    const target = mergeInto(known ?? emptyRow(plan, row.keys), row);
    if (known) continue;
    index.add(target);
    merged.push(target);
  }
  return merged;
}

/** One for each database, in their order. The parts come oldest first, and are left as they are. */
export function mergeCounts(plan: Plan, all: readonly Counts[]): Counts[] {
  return [...Map.groupBy(all, ({ database }) => database)]
    .sort(([a], [b]) => a - b)
    .map(([database, parts]) => {
      const sum = (read: (part: Counts) => number): number =>
        parts.reduce((total, part) => total + read(part), 0);
      return {
        database,
        rows: mergeRows(
          plan,
          parts.flatMap(({ rows }) => rows),
        ),
        droppedCommands: sum((part) => part.droppedCommands),
        overflowCommands: sum((part) => part.overflowCommands),
        evictedRows: sum((part) => part.evictedRows),
        nucleus: parts.at(-1)?.nucleus ?? 0,
        nextSequence: parts.at(-1)?.nextSequence ?? 0,
      };
    });
}
