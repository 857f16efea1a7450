import type { CallContext } from "../calls/call-context.ts";
import { runUpdate } from "../updates/updating.ts";
import { update } from "./a1-update.ts";
import { backOutTransaction } from "./bt-back-out-transaction.ts";
import { writeCheckpoint, writeExclusiveCheckpoint, writeUserData } from "./c1-checkpoint.ts";
import { erase } from "./e1-delete.ts";
import { close, endTransaction } from "./et-end-transaction.ts";
import { hold } from "./hi-hold.ts";
import { readByIsn } from "./l1-read-by-isn.ts";
import { readPhysical } from "./l2-read-physical.ts";
import { readLogical } from "./l3-read-logical.ts";
import { readValues } from "./l9-read-values.ts";
import { readFdt } from "./lf-read-fdt.ts";
import { multiCall } from "./mc-multi-call.ts";
import { store, storeWithIsn } from "./n1-store.ts";
import { open } from "./op-open.ts";
import { releaseCommandId } from "./rc-release-command-id.ts";
import { readEtData } from "./re-read-et-data.ts";
import { releaseHold } from "./ri-release-hold.ts";
import { find } from "./s1-find.ts";
import { findSorted, sortList } from "./s2-sort.ts";
import { findCoupled } from "./s5-find-coupled.ts";
import { combineLists } from "./s8-combine-lists.ts";

export interface Command {
  /** For statistics: "session" has no file, and "search" counts records in the ISN quantity. */
  kind: "session" | "record" | "search";
  /** What it does beyond reading. "note" writes to the log outside a transaction. */
  use?: "hold" | "update" | "note";
  /** Fills `context.result`, or throws a ResponseError. */
  run(context: CallContext): void | Promise<void>;
}

function updating(run: (context: CallContext) => Promise<void>): Command {
  return { kind: "record", use: "update", run: (context) => runUpdate(context, run) };
}

export const commands: ReadonlyMap<string, Command> = new Map<string, Command>([
  ["OP", { kind: "session", run: open }],
  ["CL", { kind: "session", run: close }],
  ["ET", { kind: "session", run: endTransaction }],
  ["BT", { kind: "session", run: backOutTransaction }],
  ["RC", { kind: "session", run: releaseCommandId }],
  ["RE", { kind: "session", run: readEtData }],
  ["C1", { kind: "session", use: "note", run: writeCheckpoint }],
  ["C3", { kind: "session", use: "note", run: writeExclusiveCheckpoint }],
  ["C5", { kind: "session", use: "note", run: writeUserData }],
  ["L1", { kind: "record", run: (context) => readByIsn(context, false) }],
  ["L4", { kind: "record", use: "hold", run: (context) => readByIsn(context, true) }],
  ["L2", { kind: "record", run: (context) => readPhysical(context, false) }],
  ["L5", { kind: "record", use: "hold", run: (context) => readPhysical(context, true) }],
  ["L3", { kind: "record", run: (context) => readLogical(context, false) }],
  ["L6", { kind: "record", use: "hold", run: (context) => readLogical(context, true) }],
  ["L9", { kind: "search", run: readValues }],
  ["LF", { kind: "record", run: readFdt }],
  ["MC", { kind: "session", run: (context) => multiCall(context, commands) }],
  ["S1", { kind: "search", run: (context) => find(context, false) }],
  ["S4", { kind: "search", use: "hold", run: (context) => find(context, true) }],
  ["S2", { kind: "search", run: findSorted }],
  ["S5", { kind: "search", run: findCoupled }],
  ["S8", { kind: "search", run: combineLists }],
  ["S9", { kind: "search", run: sortList }],
  ["N1", updating(store)],
  ["N2", updating(storeWithIsn)],
  ["A1", updating((context) => update(context, false))],
  ["A4", updating((context) => update(context, true))],
  ["E1", updating(erase)],
  ["E4", updating(erase)],
  ["HI", { kind: "record", use: "hold", run: hold }],
  ["RI", { kind: "record", run: releaseHold }],
]);
