import { type ServerDuplexStream, status } from "@grpc/grpc-js";
import type {
  CallStreamRequest,
  CallStreamResponse,
  DirectReply,
  SessionCall,
  SessionReply,
} from "@inverta/api/call/v1/direct_call";
import { newCallStreamResponse, newSessionReply } from "@inverta/api/wire/call/v1/direct_call";
import { ResponseError } from "@inverta/call";
import type { Identity } from "@inverta/service";
import type { Arrival } from "../calls/call.ts";
import type { Nucleus } from "../nucleus.ts";
import type { Session } from "../sessions/session.ts";
import { answer, unknownOutcome } from "./answer.ts";
import { arrivalOf, traceparentIn } from "./arrival.ts";
import { CallTurns } from "./call-turns.ts";
import type { Parts } from "./parts.ts";
import { startSession } from "./start-session.ts";

type Stream = ServerDuplexStream<CallStreamRequest, CallStreamResponse>;

/** Well under the 4 MiB that gRPC clients accept by default. */
const batchBytesMax = 1024 * 1024;
const replyOverheadBytes = 100;
/** Past this, the stream is not read until they have started. */
const waitingBatchesMax = 4;

/** One client's stream, and the sessions that live and die with it. */
export class CallStream {
  readonly #parts: Parts;
  readonly #stream: Stream;
  readonly #identity: Identity;
  readonly #unwatch: () => void;
  readonly #sessions = new Map<number, Session>();
  readonly #turns = new CallTurns({
    start: (call, arrival) => this.#start(call, arrival),
    abandon: (number) => this.#abandon(number),
    turnEnded: () => this.#regulate(),
  });
  #replies: SessionReply[] = [];
  #replyBytes = 0;
  #running = 0;
  /** No more calls come; the stream ends when those running have been answered. */
  #draining = false;
  #closed = false;

  constructor(parts: Parts, stream: Stream, identity: Identity) {
    this.#parts = parts;
    this.#stream = stream;
    this.#identity = identity;
    this.#unwatch = identity.watch(() => {
      if (!identity.refusal) return;
      this.#turns.dropAll();
      for (const number of this.#sessions.keys()) this.#abandon(number);
      this.drain();
    });
    const traceparent = traceparentIn(stream.metadata);
    stream.on("data", (request: CallStreamRequest) => {
      if (this.#closed || this.#draining) return;
      const arrival = arrivalOf("CallStream", request.sendTimeMicros, traceparent);
      for (const { session: number, micros } of request.roundTrips) {
        const session = this.#sessions.get(number);
        if (session) parts.nucleus()?.commandLog.addRoundTrip(session, micros);
      }
      this.#turns.add(request, arrival);
      this.#regulate();
    });
    stream.on("drain", () => this.#regulate());
    stream.on("end", () => this.drain());
    for (const event of ["cancelled", "close", "error"]) stream.on(event, () => this.#close());
  }

  /** Answers the calls that are running, then ends the stream. */
  drain(): void {
    this.#turns.startAll();
    this.#draining = true;
    // An idle session may hold what a running one waits for.
    for (const [number, session] of this.#sessions) if (!session.running) this.#abandon(number);
    this.#send();
  }

  /** A client that floods, or does not read its replies, gets no more calls started. */
  #regulate(): void {
    if (this.#stream.writableNeedDrain || this.#turns.waitingBatches >= waitingBatchesMax)
      this.#stream.pause();
    else if (this.#stream.isPaused()) this.#stream.resume();
  }

  #start({ session: number, call }: SessionCall, arrival: Arrival): void {
    this.#running++;
    answer(this.#parts, call, arrival, (nucleus) => this.#session(nucleus, number)).then(
      (reply) => this.#reply(number, reply),
      () => this.#stream.emit("error", { code: status.UNAVAILABLE, details: unknownOutcome }),
    );
  }

  #session(nucleus: Nucleus, number: number): Session | ResponseError {
    const known = this.#sessions.get(number);
    if (known) return known;
    const session = startSession(nucleus, this.#identity);
    if (!(session instanceof ResponseError)) this.#sessions.set(number, session);
    return session;
  }

  #reply(session: number, reply: DirectReply): void {
    this.#running--;
    if (this.#draining) this.#abandon(session);
    const state = this.#sessions.get(session);
    const entry = newSessionReply();
    entry.session = session;
    entry.reply = reply;
    entry.hasState = state?.hasState ?? false;
    entry.wantsRoundTrip = state?.timedCall !== undefined;
    const bytes = replyOverheadBytes + payloadBytes(reply);
    if (this.#replyBytes + bytes > batchBytesMax) this.#write();
    this.#replyBytes += bytes;
    // A tick comes once no promise is left to run, so replies that finish together share a message.
    if (this.#replies.push(entry) === 1) process.nextTick(() => this.#send());
  }

  #send(): void {
    this.#write();
    if (!this.#draining || this.#running > 0 || this.#closed) return;
    this.#close();
    const { refusal } = this.#identity;
    if (refusal) this.#stream.emit("error", { code: refusal.code, details: refusal.rawMessage });
    else this.#stream.end();
  }

  #write(): void {
    const response = newCallStreamResponse();
    response.replies = this.#replies;
    this.#replies = [];
    this.#replyBytes = 0;
    if (this.#closed || response.replies.length === 0) return;
    if (!this.#stream.write(response)) this.#stream.pause();
  }

  #abandon(number: number): void {
    const session = this.#sessions.get(number);
    this.#sessions.delete(number);
    if (session) this.#parts.nucleus()?.users.end(session);
  }

  #close(): void {
    this.#closed = true;
    this.#turns.dropAll();
    this.#unwatch();
    for (const number of this.#sessions.keys()) this.#abandon(number);
  }
}

function payloadBytes({ buffers, raw }: DirectReply): number {
  if (!raw) return buffers.reduce((sum, { data }) => sum + data.length, 0);
  return raw.describedBuffers.reduce(
    (sum, { description, data }) => sum + description.length + data.length,
    raw.controlBlock.length + raw.recordBuffer.length + raw.isnBuffer.length,
  );
}
