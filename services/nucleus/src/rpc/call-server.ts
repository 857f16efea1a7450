import { promisify } from "node:util";
import { Metadata, Server, ServerCredentials } from "@grpc/grpc-js";
import {
  type CallStreamRequest,
  type CallStreamResponse,
  DirectCallService,
} from "@inverta/api/call/v1/direct_call";
import { DirectoryService } from "@inverta/api/directory/v1/directory";
import { FileService } from "@inverta/api/file/v1/file";
import { callStreamRequestCodec, callStreamResponseCodec } from "@inverta/api/wire/call/v1/direct_call";
import {
  addHealthAndReflection,
  checkListener,
  formatAddress,
  listenFailure,
  MESSAGE_BYTES_MAX,
  requireRead,
  type ServiceContext,
  serviceDefinitionOf,
  settlesWithin,
} from "@inverta/service";
import { settings as declared, type NucleusSettings } from "../config.ts";
import { Admitting } from "./admitting.ts";
import { CallStream } from "./call-stream.ts";
import { describeFile } from "./describe-file.ts";
import type { Parts } from "./parts.ts";
import { UnaryCalls } from "./unary-calls.ts";

/** Opens the listener for direct calls and returns its `host:port`. */
export async function startCallServer(
  context: ServiceContext<NucleusSettings>,
  parts: Parts,
): Promise<string> {
  const { settings, tls } = context;
  const address = settings.callListen;
  checkListener(declared.callListen.env, address, settings);
  const server = new Server({
    "grpc.max_receive_message_length": MESSAGE_BYTES_MAX,
    // A client that vanishes without closing its connection is noticed, and its holds freed, within 30 seconds.
    "grpc.keepalive_time_ms": 10_000,
    "grpc.keepalive_timeout_ms": 20_000,
    "grpc.enable_channelz": 0,
  });

  const streams = new Set<CallStream>();
  const unaryCalls = new UnaryCalls(parts);
  const admitting = new Admitting(context);
  const { call, callStream } = DirectCallService.method;
  const definition = serviceDefinitionOf(DirectCallService);
  const codecs = {
    requestDeserialize: callStreamRequestCodec.decode,
    responseSerialize: callStreamResponseCodec.encode,
  };
  server.addService(
    { ...definition, callStream: { ...definition.callStream, ...codecs } },
    {
      call: admitting.unary(call, (rpc, identity) => unaryCalls.call(rpc, identity)),
      callStream: admitting.stream<CallStreamRequest, CallStreamResponse>(callStream, (stream, identity) => {
        const calls = new CallStream(parts, stream, identity);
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

  const port = await promisify(server.bindAsync.bind(server))(
    formatAddress(address),
    tls
      ? ServerCredentials.createSsl(
          tls.ca ?? null,
          [{ cert_chain: tls.cert, private_key: tls.key }],
          tls.ca !== undefined,
        )
      : ServerCredentials.createInsecure(),
  ).catch((error: unknown) => Promise.reject(listenFailure(declared.callListen.env, address, error)));
  context.onStop("direct calls", async () => {
    for (const calls of streams) calls.drain();
    await settlesWithin(1000, promisify(server.tryShutdown.bind(server))());
    server.forceShutdown();
  });
  return formatAddress({ ...address, port });
}
