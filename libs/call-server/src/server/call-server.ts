import { promisify } from "node:util";
import { type DescService, fromBinary, type MessageInitShape } from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import { Metadata, Server } from "@grpc/grpc-js";
import {
  type CallRequest,
  type CallStreamRequest,
  DirectCallService,
} from "@inverta/api/call/v1/direct_call";
import {
  type CompletePreparedRequest,
  type CompletePreparedResponseSchema,
  type ListPreparedResponseSchema,
  ParticipantService,
} from "@inverta/api/call/v1/participant";
import {
  DirectoryService,
  type FindDatabaseRequest,
  type FindDatabaseResponseSchema,
  type ListDatabasesResponseSchema,
} from "@inverta/api/directory/v1/directory";
import {
  type DescribeFileRequest,
  type DescribeFileResponseSchema,
  FileService,
} from "@inverta/api/file/v1/file";
import { callStreamRequestCodec } from "@inverta/api/wire/call/v1/direct_call";
import {
  addHealthAndReflection,
  checkListener,
  type Identity,
  MESSAGE_BYTES_MAX,
  type ServiceContext,
  STREAMS_PER_CONNECTION_MAX,
  serviceDefinitionOf,
  settlesWithin,
} from "@inverta/service";
import { Admitting } from "./admitting.ts";
import { arrivingMessages } from "./arriving-messages.ts";
import type { CallBackend, CallClient, Origin, ServedSession } from "./backend.ts";
import { openCallPort } from "./call-port.ts";
import { CallStream } from "./call-stream.ts";
import { type Received, receiver } from "./received.ts";
import { type CallServerSettings, callServerSettings as declared } from "./settings.ts";
import { UnaryCalls } from "./unary-calls.ts";
import { unaryIntake } from "./unary-intake.ts";

const streamsMax = 10_000;

/** What clients ask beside their calls. */
export interface Lookups {
  findDatabase(request: FindDatabaseRequest): Promise<MessageInitShape<typeof FindDatabaseResponseSchema>>;
  listDatabases(): Promise<MessageInitShape<typeof ListDatabasesResponseSchema>>;
  describeFile(
    request: DescribeFileRequest,
    identity: Identity,
  ): Promise<MessageInitShape<typeof DescribeFileResponseSchema>>;
  /** Sent at the start of each stream. */
  readonly streamHeaders?: Readonly<Record<string, string>>;
}

/** What gateways ask of a nucleus, to finish transactions across databases. */
export interface Participant {
  listPrepared(): Promise<MessageInitShape<typeof ListPreparedResponseSchema>>;
  completePrepared(
    request: CompletePreparedRequest,
    origin: Origin,
  ): Promise<MessageInitShape<typeof CompletePreparedResponseSchema>>;
}

/** Opens the listener for direct calls and returns its `host:port`. */
export async function startCallServer<Client extends CallClient, Session extends ServedSession<Client>>(
  context: ServiceContext<CallServerSettings>,
  backend: CallBackend<Client, Session>,
  lookups: Lookups,
  participant?: Participant,
): Promise<string> {
  const { settings } = context;
  checkListener(declared.callListen.env, settings.callListen, settings);
  const { call, callStream } = DirectCallService.method;
  const server = new Server({
    "grpc.max_receive_message_length": MESSAGE_BYTES_MAX,
    "grpc.max_concurrent_streams": STREAMS_PER_CONNECTION_MAX,
    interceptors: [
      arrivingMessages(backend, `/${DirectCallService.typeName}/${callStream.name}`),
      unaryIntake(),
    ],
    // A client that vanishes without closing its connection is noticed, and its holds freed, within 30 seconds.
    "grpc.keepalive_time_ms": 10_000,
    "grpc.keepalive_timeout_ms": 20_000,
    "grpc.enable_channelz": 0,
  });

  const streams = new Set<CallStream<Client, Session>>();
  const unaryCalls = new UnaryCalls(backend);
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
      call: admitting.unary<typeof call.input, Received<CallRequest>>(call, (rpc, origin) =>
        unaryCalls.call(rpc, origin),
      ),
      callStream: admitting.stream<Received<CallStreamRequest>, Buffer>(callStream, (stream, origin) => {
        if (streams.size >= streamsMax)
          throw new ConnectError(`this port already has ${streamsMax} call streams`, Code.ResourceExhausted);
        const calls = new CallStream(backend, stream, origin);
        streams.add(calls);
        stream.once("close", () => streams.delete(calls));
        // Tells the client that the stream is up, so that it can tell an unreachable nucleus from a lost call.
        const headers = new Metadata();
        for (const [name, value] of Object.entries(lookups.streamHeaders ?? {})) headers.set(name, value);
        stream.sendMetadata(headers);
      }),
    },
  );

  const { findDatabase, listDatabases } = DirectoryService.method;
  server.addService(serviceDefinitionOf(DirectoryService), {
    findDatabase: admitting.unary(findDatabase, ({ request }) => lookups.findDatabase(request)),
    listDatabases: admitting.unary(listDatabases, () => lookups.listDatabases()),
  });
  server.addService(serviceDefinitionOf(FileService), {
    describeFile: admitting.unary(FileService.method.describeFile, ({ request }, { identity }) =>
      lookups.describeFile(request, identity),
    ),
  });
  const services: DescService[] = [DirectCallService, DirectoryService, FileService];
  if (participant) {
    const { listPrepared, completePrepared } = ParticipantService.method;
    server.addService(serviceDefinitionOf(ParticipantService), {
      listPrepared: admitting.unary(listPrepared, () => participant.listPrepared()),
      completePrepared: admitting.unary(completePrepared, ({ request }, origin) =>
        participant.completePrepared(request, origin),
      ),
    });
    services.push(ParticipantService);
  }
  addHealthAndReflection(server, services, context);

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
