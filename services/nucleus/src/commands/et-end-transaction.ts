import { Response, ResponseError } from "@inverta/call";
import { commandIdOf, type Prepare } from "@inverta/call-server";
import type { ByteString } from "@inverta/encoding";
import type { CallContext } from "../calls/call-context.ts";
import { type HoldSelection, selectHolds } from "../calls/hold-selection.ts";
import type { Commit } from "../sessions/transactions.ts";

const etDataBytesMax = 2000;

/** ET. The reply and the release of holds come only once the commit is durable. */
export async function endTransaction(context: CallContext): Promise<void> {
  const { call, nucleus, session, result } = context;
  if (session.profile?.fileList.userType === "access-only") {
    throw new ResponseError(Response.invalidCommand, "ET is not for a user who opened with ACC alone", {
      subcode: 2,
    });
  }
  if (asksForSavepoint(context)) {
    await checkDelayedUniqueness(context);
    const { savepoints, steps } = session.transaction;
    if (savepoints.at(-1) !== steps.length) savepoints.push(steps.length);
    result.commandId = commandIdOf(savepoints.length);
    return;
  }
  const { fateOf, failure } = selectHolds(context);
  const request = { etData: etDataOf(context) };
  if (call.routing?.prepare) await prepare(context, call.routing.prepare, request, fateOf);
  else {
    result.commandId = commandIdOf(await commit(context, request));
    nucleus.transactions.finish(session, fateOf);
  }
  if (failure) throw failure;
}

/** CL commits too. */
export async function close(context: CallContext): Promise<void> {
  const { call, nucleus, session, result } = context;
  const request = { etData: etDataOf(context), closesSession: true };
  if (call.routing?.prepare) return prepare(context, call.routing.prepare, request);
  await commit(context, request);
  result.commandId = commandIdOf(session.sequence);
  nucleus.transactions.finish(session);
  nucleus.users.close(session);
}

/** Makes the transaction durable, still holding its records. Returns its sequence number, or 0 if it was empty. */
export async function commit(context: CallContext, request: Commit = {}): Promise<number> {
  const { nucleus, session, traceparent } = context;
  if (!nucleus.transactions.needsLog(session, request)) return 0;
  if (session.profile?.savepoints) await checkDelayedUniqueness(context);
  context.wroteLog = true;
  context.workIos++;
  await context.waitForLog(nucleus.transactions.commit(session, { ...request, traceparent }));
  return session.sequence;
}

/** The first phase. Whatever could refuse the commit refuses now. */
async function prepare(
  context: CallContext,
  given: Prepare,
  request: Commit,
  fateOf?: HoldSelection["fateOf"],
): Promise<void> {
  const { nucleus, session, result, traceparent } = context;
  if (session.profile?.savepoints) await checkDelayedUniqueness(context);
  nucleus.inDoubt.checkRoom(given);
  context.wroteLog = true;
  context.workIos++;
  const prepared = nucleus.inDoubt.prepare(session, given, { ...request, traceparent }, fateOf);
  result.commandId = commandIdOf(await context.waitForLog(prepared));
}

/** The second phase, for ET and BT. No order of an operator stands in its way, since the outcome is settled. */
export async function completePrepared(context: CallContext, id: string): Promise<void> {
  const { call, nucleus, session } = context;
  context.wroteLog = true;
  context.workIos++;
  await context.waitForLog(nucleus.inDoubt.complete(id, call.command === "ET", session));
}

export function asksForSavepoint(context: CallContext): boolean {
  if (!context.hasOption("S")) return false;
  if (context.session.profile?.savepoints) return true;
  throw new ResponseError(Response.invalidCommand, "savepoints need option S on OP", { subcode: 19 });
}

export function etDataOf({ call }: CallContext): ByteString | undefined {
  if (call.option2 !== "E") return undefined;
  const [{ record }] = call.bufferSets;
  if (record.length <= etDataBytesMax) return record;
  throw new ResponseError(Response.recordBufferTooLong, `ET data may have ${etDataBytesMax} bytes`, {
    buffer: "R",
  });
}

async function checkDelayedUniqueness(context: CallContext): Promise<void> {
  const { steps, savepoints, reservations } = context.session.transaction;
  await context.nucleus.uniqueValues.checkDelayed(reservations, steps.slice(savepoints.at(-1)), context);
  context.proceed();
}
