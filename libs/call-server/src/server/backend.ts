import type { DirectReply } from "@inverta/api/call/v1/direct_call";
import { Response, ResponseError } from "@inverta/call";
import type { Caller, Identity, Share } from "@inverta/service";
import type { Arrival } from "../calls/call.ts";
import type { CallOutline } from "../messages/call-cost.ts";

/** What one connection uses of the memory that all share. */
export interface CallClient {
  readonly arrivingOnStreams: Share;
  readonly arrivingElsewhere: Share;
  readonly calls: Share;
}

/** Whose calls an RPC carries. */
export interface Origin {
  readonly identity: Identity;
  /** It has shown the platform's token, and calls for another. */
  readonly isGateway: boolean;
}

export interface ServedSession<Client> {
  readonly client: Client;
  readonly rights: Caller;
  readonly running: boolean;
  /** Whether a fresh session would behave differently. */
  readonly hasState: boolean;
  readonly wantsRoundTrip?: boolean;
  /** The memory set aside for the reply to its running call. */
  replyBytes: number;
  /** For a session that no stream will end. */
  onInactive: (() => void) | undefined;
}

/** Runs the calls that a call server takes. */
export interface CallBackend<
  Client extends CallClient = CallClient,
  Session extends ServedSession<Client> = ServedSession<Client>,
> {
  clientAt(peer: string): Client;
  /** A new session, or the response if there is no room for one. Only `answer` leads here. */
  start(origin: Origin, client: Client): Session | ResponseError;
  /** Rejects only if a commit's outcome is unknown. */
  answer(call: CallOutline, arrival: Arrival, sessionOf: () => Session | ResponseError): Promise<DirectReply>;
  /** Backs out what it has left open. */
  end(session: Session): void;
  /** The response for a session that is not known any more. */
  lostSession(): ResponseError;
  noteRoundTrip?(session: Session, micros: number): void;
}

export const unknownOutcome = "the nucleus stopped during a commit, which may or may not have taken effect";

export function noRoomForCall({ calls }: CallClient): ResponseError {
  const message = `the ${calls.budget.bytesMax} bytes for calls in flight are in use; ask for smaller buffers, or call again later`;
  return new ResponseError(Response.noBufferSpace, message);
}

export function callInProgress(): ResponseError {
  return new ResponseError(Response.callInProgress, "the session's previous call is still running");
}
