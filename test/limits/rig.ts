import { create, type MessageInitShape, toBinary } from "@bufbuild/protobuf";
import {
  type ClientDuplexStream,
  credentials,
  Client as Grpc,
  Metadata,
  type StatusObject,
} from "@grpc/grpc-js";
import {
  BufferType,
  CallStreamRequestSchema,
  type CallStreamResponse,
  type DirectCallSchema,
} from "@inverta/api/call/v1/direct_call";
import { callStreamResponseCodec } from "@inverta/api/wire/call/v1/direct_call";
import { type Client, connect } from "@inverta/client";
import type { TestNucleus } from "../support/index.ts";
import { track } from "../support/resources.ts";

export type CallInit = MessageInitShape<typeof DirectCallSchema>;

/** A client with a connection of its own. */
export function newClient({ service }: TestNucleus): Client {
  const client = connect({ address: service.callAddress, token: service.token });
  track({ stop: () => client.close() });
  return client;
}

export function readCall(file: number, format: string, size: number): CallInit {
  const buffers = [
    { type: BufferType.FORMAT, data: Buffer.from(format) },
    { type: BufferType.RECORD, size },
  ];
  return { controlBlock: { command: "L1", file, isn: 1n }, buffers };
}

/** A message with the call for each of so many sessions. */
export function batchOf(call: CallInit, count: number, firstSession = 1): Buffer {
  const calls = Array.from({ length: count }, (_, index) => ({ session: firstSession + index, call }));
  return Buffer.from(toBinary(CallStreamRequestSchema, create(CallStreamRequestSchema, { calls })));
}

/** A call stream without the client library's manners. It reads no reply until told to. */
export class RudeStream {
  /** How many replies had each response. */
  readonly responses: Record<number, number> = {};
  replies = 0;
  readonly status: Promise<StatusObject>;
  readonly #connection: Grpc;
  readonly #stream: ClientDuplexStream<Buffer, CallStreamResponse>;

  constructor({ service }: TestNucleus) {
    const options = {
      "grpc.use_local_subchannel_pool": 1,
      "grpc.max_receive_message_length": -1,
      "grpc.enable_http_proxy": 0,
      "grpc.enable_retries": 0,
    };
    this.#connection = new Grpc(service.callAddress, credentials.createInsecure(), options);
    const metadata = new Metadata();
    metadata.set("authorization", `Bearer ${service.token}`);
    const path = "/inverta.call.v1.DirectCallService/CallStream";
    this.#stream = this.#connection.makeBidiStreamRequest(
      path,
      (bytes: Buffer) => bytes,
      callStreamResponseCodec.decode,
      metadata,
    );
    this.#stream.on("error", () => {});
    this.status = new Promise((resolve) => this.#stream.once("status", resolve));
  }

  send(message: Buffer, times = 1): this {
    for (let count = 0; count < times; count++) this.#stream.write(message);
    return this;
  }

  read(): this {
    this.#stream.on("data", ({ replies }: CallStreamResponse) => {
      this.replies += replies.length;
      for (const { reply } of replies) {
        const response = reply?.controlBlock?.response ?? -1;
        this.responses[response] = (this.responses[response] ?? 0) + 1;
      }
    });
    return this;
  }

  [Symbol.dispose](): void {
    this.#stream.cancel();
    this.#connection.close();
  }
}
