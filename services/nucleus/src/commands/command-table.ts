import { update } from "./a1-update.ts";
import type { CallContext } from "./call-context.ts";
import { erase } from "./e1-delete.ts";
import { backOutTransaction, close, endTransaction } from "./et-end-transaction.ts";
import { hold } from "./hi-hold.ts";
import { readByIsn } from "./l1-read-by-isn.ts";
import { readPhysical } from "./l2-read-physical.ts";
import { readLogical } from "./l3-read-logical.ts";
import { readValues } from "./l9-read-values.ts";
import { store, storeWithIsn } from "./n1-store.ts";
import { open } from "./op-open.ts";
import { releaseCommandId } from "./rc-release-command-id.ts";
import { releaseHold } from "./ri-release-hold.ts";
import { find } from "./s1-find.ts";

export interface Command {
  /** "commit" stands once it has run, whatever has become of the lease. "search" counts records in the ISN quantity. */
  kind: "session" | "commit" | "record" | "search";
  /** Fills `context.result`, or throws a ResponseError. */
  run(context: CallContext): void | Promise<void>;
}

export const commands: ReadonlyMap<string, Command> = new Map<string, Command>([
  ["OP", { kind: "session", run: open }],
  ["CL", { kind: "commit", run: close }],
  ["ET", { kind: "commit", run: endTransaction }],
  ["BT", { kind: "session", run: backOutTransaction }],
  ["RC", { kind: "session", run: releaseCommandId }],
  ["L1", { kind: "record", run: (context) => readByIsn(context, false) }],
  ["L4", { kind: "record", run: (context) => readByIsn(context, true) }],
  ["L2", { kind: "record", run: (context) => readPhysical(context, false) }],
  ["L5", { kind: "record", run: (context) => readPhysical(context, true) }],
  ["L3", { kind: "record", run: (context) => readLogical(context, false) }],
  ["L6", { kind: "record", run: (context) => readLogical(context, true) }],
  ["L9", { kind: "search", run: readValues }],
  ["S1", { kind: "search", run: (context) => find(context, false) }],
  ["S4", { kind: "search", run: (context) => find(context, true) }],
  ["N1", { kind: "record", run: store }],
  ["N2", { kind: "record", run: storeWithIsn }],
  ["A1", { kind: "record", run: (context) => update(context, false) }],
  ["A4", { kind: "record", run: (context) => update(context, true) }],
  ["E1", { kind: "record", run: erase }],
  ["E4", { kind: "record", run: erase }],
  ["HI", { kind: "record", run: hold }],
  ["RI", { kind: "record", run: releaseHold }],
]);
