import type { MessageInitShape } from "@bufbuild/protobuf";
import { timestampFromMs } from "@bufbuild/protobuf/wkt";
import type { ReportDefinition } from "@inverta/api/review/v1/report_definition";
import { type DefinedReportSchema, RunState, type StartedReportSchema } from "@inverta/api/review/v1/review";
import type { Counts } from "../reports/counts.ts";
import { planOf } from "../reports/definition/plan.ts";
import type { Hub } from "./hub.ts";
import type { StartedReport } from "./started-report.ts";

const RUN_STATES = { active: RunState.ACTIVE, suspended: RunState.SUSPENDED, inactive: RunState.INACTIVE };

export function definedMessage(
  hub: Hub,
  definition: ReportDefinition,
): MessageInitShape<typeof DefinedReportSchema> {
  const started = hub.findStarted(definition.name);
  const supplied = hub.definitions.isSupplied(definition.name);
  return {
    definition,
    supplied,
    edited: supplied && hub.definitions.isSaved(definition.name),
    state: started ? RUN_STATES[started.state] : RunState.DEFINED,
    columns: planOf(definition).columns.map(({ name }) => name),
  };
}

export function startedMessage(started: StartedReport): MessageInitShape<typeof StartedReportSchema> {
  const { definition, database, state, sinceMs, restarts, report } = started;
  const counts = report.counts();
  const sum = (read: (part: Counts) => number): bigint =>
    BigInt(counts.reduce((total, part) => total + read(part), 0));
  return {
    name: definition.name,
    database,
    state: RUN_STATES[state],
    since: timestampFromMs(sinceMs),
    rules: definition.rules,
    rows: sum(({ rows }) => rows.length),
    bytes: BigInt(report.bytes),
    bytesMax: BigInt(report.bytesMax),
    full: sum((part) => part.overflowCommands + part.evictedRows) > 0n,
    droppedCommands: sum((part) => part.droppedCommands),
    restarts,
  };
}
