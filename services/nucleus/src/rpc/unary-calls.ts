import { randomBytes } from "node:crypto";
import type { MessageInitShape } from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import type { ServerUnaryCall } from "@grpc/grpc-js";
import type { CallRequest, CallResponseSchema } from "@inverta/api/call/v1/direct_call";
import { Response, ResponseError } from "@inverta/call";
import type { Identity } from "@inverta/service";
import type { Nucleus } from "../nucleus.ts";
import { backoutResponse } from "../sessions/backout-causes.ts";
import type { Session } from "../sessions/session.ts";
import { answer, unknownOutcome } from "./answer.ts";
import { arrivalOf, traceparentIn } from "./arrival.ts";
import type { Parts } from "./parts.ts";
import { startSession } from "./start-session.ts";

/**
 * Sessions of the unary call. The nucleus names them, so that it can tell one that it has lost from a new one;
 * otherwise an ET after a restart would report success for work that is gone.
 */
export class UnaryCalls {
  readonly #parts: Parts;
  readonly #sessions = new Map<string, Session>();
  readonly #unwatch = new Map<string, () => void>();

  constructor(parts: Parts) {
    this.#parts = parts;
  }

  async call(
    rpc: ServerUnaryCall<CallRequest, unknown>,
    identity: Identity,
  ): Promise<MessageInitShape<typeof CallResponseSchema>> {
    const { call, session: given, sendTimeMicros } = rpc.request;
    const owner = this.#sessions.get(given)?.rights ?? identity;
    if (owner !== identity)
      throw new ConnectError("the session belongs to another token", Code.PermissionDenied);
    const arrival = arrivalOf("Call", sendTimeMicros, traceparentIn(rpc.metadata));
    const name = given || randomBytes(16).toString("base64url");
    let answered = false;
    // A caller that gives up cannot know what its call did, so its transaction must not go on.
    rpc.once("cancelled", () => answered || this.#forget(name));
    const reply = await answer(this.#parts, call, arrival, (nucleus) => {
      if (!given) return this.#start(nucleus, name, identity);
      return this.#sessions.get(given) ?? backoutResponse("restart", nucleus.edition);
    }).catch(() => Promise.reject(new ConnectError(unknownOutcome, Code.Unavailable)));
    answered = true;
    const session = this.#sessions.get(name);
    // A caller keeps the name of a lost session until it has been told of the loss.
    if (!session) return { session: reply.controlBlock?.response === Response.backedOut ? "" : given, reply };
    if (session.hasState || session.running) return { session: name, reply };
    this.#forget(name);
    return { reply };
  }

  #start(nucleus: Nucleus, name: string, identity: Identity): Session | ResponseError {
    const session = startSession(nucleus, identity);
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
    if (session) this.#parts.nucleus()?.users.end(session);
  }
}
