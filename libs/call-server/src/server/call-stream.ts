import { ConnectError } from "@connectrpc/connect";
import { type ServerDuplexStream, status } from "@grpc/grpc-js";
import type {
  CallStreamRequest,
  DirectReply,
  SessionCall,
  SessionReply,
} from "@inverta/api/call/v1/direct_call";
import {
  callStreamResponseCodec,
  newCallStreamResponse,
  newSessionReply,
} from "@inverta/api/wire/call/v1/direct_call";
import { ResponseError } from "@inverta/call";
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
import { type Batch, CallTurns } from "./call-turns.ts";
import type { Received } from "./received.ts";
import { StreamRoom } from "./stream-room.ts";

/** Replies are written encoded, which is the smaller form in which to wait for a slow client. */
type Stream = ServerDuplexStream<Received<CallStreamRequest>, Buffer>;

/** Well under the 4 MiB that gRPC clients accept by default. */
const batchBytesMax = 1024 * 1024;
const replyOverheadBytes = 100;

/** One client's stream, and the sessions that live and die with it. */
export class CallStream<Client extends CallClient, Session extends ServedSession<Client>> {
  readonly #backend: CallBackend<Client, Session>;
  readonly #stream: Stream;
  readonly #origin: Origin;
  readonly #client: Client;
  readonly #room: StreamRoom;
  readonly #unwatch: () => void;
  readonly #sessions = new Map<number, Session>();
  readonly #turns = new CallTurns({
    start: (call, batch) => this.#start(call, batch),
    left: ({ message }) => this.#release(message),
    abandon: (number) => this.#abandon(number),
    turnEnded: () => this.#regulate(),
  });
  #replies: SessionReply[] = [];
  #replyBytes = 0;
  #running = 0;
  /** Asks for the next message. It is set while that waits for room. */
  #read: (() => void) | undefined;
  /** The client has sent its last call. */
  #ended = false;
  /** No more calls come; the stream ends when those running have been answered. */
  #draining = false;
  #closed = false;

  constructor(backend: CallBackend<Client, Session>, stream: Stream, origin: Origin) {
    const { identity } = origin;
    const client = backend.clientAt(stream.getPeer());
    this.#backend = backend;
    this.#stream = stream;
    this.#origin = origin;
    this.#client = client;
    this.#room = new StreamRoom(client.calls, () => this.#turns.resume());
    this.#unwatch = identity.watch(() => {
      if (!identity.refusal) return;
      this.#turns.dropAll();
      for (const number of this.#sessions.keys()) this.#abandon(number);
      this.drain();
    });
    const traceparent = traceparentIn(stream.metadata);
    // A paused stream would still take in sixteen messages, of any size.
    const read = stream._read.bind(stream, 1);
    stream._read = (): void => {
      this.#read = read;
      process.nextTick(() => this.#regulate());
    };
    stream.on("data", (received: Received<CallStreamRequest>) => {
      if (this.#closed || this.#draining) return;
      if (received instanceof ConnectError) {
        stream.emit("error", { code: received.code, details: received.rawMessage });
        return;
      }
      const { request, bytes } = received;
      const arrival = arrivalOf("CallStream", request.sendTimeMicros, traceparent);
      for (const { session: number, micros } of request.roundTrips) {
        const session = this.#sessions.get(number);
        if (session) backend.noteRoundTrip?.(session, micros);
      }
      const message = { bytes, users: 1 };
      client.calls.add(bytes);
      this.#turns.add({ request, arrival, message, started: 0 });
    });
    stream.on("end", () => {
      this.#ended = true;
      this.#regulate();
    });
    for (const event of ["cancelled", "close", "error"]) stream.on(event, () => this.#close());
    stream.once("close", () => this.#room.close());
  }

  /** Answers the calls that are running, then ends the stream. */
  drain(): void {
    this.#turns.startAll();
    this.#draining = true;
    // An idle session may hold what a running one waits for.
    for (const [number, session] of this.#sessions) if (!session.running) this.#abandon(number);
    this.#send();
  }

  /** A client that floods, or does not read its replies, is read no further until its calls have started. */
  #regulate(): void {
    if (this.#ended && this.#turns.isEmpty && !this.#draining) this.drain();
    const read = this.#read;
    if (!read || this.#turns.isFull) return;
    this.#read = undefined;
    read();
  }

  #start({ session: number, call }: SessionCall, { arrival, message }: Batch): boolean {
    const outline = outlineOf(call);
    const { replyBytes } = outline;
    const wanted = outline.endsTransaction ? 0 : callOverheadBytes + replyBytes;
    const room = this.#room.take(wanted);
    if (room === "wait") return false;
    const taken = room === "taken" ? wanted : 0;
    const sessionOf = (): Session | ResponseError =>
      room === "taken" ? this.#session(number, replyBytes) : noRoomForCall(this.#client);
    const ended = (): void => {
      this.#client.calls.add(-taken);
      this.#release(message);
    };
    this.#running++;
    message.users++;
    this.#backend.answer(outline, arrival, sessionOf).then(
      (reply) => {
        this.#reply(number, reply);
        ended();
      },
      () => {
        this.#stream.emit("error", { code: status.UNAVAILABLE, details: unknownOutcome });
        ended();
      },
    );
    return true;
  }

  #release(message: Batch["message"]): void {
    if (--message.users === 0) this.#client.calls.add(-message.bytes);
  }

  #session(number: number, replyBytes: number): Session | ResponseError {
    let session = this.#sessions.get(number);
    if (!session) {
      const started = this.#backend.start(this.#origin, this.#client);
      if (started instanceof ResponseError) return started;
      session = started;
      this.#sessions.set(number, session);
    }
    if (!session.running) session.replyBytes = replyBytes;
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
    entry.wantsRoundTrip = state?.wantsRoundTrip ?? false;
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
    const { refusal } = this.#origin.identity;
    if (refusal) this.#stream.emit("error", { code: refusal.code, details: refusal.rawMessage });
    else this.#stream.end();
  }

  #write(): void {
    const response = newCallStreamResponse();
    response.replies = this.#replies;
    this.#replies = [];
    this.#replyBytes = 0;
    if (this.#closed || response.replies.length === 0) return;
    const encoded = callStreamResponseCodec.encode(response);
    this.#room.sending(encoded.length);
    this.#stream.write(encoded, () => this.#room.sent(encoded.length));
  }

  #abandon(number: number): void {
    const session = this.#sessions.get(number);
    this.#sessions.delete(number);
    if (session) this.#backend.end(session);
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
