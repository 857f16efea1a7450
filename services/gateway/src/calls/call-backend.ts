import type { DirectReply } from "@inverta/api/call/v1/direct_call";
import { Response, ResponseError } from "@inverta/call";
import {
  type Arrival,
  type CallBackend,
  type CallClient,
  type CallOutline,
  ClientTable,
  callInProgress,
  callOf,
  failureOf,
  replyOf,
  type ServedSession,
} from "@inverta/call-server";
import {
  Budget,
  type Caller,
  isSampled,
  type ServiceContext,
  Share,
  startSpan,
  traceparentOf,
} from "@inverta/service";
import { SpanKind } from "@opentelemetry/api";
import type { GatewaySettings } from "../config.ts";
import type { User } from "../sessions/user.ts";
import type { Users } from "../sessions/users.ts";
import { endCallSpan } from "../spans.ts";

/** A user as the call server sees it. */
class Session implements ServedSession<CallClient> {
  readonly client: CallClient;
  readonly rights: Caller;
  readonly user: User;
  replyBytes = 0;

  constructor(client: CallClient, rights: Caller, user: User) {
    this.client = client;
    this.rights = rights;
    this.user = user;
  }

  get running(): boolean {
    return this.user.isRunning;
  }

  get hasState(): boolean {
    return this.user.hasState;
  }

  set onInactive(handler: (() => void) | undefined) {
    this.user.onInactive = handler;
  }
}

const restartSubcode = 4;

/** Direct calls over gRPC, for every database. */
export function callBackend(
  { settings, gate }: ServiceContext<GatewaySettings>,
  users: Users,
): CallBackend<CallClient, Session> {
  const [onStreams, elsewhere, calls] = [
    settings.arrivingBytesMax,
    settings.arrivingBytesMax,
    settings.callBytesMax,
  ].map((bytes) => new Budget(bytes)) as [Budget, Budget, Budget];
  const clients = new ClientTable<CallClient>(() => ({
    arrivingOnStreams: new Share(onStreams),
    arrivingElsewhere: new Share(elsewhere),
    calls: new Share(calls),
  }));
  let sessions = 0;
  return {
    clientAt: (peer) => clients.at(peer),
    start({ identity }, client) {
      if (sessions >= settings.sessionsMax)
        return new ResponseError(Response.userQueueFull, `the gateway has ${settings.sessionsMax} sessions`);
      sessions++;
      return new Session(client, identity, users.add(gate.identities.principalOf(identity), "gRPC"));
    },
    answer,
    end({ user }) {
      sessions--;
      user.end();
    },
    lostSession: () =>
      new ResponseError(
        Response.backedOut,
        "the gateway has lost the session, so its transaction was backed out",
        {
          subcode: restartSubcode,
        },
      ),
  };
}

async function answer(
  outline: CallOutline,
  arrival: Arrival,
  sessionOf: () => Session | ResponseError,
): Promise<DirectReply> {
  const refuse = (failure: ResponseError | undefined): DirectReply =>
    replyOf(outline, { result: {}, failure, durationMicros: 0 }, "open");
  const { message } = outline;
  // The nucleus would take it as the gateway's own word.
  if (message.routing)
    return refuse(new ResponseError(Response.invalidCommand, "only a gateway may send a call with routing"));
  const { call, fault } = callOf(outline, arrival);
  if (fault) return refuse(fault);
  const session = sessionOf();
  if (session instanceof ResponseError) return refuse(session);
  const { user } = session;
  if (user.isRunning) return refuse(callInProgress());
  if (message.names) user.names = message.names;
  message.names = undefined;
  const database = call.database || 1;
  // Without a trace, it is left to the nuclei to start one.
  const span = isSampled(message.traceparent)
    ? startSpan("gateway call", { kind: SpanKind.SERVER, parent: message.traceparent })
    : undefined;
  if (span) message.traceparent = traceparentOf(span);
  const reply = await user.send(database, message, call.command);
  if (span)
    endCallSpan(span, "gateway", {
      database,
      file: call.file,
      command: call.command,
      response: reply.controlBlock?.response ?? 0,
    });
  // A response that no nucleus gave has no raw form yet.
  return message.raw && !reply.raw ? refuse(failureOf(reply)) : reply;
}
