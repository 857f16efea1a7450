import { traceIdOf } from "../rows/kept-call.ts";
import { iosOf } from "./execution.ts";
import { described, type Field, number, type RowField } from "./field.ts";

function ofRow(name: string, description: string, show: RowField["show"]): RowField {
  return { ...described(name, description), type: "row", show };
}

export const rowFields: readonly Field[] = [
  { ...number("COMMANDS", "Number of commands", () => 1), ofRow: "SUM" },
  { ...number("IOTOCMD", "I/Os for each command", iosOf), ofRow: "AVG" },
  ofRow("STRTDATE", "Date of the first command", (row, clock) => clock.at(row.firstMicros).date),
  ofRow("STRTTIME", "Its time", (row, clock) => clock.at(row.firstMicros).time),
  {
    ...ofRow("ENDDATE", "Date of the last command", (row, clock) => clock.at(row.lastMicros).date),
    inRules: "DATE",
  },
  { ...ofRow("ENDTIME", "Its time", (row, clock) => clock.at(row.lastMicros).time), inRules: "TIME" },
  {
    ...ofRow("SECONDS", "From the first to the last", (row) => (row.lastMicros - row.firstMicros) / 1e6),
    decimals: 6,
  },
  ofRow("TRACEID", "The trace of the command with the highest TOTDURA", ({ slowest }) =>
    slowest ? traceIdOf(slowest) : undefined,
  ),
];
