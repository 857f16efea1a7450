import { Code, ConnectError } from "@connectrpc/connect";
import type { ReadLogRequest } from "@inverta/api/plog/v1/plog";
import { findCheckpoint, findTime, refusal } from "./find-position.ts";
import type { ReadableLog } from "./readable-log.ts";

export interface LogRange {
  readonly after: number;
  /** Infinite when following without an end. */
  readonly until: number;
  /** The log's end. */
  readonly end: number;
}

/** Turns a request's bounds into positions that the log holds. */
export async function rangeOf(log: ReadableLog, request: ReadLogRequest): Promise<LogRange> {
  const { history, follow } = request;
  if (history && history !== log.id.history) {
    throw new ConnectError(
      `the positions asked for belong to another history; that of ${log.label} is ${log.id.history}`,
      Code.FailedPrecondition,
    );
  }
  const { afterPosition, fromTime, afterCheckpoint, untilPosition, untilTime, untilCheckpoint } = request;
  checkSingle("start", [afterPosition, fromTime, afterCheckpoint]);
  checkSingle("end", [untilPosition, untilTime, untilCheckpoint]);
  let start: bigint | number | undefined = afterPosition;
  if (fromTime) start = await findTime(log, fromTime);
  if (afterCheckpoint) start = await findCheckpoint(log, afterCheckpoint);
  let stop: bigint | number | undefined = untilPosition;
  if (untilTime) stop = await findTime(log, untilTime, !follow);
  if (untilCheckpoint) stop = await findCheckpoint(log, untilCheckpoint);

  const oldest = await log.oldestPosition();
  const end = await log.endPosition();
  for (const asked of follow ? [start] : [start, stop]) {
    if (asked === undefined || asked <= end) continue;
    throw await refusal(log, `position ${asked} is past the end`, Code.FailedPrecondition);
  }
  const after = Number(start ?? oldest - 1);
  const until = Number(stop ?? (follow ? Number.POSITIVE_INFINITY : end));
  if (after < oldest - 1) throw await refusal(log, `position ${after + 1} is gone`, Code.OutOfRange);
  if (until >= after) return { after, until, end };
  if (start === undefined) throw await refusal(log, `position ${until} is gone`, Code.OutOfRange);
  throw await refusal(log, `the end, ${until}, lies before the start, ${after}`, Code.InvalidArgument);
}

function checkSingle(bound: string, given: unknown[]): void {
  if (given.filter((value) => value !== undefined && value !== "").length <= 1) return;
  throw new ConnectError(
    `the ${bound} can be a position, a time or a checkpoint, but only one of them`,
    Code.InvalidArgument,
  );
}
