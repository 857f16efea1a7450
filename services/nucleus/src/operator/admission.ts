import { Response, ResponseError } from "@inverta/call";
import type { CallContext } from "../calls/call-context.ts";

/**
 * Applies what the operator has ordered to a call that is about to run. An open transaction may always finish.
 * Returns a promise if the call has to wait.
 */
export function admitUnderOrders(context: CallContext): Promise<void> | undefined {
  const { nucleus, session, command } = context;
  const { settings, operator, database } = nucleus;
  if (session.transaction.isOpen) {
    // A transaction that only holds records so far does not begin to update.
    if (settings.readOnly && command?.use === "update" && session.transaction.steps.length === 0)
      throw readOnly(database);
    session.writing = true;
    return undefined;
  }
  // CL may still free what its session has.
  if (operator.isEnding || (settings.utilitiesOnly && context.call.command !== "CL")) {
    const state = operator.isEnding ? "is ending" : "serves only utilities";
    throw new ResponseError(Response.databaseNotActive, `database ${database} ${state}`);
  }
  const logs = command?.use === "update" || command?.use === "note" || storesUserData(context);
  if (logs && settings.readOnly && context.call.command !== "CL") throw readOnly(database);
  if (!logs && command?.use !== "hold") return undefined;
  if (operator.suspension.isOn) {
    session.writing = false;
    return operator.suspension.wait(session).then(() => admitUnderOrders(context));
  }
  session.writing = true;
  return undefined;
}

function readOnly(database: number): ResponseError {
  return new ResponseError(Response.invalidCommand, `database ${database} is read-only`, { subcode: 3 });
}

function storesUserData({ call, session }: CallContext): boolean {
  if (call.command !== "ET" && call.command !== "CL") return false;
  if (call.routing?.prepare) return true;
  return call.option2 === "E" || (call.command === "CL" && Boolean(session.profile?.userId));
}
