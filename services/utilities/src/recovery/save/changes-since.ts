import { Code, ConnectError } from "@connectrpc/connect";
import type { LogEntry } from "@inverta/api/plog/v1/log_entry";
import type { ChangesSince } from "@inverta/store/recovery";
import type { Job } from "../../jobs/job.ts";
import type { HistoryLog } from "../log/history-log.ts";
import { Line } from "../log/line.ts";
import { isDataLoss } from "../log/segment-stores.ts";

/** Beyond this a file is saved whole, which bounds the memory of a save and is quicker to restore. */
const changedRecordsMax = 1_000_000;
const changedObjectsMax = 1_000_000;

/** Reads from the log which records an incremental save needs. Throws FAILED_PRECONDITION if only a full one will do. */
export async function changesSince(
  log: HistoryLog,
  basePosition: number,
  position: number,
  job: Job,
): Promise<ChangesSince> {
  const changes: ChangesSince = { basePosition, isns: new Map(), wholeFiles: new Set(), objects: new Set() };
  const refuse = (cause: string): ConnectError =>
    new ConnectError(
      `an incremental save is not possible, since ${cause}; take a full one`,
      Code.FailedPrecondition,
    );
  job.beginStep("reading the log", position - basePosition);
  let reached = basePosition;
  try {
    for await (const { entries } of new Line([{ log, after: basePosition, until: Infinity }]).stretches(
      basePosition,
      position,
    )) {
      for (const entry of entries) note(changes, entry);
      if (changes.objects.size > changedObjectsMax)
        throw refuse(`over ${changedObjectsMax} large values have changed`);
      reached += entries.length;
      job.advance(entries.length);
      await job.safePoint();
    }
  } catch (error) {
    throw isDataLoss(error) ? refuse(error.rawMessage) : error;
  }
  if (reached !== position)
    throw refuse(`the log from position ${basePosition} does not lead to ${position}`);
  return changes;
}

function note({ isns, wholeFiles, objects }: ChangesSince, { content }: LogEntry): void {
  const takeWhole = (file: number): void => {
    wholeFiles.add(file);
    isns.delete(file);
  };
  if (content.case === "fileEvent") takeWhole(content.value.definition?.file ?? 0);
  if (content.case !== "transaction") return;
  for (const { file, isn } of content.value.changes) {
    if (wholeFiles.has(file)) continue;
    const changed = isns.get(file) ?? new Set();
    isns.set(file, changed.add(Number(isn)));
    if (changed.size > changedRecordsMax) takeWhole(file);
  }
  for (const { object } of content.value.chunks) objects.add(object);
  for (const object of content.value.releasedObjects) objects.add(object);
}
