import { promisify } from "node:util";
import { fromBinary } from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import { Metadata, Server } from "@grpc/grpc-js";
import {
  type CallRequest,
  type CallStreamRequest,
  DirectCallService,
} from "@inverta/api/call/v1/direct_call";
import { DirectoryService } from "@inverta/api/directory/v1/directory";
import { FileService } from "@inverta/api/file/v1/file";
import { callStreamRequestCodec } from "@inverta/api/wire/call/v1/direct_call";
import {
  addHealthAndReflection,
  checkListener,
  MESSAGE_BYTES_MAX,
  requireRead,
  type ServiceContext,
  STREAMS_PER_CONNECTION_MAX,
  serviceDefinitionOf,
  settlesWithin,
} from "@inverta/service";
import { settings as declared, type NucleusSettings } from "../config.ts";
import { Clients } from "../sessions/clients.ts";
import { Admitting } from "./admitting.ts";
import { arrivingMessages } from "./arriving-messages.ts";
import { openCallPort } from "./call-port.ts";
import { CallStream } from "./call-stream.ts";
import { describeFile } from "./describe-file.ts";
import type { Parts } from "./parts.ts";
import { type Received, receiver } from "./received.ts";
import { UnaryCalls } from "./unary-calls.ts";
import { unaryIntake } from "./unary-intake.ts";

const streamsMax = 10_000;

/** Opens the listener for direct calls and returns its `host:port`. */
export async function startCallServer(
  context: ServiceContext<NucleusSettings>,
  parts: Parts,
): Promise<string> {
  const { settings } = context;
  checkListener(declared.callListen.env, settings.callListen, settings);
  const clients = new Clients(settings);
  const { call, callStream } = DirectCallService.method;
  const server = new Server({
    "grpc.max_receive_message_length": MESSAGE_BYTES_MAX,
    "grpc.max_concurrent_streams": STREAMS_PER_CONNECTION_MAX,
    interceptors: [
      arrivingMessages(clients, `/${DirectCallService.typeName}/${callStream.name}`),
      unaryIntake(),
    ],
    // A client that vanishes without closing its connection is noticed, and its holds freed, within 30 seconds.
    "grpc.keepalive_time_ms": 10_000,
    "grpc.keepalive_timeout_ms": 20_000,
    "grpc.enable_channelz": 0,
  });

  const streams = new Set<CallStream>();
  const unaryCalls = new UnaryCalls(parts, clients);
  const admitting = new Admitting(context);
  const definition = serviceDefinitionOf(DirectCallService);
  const receiveCall = receiver(call.input, (bytes) => fromBinary(call.input, bytes));
  const codecs = {
    requestDeserialize: receiver(callStream.input, callStreamRequestCodec.decode),
    responseSerialize: (encoded: Buffer): Buffer => encoded,
  };
  server.addService(
    {
      call: { ...definition.call, requestDeserialize: receiveCall },
      callStream: { ...definition.callStream, ...codecs },
    },
    {
      call: admitting.unary<typeof call.input, Received<CallRequest>>(call, (rpc, identity) =>
        unaryCalls.call(rpc, identity),
      ),
      callStream: admitting.stream<Received<CallStreamRequest>, Buffer>(callStream, (stream, identity) => {
        if (streams.size >= streamsMax)
          throw new ConnectError(
            `the nucleus already has ${streamsMax} call streams`,
            Code.ResourceExhausted,
          );
        const calls = new CallStream(parts, stream, identity, clients.at(stream.getPeer()));
        streams.add(calls);
        stream.once("close", () => streams.delete(calls));
        // Tells the client that the stream is up, so that it can tell an unreachable nucleus from a lost call.
        stream.sendMetadata(new Metadata());
      }),
    },
  );

  const { findDatabase, listDatabases } = DirectoryService.method;
  server.addService(serviceDefinitionOf(DirectoryService), {
    findDatabase: admitting.unary(findDatabase, ({ request }) => parts.directory.findDatabase(request)),
    listDatabases: admitting.unary(listDatabases, () => parts.directory.listDatabases()),
  });
  server.addService(serviceDefinitionOf(FileService), {
    describeFile: admitting.unary(FileService.method.describeFile, ({ request: { file } }, identity) => {
      requireRead(identity, parts.database, [file]);
      return describeFile(parts, file);
    }),
  });
  addHealthAndReflection(server, [DirectCallService, DirectoryService, FileService], context);

  const port = await openCallPort(context, server);
  context.onStop("direct calls", async () => {
    port.stopAccepting();
    for (const calls of streams) calls.drain();
    await settlesWithin(1000, promisify(server.tryShutdown.bind(server))());
    server.forceShutdown();
    port.cutConnections();
  });
  return port.address;
}
