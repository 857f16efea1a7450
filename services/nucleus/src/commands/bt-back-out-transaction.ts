import { Response, ResponseError } from "@inverta/call";
import { fromByteString } from "@inverta/encoding";
import type { CallContext } from "../calls/call-context.ts";
import { selectHolds } from "../calls/hold-selection.ts";
import { asksForSavepoint, commit } from "./et-end-transaction.ts";

/** BT. */
export async function backOutTransaction(context: CallContext): Promise<void> {
  const { call, nucleus, session } = context;
  const userType = session.profile?.fileList.userType;
  if (userType === "access-only" || userType === "exclusive") {
    throw new ResponseError(Response.invalidCommand, "only a user who opened with UPD can back out", {
      subcode: 21,
    });
  }
  if (asksForSavepoint(context)) return returnToSavepoint(context);
  const { fateOf, failure } = selectHolds(context);
  if (call.option2 === "F") await keepOneFile(context);
  else nucleus.transactions.undo(session.transaction, () => true);
  nucleus.transactions.finish(session, fateOf);
  if (failure) throw failure;
}

/** Savepoint 0 is the start of the transaction. Records stay held. */
function returnToSavepoint({ call, nucleus, session: { transaction } }: CallContext): void {
  const id = call.commandId ? fromByteString(call.commandId).readUInt32LE() : 0;
  const stepCount = id === 0 ? 0 : transaction.savepoints[id - 1];
  if (stepCount === undefined) {
    throw new ResponseError(Response.commandIdMisused, `the transaction has no savepoint ${id}`, {
      subcode: 10,
    });
  }
  nucleus.transactions.undo(transaction, (_, index) => index >= stepCount);
  transaction.savepoints.length = id;
}

/** Option F: the changes to the call's file are committed. */
async function keepOneFile(context: CallContext): Promise<void> {
  const { nucleus, session } = context;
  const kept = context.unguardedFile(true);
  if (nucleus.files.relations.isConstrained(kept.number)) {
    const message = `file ${kept.number} has referential constraints, so its changes cannot be kept alone`;
    throw new ResponseError(Response.referentialConstraint, message);
  }
  if (session.profile?.savepoints) {
    throw new ResponseError(Response.invalidCommand, "option F cannot be used together with savepoints", {
      subcode: 19,
    });
  }
  nucleus.transactions.undo(session.transaction, ({ file }) => !kept.members.includes(file));
  await commit(context);
}
