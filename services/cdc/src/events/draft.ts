import type { ChangeEventJson, JsonRecord, StreamMessage } from "@inverta/events";
import { type RecordValues, recordToJson } from "@inverta/record";
import type { RecordShape } from "../filters/file-selection.ts";

/** A message that is worked out only if it is sent, since resuming passes over those that the stream has. */
export interface Draft {
  readonly position: number;
  readonly index: number;
  /** Of the commit, if it was sampled. */
  readonly traceparent?: string;
  /** Of the images, if it has any. */
  readonly shape?: RecordShape;
  message(): StreamMessage;
}

export function imageJson(
  shape: RecordShape,
  isn: number,
  values: RecordValues | undefined,
): JsonRecord | null {
  return values ? { ISN: isn, ...recordToJson(shape, values, shape.naming) } : null;
}

export function operationOf(before: unknown, after: unknown): ChangeEventJson["op"] {
  return before && after ? "u" : after ? "c" : "d";
}

export function isoTime(micros: bigint): string {
  const millisecondTime = new Date(Number(micros / 1000n)).toISOString();
  return `${millisecondTime.slice(0, -1)}${String(micros % 1000n).padStart(3, "0")}Z`;
}
