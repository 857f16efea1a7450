import { Code, ConnectError } from "@connectrpc/connect";
import { FileEventKind, type LogEntry } from "@inverta/api/plog/v1/log_entry";
import type { LogPoint } from "@inverta/api/utilities/v1/recovery";
import type { Save } from "@inverta/catalog";
import { InputError, quoteInput } from "@inverta/encoding";
import type { FileScope } from "@inverta/store/recovery";
import type { Line } from "../log/line.ts";
import { isDataLoss } from "../log/segment-stores.ts";

/** Where a regenerate is to end. With none of them, at the log's end. */
export interface Target {
  position?: number;
  timeMicros?: bigint;
  checkpoint?: string;
}

export interface FileMark {
  file: number;
  position: number;
}

/** What lies in the log between a save and a target. */
export interface Survey {
  /** The target or, with a gap, the last position before that. */
  position: number;
  gap: string | undefined;
  /** Events whose records are not in the log. */
  loads: FileMark[];
  /** Both numbers of each renumbering. */
  renumberings: FileMark[];
}

const secondsMax = 253_402_300_799n;

export function targetOf(point: LogPoint | undefined): Target {
  const given = point?.point;
  if (given?.case === "position") return { position: Number(given.value) };
  if (given?.case === "checkpoint") return { checkpoint: given.value };
  if (given?.case !== "time") return {};
  const { seconds, nanos } = given.value;
  if (seconds < 0n || seconds > secondsMax) throw new InputError("a time must lie in the years 1970 to 9999");
  return { timeMicros: seconds * 1_000_000n + BigInt(Math.ceil(nanos / 1000)) };
}

/** Whether a save is known to lie at or before a target. For a checkpoint, only the log can tell. */
export function precedes({ position, time }: Save, target: Target): boolean {
  if (target.timeMicros !== undefined) return BigInt(time.getTime()) * 1000n < target.timeMicros;
  return position <= (target.position ?? Infinity);
}

/** Reads the log once, and so checks its segments too. Throws OUT_OF_RANGE for a target before the save. */
export async function survey(
  line: Line,
  save: Save,
  target: Target,
  scope: FileScope,
  onEntries: (count: number) => Promise<void>,
): Promise<Survey> {
  const found: Survey = { position: save.position, gap: undefined, loads: [], renumberings: [] };
  let checkpoint = await checkStart(line, save, target);
  try {
    reading: for await (const { entries } of line.stretches(save.position, target.position ?? Infinity)) {
      for (const entry of entries) {
        if (target.timeMicros !== undefined && entry.timeMicros >= target.timeMicros) break reading;
        found.position = Number(entry.position);
        if (isCheckpoint(entry, target.checkpoint)) checkpoint = found.position;
        noteEvent(found, entry, scope);
      }
      await onEntries(entries.length);
    }
  } catch (error) {
    if (!isDataLoss(error)) throw error;
    found.gap = error.rawMessage;
  }
  if (target.checkpoint !== undefined) {
    // Beyond a gap there may be a later one of that name.
    if (found.gap)
      throw new ConnectError(`the latest checkpoint cannot be found, since ${found.gap}`, Code.DataLoss);
    if (checkpoint !== undefined) return { ...found, position: checkpoint };
    throw new ConnectError(
      `no program wrote a checkpoint ${quoteInput(target.checkpoint)} between the save, at position ${save.position}, ` +
        `and the log's end, at ${found.position}. For a utility's checkpoint, give its position`,
      Code.OutOfRange,
    );
  }
  if (found.gap || found.position >= (target.position ?? 0)) return found;
  throw new ConnectError(
    `position ${target.position} is past the log's end, ${found.position}`,
    Code.FailedPrecondition,
  );
}

/** Returns the save's position if its own last entry is the checkpoint wanted. */
async function checkStart(line: Line, save: Save, target: Target): Promise<number | undefined> {
  const lastEntry = async (): Promise<LogEntry | undefined> => {
    if (save.position === 0) return undefined;
    const stretch = await line.legs[0]?.log.stretchAfter(save.position - 1).catch((error: unknown) => {
      if (!isDataLoss(error)) throw error;
    });
    return stretch?.entries[0];
  };
  if (target.checkpoint !== undefined)
    return isCheckpoint(await lastEntry(), target.checkpoint) ? save.position : undefined;
  if (precedes(save, target)) return undefined;
  // A save taken after the time will do if nothing was committed in between.
  if (target.timeMicros !== undefined && ((await lastEntry())?.timeMicros ?? Infinity) < target.timeMicros)
    return undefined;
  throw new ConnectError(
    `the save, of position ${save.position} and ${save.time.toISOString()}, is later than the target; use an earlier one`,
    Code.OutOfRange,
  );
}

function noteEvent({ position, loads, renumberings }: Survey, { content }: LogEntry, scope: FileScope): void {
  if (content.case !== "fileEvent") return;
  const { kind, definition, previous } = content.value;
  const file = definition?.file ?? 0;
  if (previous) renumberings.push({ file, position }, { file: previous.file, position });
  if (
    scope.pass(content.value, position) &&
    (kind === FileEventKind.LOADED || kind === FileEventKind.REPLACED)
  )
    loads.push({ file, position });
}

/** By the names that the log's listings show. */
function isCheckpoint(entry: LogEntry | undefined, name: string | undefined): boolean {
  if (name === undefined || entry?.content.case !== "userNote") return false;
  const { command, name: bytes } = entry.content.value;
  if (command === "C3") return name === "SYNX";
  const id = Buffer.from(bytes);
  return (
    id.length > 0 &&
    [id.toString("latin1").trimEnd(), `X'${id.toString("hex").toUpperCase()}'`].includes(name)
  );
}
