import { type DirectReply, TransactionState } from "@inverta/api/call/v1/direct_call";
import { Response, ResponseError } from "@inverta/call";
import {
  type Arrival,
  type CallBackend,
  type CallOutline,
  callInProgress,
  callOf,
  type Origin,
  replyOf,
} from "@inverta/call-server";
import { refused } from "../calls/accounting.ts";
import { execute, notActive, refuse } from "../calls/execute.ts";
import type { NucleusSettings } from "../config.ts";
import type { Nucleus } from "../nucleus.ts";
import { backoutResponse } from "../sessions/backout-causes.ts";
import { type Client, clientTable } from "../sessions/clients.ts";
import type { Session } from "../sessions/session.ts";
import type { Parts } from "./parts.ts";

export function callBackend(settings: NucleusSettings, parts: Parts): CallBackend<Client, Session> {
  const clients = clientTable(settings);
  return {
    clientAt: (peer) => clients.at(peer),
    start: (origin, client) => startSession(parts.nucleus() as Nucleus, origin, client),
    answer: (outline, arrival, sessionOf) => answer(parts, outline, arrival, sessionOf),
    end: (session) => parts.nucleus()?.users.end(session),
    lostSession: () => backoutResponse("restart", parts.nucleus()?.edition ?? "open"),
    noteRoundTrip: (session, micros) => parts.nucleus()?.commandLog.addRoundTrip(session, micros),
  };
}

function startSession(
  nucleus: Nucleus,
  { identity, isGateway }: Origin,
  client: Client,
): Session | ResponseError {
  const session = nucleus.users.add(client);
  if (session instanceof ResponseError) return session;
  session.rights = identity;
  session.securityUser = identity.name;
  session.securityGroup = identity.roles[0]?.name ?? "";
  session.routed = isGateway;
  return session;
}

async function answer(
  parts: Parts,
  outline: CallOutline,
  arrival: Arrival,
  sessionOf: () => Session | ResponseError,
): Promise<DirectReply> {
  const nucleus = parts.nucleus();
  const edition = nucleus?.edition ?? "open";
  let { call, fault } = callOf(outline, arrival);
  if (call.database && call.database !== parts.database) fault ??= notActive(call.database);
  if (!nucleus || nucleus.signal.aborted)
    return replyOf(outline, refused(fault ?? notActive(parts.database)), edition);
  const session = sessionOf();
  if (session instanceof ResponseError) return replyOf(outline, refused(fault ?? session), edition);
  const { names } = outline.message;
  if (names && !session.running) nucleus.users.rename(session, names);
  if (session.running) fault ??= callInProgress();
  if (call.routing && !session.routed)
    fault ??= new ResponseError(Response.invalidCommand, "only a gateway may send a call with routing");
  const outcome = fault
    ? refuse(nucleus, session, call, arrival, fault)
    : await execute(nucleus, session, call, arrival);
  const reply = replyOf(outline, outcome, edition);
  if (session.routed) {
    reply.transaction = stateOf(session);
    reply.savepoints = session.transaction.savepoints.length;
  }
  return reply;
}

function stateOf({ transaction, backedOut }: Session): TransactionState {
  if (backedOut) return TransactionState.LOST;
  if (transaction.steps.length > 0) return TransactionState.CHANGES;
  return transaction.isOpen ? TransactionState.HOLDS : TransactionState.NONE;
}
