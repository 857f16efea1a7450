import { create, type DescMessage, type MessageInitShape, type MessageShape } from "@bufbuild/protobuf";
import { type Client, type ClientDuplexStream, type ServiceError, status } from "@grpc/grpc-js";
import {
  type CallStreamRequest,
  type CallStreamResponse,
  type DirectCall,
  DirectCallService,
  RoundTripSchema,
  type SessionReply,
} from "@inverta/api/call/v1/direct_call";
import {
  callStreamRequestCodec,
  callStreamResponseCodec,
  newCallStreamRequest,
  newSessionCall,
} from "@inverta/api/wire/call/v1/direct_call";
import { Response, wallClockMicros } from "@inverta/call";
import { ask, connectMsMax, failureAt, type Method, methodOf, openGrpc } from "./grpc.ts";
import { uint32Max } from "./messages.ts";
import type { Peer } from "./peer.ts";

/** By this a gateway tells a client that the stream serves every database. */
export const gatewayHeader = "inverta-gateway";

const batchBytesMax = 1024 * 1024;
const callOverheadBytes = 100;
/** The longest names have about this much. */
const namesBytes = 6000;

interface Waiting {
  resolve(reply: SessionReply | undefined): void;
  /** Shared by the calls of a batch. */
  departure: { timeMs: number };
}

/** Applications may run on Node 20, which lacks Promise.withResolvers. */
function signal(): PromiseWithResolvers<void> {
  let settlers!: Omit<PromiseWithResolvers<void>, "promise">;
  const promise = new Promise<void>((resolve, reject) => {
    settlers = { resolve, reject };
  });
  return { promise, ...settlers };
}

/** One stream to one nucleus or gateway. Calls made in the same turn of the event loop travel in one message. */
export class Stream {
  isGateway = false;
  readonly #connection: Client;
  readonly #grpc: ClientDuplexStream<CallStreamRequest, CallStreamResponse>;
  readonly #waiting = new Map<number, Waiting>();
  readonly #opened = signal();
  readonly #ended = signal();
  #batch: CallStreamRequest | undefined;
  #batchBytes = 0;
  #departure = { timeMs: 0 };
  /** What fails each unary request that has no answer yet. */
  readonly #asking = new Set<(failure: Pick<ServiceError, "code" | "details">) => void>();
  #open = true;
  /** Since `takeDoubt`: whether replies have come, and whether one said that the database is not active. */
  #hasHeard = true;
  #wasRefused = false;

  /** Rejects if no nucleus answers there. Nothing has been sent by then. */
  static async open(peer: Peer): Promise<Stream> {
    const stream = new Stream(peer);
    const timer = setTimeout(() => stream.#grpc.cancel(), connectMsMax);
    await stream.#opened.promise.finally(() => clearTimeout(timer));
    return stream;
  }

  private constructor(peer: Peer) {
    const [path] = methodOf(DirectCallService.method.callStream);
    this.#connection = openGrpc(peer);
    this.#grpc = this.#connection.makeBidiStreamRequest(
      path,
      callStreamRequestCodec.encode,
      callStreamResponseCodec.decode,
    );
    this.#grpc.on("metadata", (headers) => {
      this.isGateway = headers.get(gatewayHeader).length > 0;
      this.#opened.resolve();
    });
    this.#grpc.on("data", ({ replies }: CallStreamResponse) => {
      this.#hasHeard = true;
      for (const reply of replies) this.#settle(reply.session, reply);
      // The calls that these replies lead to leave as soon as they are made, before more replies are read.
      queueMicrotask(() => process.nextTick(() => this.#send()));
    });
    // The status follows every error, and the last replies.
    this.#grpc.on("error", () => {});
    this.#grpc.on("status", (ending) => {
      this.#open = false;
      this.#opened.reject(failureAt(peer, ending));
      setImmediate(() => {
        for (const session of this.#waiting.keys()) this.#settle(session, undefined);
        for (const fail of this.#asking)
          fail({ code: status.UNAVAILABLE, details: "the connection to the nucleus was lost" });
        this.#connection.close();
        this.#ended.resolve();
      });
    });
  }

  get isOpen(): boolean {
    return this.#open;
  }

  get ended(): Promise<void> {
    return this.#ended.promise;
  }

  /** Whether the nucleus, since the last time, has left calls without any reply or has answered 148. */
  takeDoubt(): boolean {
    const doubts = this.#wasRefused || !this.#hasHeard;
    this.#wasRefused = false;
    this.#hasHeard = this.#waiting.size === 0 && this.#asking.size === 0;
    return doubts;
  }

  /** As if the connection had broken. */
  cancel(): void {
    this.#grpc.cancel();
  }

  /** One at a time for each session. Resolves with undefined if the stream breaks first. */
  call(session: number, call: DirectCall): Promise<SessionReply | undefined> {
    const buffers: readonly { data: Uint8Array }[] = call.raw?.describedBuffers ?? call.buffers;
    const bytes = buffers.reduce(
      (sum, { data }) => sum + data.length,
      callOverheadBytes + (call.names ? namesBytes : 0),
    );
    // The nucleus abandons sessions after a batch's calls, so a call that came later needs a new batch.
    if (this.#batchBytes + bytes > batchBytesMax || this.#batch?.abandonedSessions.length) this.#send();
    this.#batchBytes += bytes;
    const entry = newSessionCall();
    entry.session = session;
    entry.call = call;
    this.#nextBatch().calls.push(entry);
    return new Promise((resolve) => this.#waiting.set(session, { resolve, departure: this.#departure }));
  }

  /** A unary request to the same nucleus. Like a call, it raises doubt while it waits, and fails with the stream. */
  ask<Input extends DescMessage, Output extends DescMessage>(
    method: Method<Input, Output>,
    request: MessageInitShape<Input>,
  ): Promise<MessageShape<Output>> {
    return new Promise((resolve, reject) => {
      this.#asking.add(reject);
      ask(this.#connection, method, request)
        .then(resolve, reject)
        .finally(() => this.#asking.delete(reject));
    });
  }

  abandon(session: number): void {
    this.#nextBatch().abandonedSessions.push(session);
  }

  /** Resolves once the nucleus has answered the calls in flight and backed out what was left open. */
  close(): Promise<void> {
    for (const session of this.#waiting.keys()) this.abandon(session);
    this.#send();
    if (this.#open) this.#grpc.end();
    this.#open = false;
    return this.#ended.promise;
  }

  #nextBatch(): CallStreamRequest {
    if (!this.#batch) {
      this.#batch = newCallStreamRequest();
      setImmediate(() => this.#send());
    }
    return this.#batch;
  }

  #send(): void {
    if (this.#batch && this.#open) {
      this.#departure.timeMs = performance.now();
      this.#batch.sendTimeMicros = BigInt(wallClockMicros(this.#departure.timeMs));
      this.#grpc.write(this.#batch);
      this.#departure = { timeMs: 0 };
    }
    this.#batch = undefined;
    this.#batchBytes = 0;
  }

  #settle(session: number, reply: SessionReply | undefined): void {
    const waiting = this.#waiting.get(session);
    if (!waiting) return;
    this.#waiting.delete(session);
    if (reply?.reply?.controlBlock?.response === Response.databaseNotActive) this.#wasRefused = true;
    if (reply?.wantsRoundTrip) {
      // It goes with the session's next call if that follows at once, and otherwise alone.
      const micros = Math.min(Math.round((performance.now() - waiting.departure.timeMs) * 1000), uint32Max);
      this.#nextBatch().roundTrips.push(create(RoundTripSchema, { session, micros }));
    }
    waiting.resolve(reply);
  }
}
