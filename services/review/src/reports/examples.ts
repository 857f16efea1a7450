// For tests: batches and definitions in few words, and tables as objects.
import { create, type MessageInitShape } from "@bufbuild/protobuf";
import { type CommandLogBatch, CommandLogBatchSchema } from "@inverta/api/review/v1/command_log";
import { type ReportDefinition, ReportDefinitionSchema } from "@inverta/api/review/v1/report_definition";
import type { ReportTable, Row } from "@inverta/api/review/v1/review";
import { checkDefinition, parseFields, Replay, tableOf } from "./index.ts";
import type { View } from "./table.ts";

type BatchInit = MessageInitShape<typeof CommandLogBatchSchema>;
type Named = Record<string, string | number | undefined>;

export function batchOf(events: object[], more: BatchInit = {}): CommandLogBatch {
  const init = { database: 1, nucleus: 1n, firstSequence: 1n, ...more };
  return create(CommandLogBatchSchema, {
    ...init,
    events: events.map((event) => ({ command: "L1", ...event })),
  } as BatchInit);
}

export function definitionOf(fields: string, more: object = {}): ReportDefinition {
  return checkDefinition(
    create(ReportDefinitionSchema, { name: "Test", fields: parseFields(fields), ...more }),
  );
}

export function named(
  table: ReportTable,
): Omit<ReportTable, "rows" | "total"> & { rows: Named[]; total?: Named } {
  const object = ({ cells }: Row): Named =>
    Object.fromEntries(table.columns.map(({ name }, at) => [name, cells[at]?.value.value]));
  return { ...table, rows: table.rows.map(object), total: table.total && object(table.total) };
}

export function run(
  definition: ReportDefinition,
  batches: CommandLogBatch[],
  options: View & { bytesMax?: number } = {},
): ReturnType<typeof named> {
  const replay = new Replay(definition, options);
  for (const batch of batches) replay.add(batch);
  return named(tableOf(definition, replay.states(), options));
}
