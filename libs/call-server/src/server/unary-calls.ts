import { randomBytes } from "node:crypto";
import type { MessageInitShape } from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import type { ServerUnaryCall } from "@grpc/grpc-js";
import type { CallRequest, CallResponseSchema } from "@inverta/api/call/v1/direct_call";
import { Response, ResponseError } from "@inverta/call";
import { callOverheadBytes, outlineOf } from "../messages/call-cost.ts";
import { arrivalOf, traceparentIn } from "./arrival.ts";
import {
  type CallBackend,
  type CallClient,
  noRoomForCall,
  type Origin,
  type ServedSession,
  unknownOutcome,
} from "./backend.ts";
import type { Received } from "./received.ts";

const waitingBytesMax = 64 * 1024;

/**
 * Sessions of the unary call. The server names them, so that it can tell one that it has lost from a new one;
 * otherwise an ET after a restart would report success for work that is gone.
 */
export class UnaryCalls<Client extends CallClient, Session extends ServedSession<Client>> {
  readonly #backend: CallBackend<Client, Session>;
  readonly #sessions = new Map<string, Session>();
  readonly #unwatch = new Map<string, () => void>();

  constructor(backend: CallBackend<Client, Session>) {
    this.#backend = backend;
  }

  async call(
    rpc: ServerUnaryCall<Received<CallRequest>, unknown>,
    origin: Origin,
  ): Promise<MessageInitShape<typeof CallResponseSchema>> {
    if (rpc.request instanceof ConnectError) throw rpc.request;
    const { request, bytes: sentBytes } = rpc.request;
    const { call, session: given, sendTimeMicros } = request;
    const owner = this.#sessions.get(given)?.rights ?? origin.identity;
    if (owner !== origin.identity)
      throw new ConnectError("the session belongs to another token", Code.PermissionDenied);
    const arrival = arrivalOf("Call", sendTimeMicros, traceparentIn(rpc.metadata));
    const name = given || randomBytes(16).toString("base64url");
    let answered = false;
    // A caller that gives up cannot know what its call did, so its transaction must not go on.
    rpc.once("cancelled", () => answered || this.#forget(name));
    const client = this.#sessions.get(given)?.client ?? this.#backend.clientAt(rpc.getPeer());
    const outline = outlineOf(call);
    const { replyBytes } = outline;
    // A request is in memory already, so only a small one may wait for room.
    const bytes = outline.endsTransaction ? 0 : callOverheadBytes + sentBytes + replyBytes;
    const mayWait = bytes > 0 && sentBytes <= waitingBytesMax;
    // grpc-js says so whenever an RPC is over, also once its reply has left.
    const over = new Promise((resolve) => rpc.once("cancelled", resolve));
    const hasRoom = mayWait ? await client.calls.takeSoon(bytes) : client.calls.take(bytes);
    const answering = this.#backend.answer(outline, arrival, () => {
      if (!hasRoom || rpc.cancelled) return noRoomForCall(client);
      const session = given ? this.#sessions.get(given) : this.#start(name, origin, client);
      if (session && !(session instanceof ResponseError) && !session.running) session.replyBytes = replyBytes;
      return session ?? this.#backend.lostSession();
    });
    if (hasRoom) void Promise.allSettled([answering, over]).then(() => client.calls.add(-bytes));
    const reply = await answering.catch(() =>
      Promise.reject(new ConnectError(unknownOutcome, Code.Unavailable)),
    );
    answered = true;
    const session = this.#sessions.get(name);
    // A caller keeps the name of a lost session until it has been told of the loss.
    if (!session) return { session: reply.controlBlock?.response === Response.backedOut ? "" : given, reply };
    if (session.hasState || session.running) return { session: name, reply };
    this.#forget(name);
    return { reply };
  }

  #start(name: string, origin: Origin, client: Client): Session | ResponseError {
    const { identity } = origin;
    const session = this.#backend.start(origin, client);
    if (session instanceof ResponseError) return session;
    this.#unwatch.set(
      name,
      identity.watch(() => identity.refusal && this.#forget(name)),
    );
    session.onInactive = () => this.#forget(name);
    this.#sessions.set(name, session);
    return session;
  }

  #forget(name: string): void {
    const session = this.#sessions.get(name);
    this.#sessions.delete(name);
    this.#unwatch.get(name)?.();
    this.#unwatch.delete(name);
    if (session) this.#backend.end(session);
  }
}
