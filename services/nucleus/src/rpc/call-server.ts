import { promisify } from "node:util";
import {
  type handleUnaryCall,
  Metadata,
  Server,
  ServerCredentials,
  type ServerDuplexStream,
  status,
} from "@grpc/grpc-js";
import {
  type CallRequest,
  type CallStreamRequest,
  type CallStreamResponse,
  DirectCallService,
} from "@inverta/api/call/v1/direct_call";
import { DirectoryService } from "@inverta/api/directory/v1/directory";
import { type DescribeFileRequest, FileService } from "@inverta/api/file/v1/file";
import {
  addHealthAndReflection,
  checkListener,
  formatAddress,
  listenFailure,
  MESSAGE_BYTES_MAX,
  type ServiceContext,
  serviceDefinitionOf,
  settlesWithin,
  toConnectError,
} from "@inverta/service";
import { settings as declared, type NucleusSettings } from "../config.ts";
import { unknownOutcome } from "./answer.ts";
import { CallStream } from "./call-stream.ts";
import { describeFile } from "./describe-file.ts";
import type { Parts } from "./parts.ts";
import { UnaryCalls } from "./unary-calls.ts";

/** Opens the listener for direct calls and returns its `host:port`. */
export async function startCallServer(
  context: ServiceContext<NucleusSettings>,
  parts: Parts,
): Promise<string> {
  const { settings, log } = context;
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
  const call: handleUnaryCall<CallRequest, unknown> = (rpc, respond) =>
    unaryCalls.call(rpc).then(
      (response) => respond(null, response),
      () => respond({ code: status.UNAVAILABLE, details: unknownOutcome }),
    );
  server.addService(serviceDefinitionOf(DirectCallService), {
    call,
    callStream(stream: ServerDuplexStream<CallStreamRequest, CallStreamResponse>) {
      const calls = new CallStream(parts, stream);
      streams.add(calls);
      stream.once("close", () => streams.delete(calls));
      // Tells the client that the stream is up, so that it can tell an unreachable nucleus from a lost call.
      stream.sendMetadata(new Metadata());
    },
  });

  const unary =
    <Request>(
      name: string,
      handle: (request: Request) => Promise<unknown>,
    ): handleUnaryCall<Request, unknown> =>
    (rpc, respond) =>
      handle(rpc.request).then(
        (response) => respond(null, response),
        (error: unknown) => {
          const { code, rawMessage } = toConnectError(error, log, name);
          respond({ code: code as number, details: rawMessage });
        },
      );
  server.addService(serviceDefinitionOf(DirectoryService), {
    findDatabase: unary("FindDatabase", parts.directory.findDatabase),
    listDatabases: unary("ListDatabases", parts.directory.listDatabases),
  });
  server.addService(serviceDefinitionOf(FileService), {
    describeFile: unary("DescribeFile", ({ file }: DescribeFileRequest) => describeFile(parts, file)),
  });
  addHealthAndReflection(server, [DirectCallService, DirectoryService, FileService], context);

  const port = await promisify(server.bindAsync.bind(server))(
    formatAddress(address),
    ServerCredentials.createInsecure(),
  ).catch((error: unknown) => Promise.reject(listenFailure(declared.callListen.env, address, error)));
  context.onStop("direct calls", async () => {
    for (const calls of streams) calls.drain();
    await settlesWithin(1000, promisify(server.tryShutdown.bind(server))());
    server.forceShutdown();
  });
  return formatAddress({ ...address, port });
}
