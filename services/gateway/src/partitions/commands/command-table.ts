import { Response, ResponseError } from "@inverta/call";
import type { Outcome } from "@inverta/call-server";
import { quoteInput } from "@inverta/encoding";
import { notRouted, type PartitionedCall, VISTA_SUBCODE } from "../partitioned-call.ts";
import { readByIsn, readPhysical } from "./l1-read-by-isn.ts";
import { readLogical } from "./l3-read-logical.ts";
import { readValues } from "./l9-read-values.ts";
import { find } from "./s1-find.ts";
import { findSorted, sortList } from "./s2-sort.ts";
import { combineLists } from "./s8-combine-lists.ts";
import { erase, forwardByIsn, readFdt, releaseHold, store, update } from "./single-record.ts";

const commands = new Map<string, (context: PartitionedCall) => Promise<void>>([
  ["L1", (context) => readByIsn(context, false)],
  ["L4", (context) => readByIsn(context, true)],
  ["L2", (context) => readPhysical(context, false)],
  ["L5", (context) => readPhysical(context, true)],
  ["L3", (context) => readLogical(context, false)],
  ["L6", (context) => readLogical(context, true)],
  ["L9", readValues],
  ["LF", readFdt],
  ["S1", (context) => find(context, false)],
  ["S4", (context) => find(context, true)],
  ["S2", findSorted],
  ["S5", () => Promise.reject(notRouted("unsupported", "a partitioned file cannot be coupled"))],
  ["S8", combineLists],
  ["S9", sortList],
  ["N1", store],
  ["N2", update],
  ["A1", update],
  ["A4", update],
  ["E1", erase],
  ["E4", erase],
  ["HI", (context) => forwardByIsn(context, true)],
  ["RI", releaseHold],
]);

/** Throws a ResponseError for any response but 0. */
export async function runPartitioned(context: PartitionedCall): Promise<Outcome> {
  const { call, result, visible } = context;
  const startedMs = performance.now();
  const run = commands.get(call.command);
  if (!run)
    throw new ResponseError(Response.invalidCommand, `there is no command ${quoteInput(call.command)}`, {
      subcode: 1,
    });
  if (visible.length === 0)
    throw new ResponseError(Response.fileUnavailable, `the session sees no partition of file ${call.file}`, {
      subcode: VISTA_SUBCODE,
    });
  try {
    await run(context);
  } finally {
    context.releaseReserved();
  }
  return { result, failure: undefined, durationMicros: Math.round((performance.now() - startedMs) * 1000) };
}
