import type { DirectReply } from "@inverta/api/call/v1/direct_call";
import { faultInNames, Response, ResponseError } from "@inverta/call";
import { parseTraceparent } from "@inverta/service";
import { refused } from "../calls/accounting.ts";
import type { Arrival, Call, Outcome } from "../calls/call.ts";
import { unreadableCall } from "../calls/call-conversion.ts";
import { execute, notActive, refuse } from "../calls/execute.ts";
import type { Nucleus } from "../nucleus.ts";
import type { Session } from "../sessions/session.ts";
import type { CallOutline } from "./call-cost.ts";
import { callFromMessage, replyToMessage } from "./call-messages.ts";
import type { Parts } from "./parts.ts";

export const unknownOutcome = "the nucleus stopped during a commit, which may or may not have taken effect";

/**
 * Runs a call in the session that `sessionIn` finds or starts; if there is none, that gives the response.
 * Rejects only if a commit's outcome is unknown.
 */
export async function answer(
  parts: Parts,
  { message, raw }: CallOutline,
  arrival: Arrival,
  sessionIn: (nucleus: Nucleus) => Session | ResponseError,
): Promise<DirectReply> {
  const nucleus = parts.nucleus();
  const replyWith = (outcome: Outcome): DirectReply =>
    raw ? raw.reply(outcome, nucleus?.edition ?? "open") : replyToMessage(message, outcome);
  if (arrival.traceparent && !parseTraceparent(message.traceparent))
    message.traceparent = arrival.traceparent;

  const { names } = message;
  const namesFault = names && faultInNames(names);
  let call: Call;
  let fault: ResponseError | undefined;
  try {
    call = raw ? raw.call(message.traceparent) : callFromMessage(message);
    if (namesFault) throw new ResponseError(Response.invalidCommand, namesFault);
    if (call.database && call.database !== parts.database) throw notActive(call.database);
  } catch (error) {
    if (!(error instanceof ResponseError)) throw error;
    call = unreadableCall(raw ? raw.input : message.controlBlock, message.traceparent);
    fault = error;
  }
  if (!nucleus || nucleus.signal.aborted) return replyWith(refused(fault ?? notActive(parts.database)));
  const session = sessionIn(nucleus);
  if (session instanceof ResponseError) return replyWith(refused(fault ?? session));
  if (names && !namesFault && !session.running) nucleus.users.rename(session, names);
  if (session.running)
    fault ??= new ResponseError(Response.callInProgress, "the session's previous call is still running");
  return replyWith(
    fault ? refuse(nucleus, session, call, arrival, fault) : await execute(nucleus, session, call, arrival),
  );
}
