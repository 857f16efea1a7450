import { create } from "@bufbuild/protobuf";
import { timestampFromMs } from "@bufbuild/protobuf/wkt";
import { type ReportDefinition, ReportDefinitionSchema } from "@inverta/api/review/v1/report_definition";
import { CellSchema, ColumnRole, type ReportTable, ReportTableSchema } from "@inverta/api/review/v1/review";
import { InputError } from "@inverta/encoding";
import type { Counts } from "../reports/counts.ts";
import { choose } from "../reports/definition/names.ts";
import type { Plan } from "../reports/definition/plan.ts";
import type { Row } from "../reports/rows/row.ts";
import { pools } from "./pools.ts";
import { counters, EFFICIENCY, EFFICIENCY_SCALE, pulseRows, type Readings } from "./pulse.ts";

const BAR_WIDTH = 30;

type Value = string | number | undefined;

/** A report about a nucleus as a whole, which counts no commands. */
interface Kind {
  /** After DBID, each with its decimal places. */
  readonly columns: Readonly<Record<string, number>>;
  rows(earlier: readonly Row[], readings: Readings): Row[];
  cells(row: Row): Value[];
}

const bufferPool: Kind = {
  columns: { POOL: 0, UNIT: 0, SIZE: 0, PEAK: 0, CURRENT: 0, PEAK_PCT: 1, PEAK_TIME: 0, USE: 0 },
  // Only the latest readings count. The tally holds size, current use and peak, and the first time is the peak's.
  rows: (_, { now, timeMicros }) =>
    pools.map(({ name, key }) => {
      const { capacity = 0n, entries = 0n, peak = 0n, peakTimeMicros = 0n } = now[key] ?? {};
      return {
        keys: [name],
        commands: 1,
        firstMicros: Math.min(Number(peakTimeMicros), Number.MAX_SAFE_INTEGER),
        lastMicros: timeMicros,
        tallies: [{ sum: Number(capacity), min: Number(entries), max: Number(peak), histogram: undefined }],
        slowest: undefined,
      };
    }),
  cells({ keys: [name], firstMicros, tallies: [tally] }) {
    const { sum: size = 0, min: current = 0, max: peak = 0 } = tally ?? {};
    const width = (value: number): number =>
      Math.min(BAR_WIDTH, Math.ceil((BAR_WIDTH * value) / (size || peak || 1)));
    return [
      name,
      pools.find((pool) => pool.name === name)?.unit,
      size,
      peak,
      current,
      size ? Math.round((1000 * peak) / size) / 10 : undefined,
      firstMicros ? new Date(firstMicros / 1000).toISOString() : undefined,
      "#".repeat(width(current)).padEnd(width(peak), "+").padEnd(BAR_WIDTH, "."),
    ];
  },
};

const pulse: Kind = {
  columns: { STATISTIC: 0, HIGH: 2, LOW: 2, AVG: 2, DELTA: 0 },
  rows: pulseRows,
  cells({ keys: [name = ""], commands, tallies: [tally] }) {
    const { sum = 0, min = 0, max = 0 } = tally ?? {};
    if (name in counters) return [name, undefined, undefined, undefined, sum];
    const scale = name === EFFICIENCY ? EFFICIENCY_SCALE : 1;
    return [name, max / scale, min / scale, Math.round((100 * sum) / commands / scale) / 100, undefined];
  },
};

export function kindOf({ kind }: ReportDefinition): Kind {
  return kind === "PULSE" ? pulse : bufferPool;
}

export const nucleusReports: readonly ReportDefinition[] = [
  { name: "Buffer Pool Display", description: "The size, peak and present use of each pool", kind: "POOLS" },
  {
    name: "Adabas Pulse Report",
    description: "High, low and average of the pools, and the rise of the counters, in each interval",
    kind: "PULSE",
    options: { intervalMinutes: 60 },
  },
].map((definition) => create(ReportDefinitionSchema, definition));

/** The part of a definition's check that is particular to these reports. */
export function checkKind(definition: ReportDefinition): void {
  definition.kind = choose("kind of report", definition.kind, ["POOLS", "PULSE"]);
  const { kind, fields, rules, detail, client, options } = definition;
  if (fields.length > 0 || rules || detail || client || options?.exitCommand) {
    throw new InputError(
      "it counts no commands, so it takes no fields, rules, detail, client or exit command",
    );
  }
  if (options?.displayBy || options?.entries || options?.limit || options?.minCommands || options?.wrapping) {
    throw new InputError("its rows are fixed, so it takes no display order, entries, wrapping or limit");
  }
  const hasInterval = Boolean(options?.intervalMinutes || options?.historyMinutes);
  if (kind === "PULSE" && !hasInterval)
    throw new InputError("a pulse report needs an interval of 1 to 1440 minutes");
  if (kind === "POOLS" && (hasInterval || options?.history)) {
    throw new InputError(
      "a buffer pool report shows the present; for intervals and history use a pulse report",
    );
  }
}

/** The rows have the form of a summary with one key of text and one sum, whose plan `plan` makes. */
export function nucleusPlan(
  definition: ReportDefinition,
  plan: (definition: ReportDefinition) => Plan,
): Plan {
  const fields = [{ name: "CMD" }, { name: "IOS", functions: ["SUM"] }];
  const columns = Object.entries({ DBID: 0, ...kindOf(definition).columns }).map(
    ([name, decimals]) => ({ name, decimals, field: undefined, role: "ROW", index: -1 }) as const,
  );
  return { ...plan(create(ReportDefinitionSchema, { fields })), columns };
}

export function nucleusTable(
  definition: ReportDefinition,
  plan: Plan,
  all: readonly Counts[],
  database: number | undefined,
): ReportTable {
  const table = create(ReportTableSchema, {
    name: definition.name,
    database: database || (all.length === 1 ? all[0]?.database : 0),
    columns: plan.columns.map(({ name, decimals }, at) => ({
      name,
      field: name,
      decimals,
      role: at < 2 ? ColumnRole.KEY : ColumnRole.ROW,
    })),
    rows: all.flatMap((counts) =>
      counts.rows.map((row) => ({ cells: [counts.database, ...kindOf(definition).cells(row)].map(cellOf) })),
    ),
    droppedCommands: BigInt(
      definition.kind === "PULSE" ? all.reduce((sum, each) => sum + each.droppedCommands, 0) : 0,
    ),
  });
  const rows = all.flatMap((counts) => counts.rows);
  if (rows.length === 0) return table;
  const starts = rows.map((row) => (definition.kind === "PULSE" ? row.firstMicros : row.lastMicros));
  table.firstCommandTime = timestampFromMs(Math.floor(Math.min(...starts) / 1000));
  table.lastCommandTime = timestampFromMs(Math.floor(Math.max(...rows.map((row) => row.lastMicros)) / 1000));
  return table;
}

function cellOf(value: Value) {
  if (value === undefined) return create(CellSchema);
  return create(CellSchema, {
    value: typeof value === "number" ? { case: "number", value } : { case: "text", value },
  });
}
