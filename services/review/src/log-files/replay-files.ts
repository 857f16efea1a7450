import type { ReportDefinition } from "@inverta/api/review/v1/report_definition";
import type { ReportTable } from "@inverta/api/review/v1/review";
import { checkDefinition } from "../reports/definition/check.ts";
import { planOf } from "../reports/definition/plan.ts";
import { Replay } from "../reports/replay.ts";
import { tableOf, type View } from "../reports/table.ts";
import { batchesOf, decodeCommands } from "./command-log.ts";
import { LogFileError, readBlocks } from "./log-format.ts";

/** Runs command log files, oldest first, through a report. */
export async function replayFiles(
  paths: readonly string[],
  given: ReportDefinition,
  view: View,
  warn: (text: string) => void,
): Promise<ReportTable> {
  const definition = checkDefinition(given);
  if (definition.detail && definition.fields.length === 0) {
    throw new LogFileError(`the report "${definition.name}" has no fields to show`);
  }
  // Entries bounds a detail report's live view. A replay is asked for all lines, unless it says otherwise.
  if (definition.detail && definition.options) definition.options.entries ||= 2 ** 32 - 1;
  const replay = new Replay(definition, view.timeZone ? { timeZone: view.timeZone } : {});
  const unseenBuffers = new Set(planOf(definition).bufferBytes.keys());
  const dropped = new Map<number, number>();
  const nextSequences = new Map<string, bigint>();

  for (const path of paths) {
    for await (const payload of readBlocks(path, warn)) {
      try {
        const logged = decodeCommands(payload);
        for (const batch of batchesOf(logged)) {
          const { database, nucleus, firstSequence, events } = batch;
          const run = `${database} ${nucleus}`;
          if (firstSequence < (nextSequences.get(run) ?? 0n)) {
            throw new Error(
              "its commands repeat or precede those already read; give each file once, oldest first",
            );
          }
          nextSequences.set(run, firstSequence + BigInt(events.length));
          replay.add(batch);
          for (const kind of unseenBuffers) {
            if (events.some(({ buffers }) => buffers?.[kind].length)) unseenBuffers.delete(kind);
          }
        }
        const database = logged.batch?.database ?? 0;
        dropped.set(database, (dropped.get(database) ?? 0) + Number(logged.droppedCommands));
      } catch (error) {
        throw new LogFileError(`${path}: ${error instanceof Error ? error.message : error}`);
      }
    }
  }
  for (const kind of unseenBuffers)
    warn(`The report reads the ${kind} buffer, and no logged command has one.`);

  // A gap in the running numbers may be the work of the logging report's rules; only the log knows its losses.
  const states = replay
    .states()
    .map((state) => ({ ...state, droppedCommands: dropped.get(state.database) ?? 0 }));
  return tableOf(definition, states, view);
}
