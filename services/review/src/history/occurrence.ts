import { createHash, randomUUID } from "node:crypto";
import { fromBinary, fromJsonString, toBinary, toJsonString } from "@bufbuild/protobuf";
import { type ReportDefinition, ReportDefinitionSchema } from "@inverta/api/review/v1/report_definition";
import { type ReportState, ReportStateSchema } from "@inverta/api/review/v1/report_state";
import type { Occurrence } from "@inverta/catalog";
import { reportKey } from "../reports/definition/names.ts";
import { layoutOf } from "../reports/definition/plan.ts";

/** A digest of all that decides which commands a report counts, and what its rows hold. */
export function digestOf(definition: ReportDefinition): string {
  const text = JSON.stringify([definition.kind, definition.rules, layoutOf(definition)]);
  return createHash("sha256").update(text).digest("hex").slice(0, 12);
}

/** The rows of a pulse report count samples, not commands. */
export function commandsOf(
  { kind }: ReportDefinition,
  { rows }: { rows: readonly { commands: number }[] },
): number {
  return kind ? 0 : rows.reduce((sum, row) => sum + row.commands, 0);
}

export function occurrenceOf(
  definition: ReportDefinition,
  state: ReportState,
  sinceMs: number,
  untilMs: number,
): Occurrence {
  return {
    id: randomUUID(),
    key: reportKey(definition.name),
    name: definition.name,
    database: state.database,
    layout: digestOf(definition),
    since: new Date(sinceMs),
    // One without length would overlap no range that begins at it.
    until: new Date(Math.max(untilMs, sinceMs + 1)),
    rows: state.rows.length,
    commands: commandsOf(definition, state),
    definition: toJsonString(ReportDefinitionSchema, definition),
    state: Buffer.from(toBinary(ReportStateSchema, state)),
  };
}

export function definitionOf({ definition }: { definition: string }): ReportDefinition {
  return fromJsonString(ReportDefinitionSchema, definition);
}

export function storedStateOf({ state }: Occurrence): ReportState {
  return fromBinary(ReportStateSchema, state);
}
