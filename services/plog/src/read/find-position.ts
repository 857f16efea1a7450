import type { Timestamp } from "@bufbuild/protobuf/wkt";
import { Code, ConnectError } from "@connectrpc/connect";
import { quoteInput } from "@inverta/encoding";
import { dateOf, microsOf } from "../time.ts";
import { entriesBetween, type ReadableLog } from "./readable-log.ts";

/** The caller's clock may be this far ahead of ours. */
const CLOCK_SKEW_MS = 5000;
const SECONDS_MAX = 253_402_300_799n;

/**
 * The position before the first entry that was committed at a time or later. Times can fall when a nucleus
 * restarts, so this searches in the log's order: reading on from the result misses nothing of that time or later.
 */
export async function findTime(log: ReadableLog, timestamp: Timestamp, allowFuture = false): Promise<number> {
  if (timestamp.seconds > SECONDS_MAX || timestamp.seconds < 0n) {
    throw new ConnectError("a time must lie in the years 1970 to 9999", Code.InvalidArgument);
  }
  const micros = microsOf(timestamp);
  const time = dateOf(micros);
  const start = await log.skipEarlier((await log.oldestPosition()) - 1, time);
  // After the skipping, during which retention may have dropped what it looked for.
  const goneUntil = await log.goneUntil();
  if (goneUntil && time <= goneUntil) {
    const first = new Date(goneUntil.getTime() + 1).toISOString();
    throw await refusal(
      log,
      `the time ${time.toISOString()} is gone, like all before ${first}`,
      Code.OutOfRange,
    );
  }
  const end = await log.endPosition();
  for await (const entries of entriesBetween(log, start, end)) {
    const found = entries.find(({ timeMicros }) => timeMicros >= micros);
    if (found) return Number(found.position) - 1;
  }
  if (allowFuture || time.getTime() <= Date.now() + CLOCK_SKEW_MS) return end;
  const problem = `the time ${time.toISOString()} lies in the future; it is ${new Date().toISOString()}`;
  throw await refusal(log, problem, Code.FailedPrecondition);
}

/** The position of the latest checkpoint of a name. */
export async function findCheckpoint(log: ReadableLog, name: string): Promise<number> {
  const found = isCheckpointName(name) ? await log.latestCheckpoint(name) : undefined;
  if (found) return found.position;
  const latest = await log.latestCheckpoint("");
  const hint = latest
    ? `the latest is ${quoteInput(latest.name)}, at ${latest.position}`
    : "there are none at all";
  throw await refusal(log, `there is no checkpoint ${quoteInput(name)}; ${hint}`, Code.NotFound);
}

export function isCheckpointName(name: string): boolean {
  return /^[ -~]+$/.test(name);
}

/** Adds the range that exists to what is wrong. */
export async function refusal(log: ReadableLog, problem: string, code: Code): Promise<ConnectError> {
  const [oldest, end] = [await log.oldestPosition(), await log.endPosition()];
  const range = oldest > end ? "is empty" : `holds positions ${oldest} to ${end}`;
  return new ConnectError(`${problem} (${log.label} ${range})`, code);
}
