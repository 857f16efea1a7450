import { promisify } from "node:util";
import { create, createFileRegistry, fromBinary } from "@bufbuild/protobuf";
import { FileDescriptorProtoSchema, FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";
import { Code } from "@connectrpc/connect";
import { createAsyncIterable } from "@connectrpc/connect/protocol";
import { Server, ServerCredentials } from "@grpc/grpc-js";
import { Health, HealthCheckResponse_ServingStatus as Status } from "@inverta/api/grpc/health/v1/health";
import { TraceService } from "@inverta/api/review/v1/trace";
import { describe, expect, onTestFinished, test } from "vitest";
import { Gate } from "../access/gate.ts";
import { Flag } from "../flag.ts";
import { createLogger } from "../log.ts";
import { connectTo } from "./connect-to.ts";
import { addHealthAndReflection } from "./grpc-js.ts";
import { serviceDefinitionOf } from "./grpc-js-definition.ts";
import { REFLECTION_SERVICES } from "./reflection.ts";
import { startServer } from "./server.ts";

const getTrace = ({ traceId }) => ({ spans: [{ traceId }] });

async function withConnect(context) {
  const log = createLogger({ service: "x", level: "silent" });
  const server = await startServer({
    ...context,
    address: { host: "127.0.0.1", port: 0 },
    gate: new Gate({ service: "x", platformToken: "t", log }),
    log,
  });
  server.mount((router) => router.service(TraceService, { getTrace }));
  return server;
}

async function withGrpcJs(context) {
  const server = new Server();
  server.addService(serviceDefinitionOf(TraceService), {
    getTrace: (call, respond) => respond(null, getTrace(call.request)),
  });
  addHealthAndReflection(server, [TraceService], context);
  const port = await promisify(server.bindAsync).call(
    server,
    "127.0.0.1:0",
    ServerCredentials.createInsecure(),
  );
  return { address: `127.0.0.1:${port}`, close: () => new Promise((resolve) => server.tryShutdown(resolve)) };
}

describe.each([
  ["Connect", withConnect],
  ["grpc-js", withGrpcJs],
])("a %s listener", (_, listen) => {
  async function start() {
    const readiness = new Flag();
    const stopping = new AbortController();
    const server = await listen({ readiness, signal: stopping.signal });
    const stop = () => {
      stopping.abort();
      return server.close();
    };
    onTestFinished(stop);
    return { address: server.address, readiness, stop };
  }

  test("answers its own service", async () => {
    const client = connectTo(TraceService, (await start()).address, "t");
    expect(await client.getTrace({ traceId: "a" })).toMatchObject({ spans: [{ traceId: "a" }] });
  });

  test("reports health, and ends a watch when it stops", async () => {
    const { address, readiness, stop } = await start();
    const health = connectTo(Health, address);
    const watch = health.watch({})[Symbol.asyncIterator]();
    expect((await watch.next()).value.status).toBe(Status.NOT_SERVING);
    readiness.set(true);
    expect((await watch.next()).value.status).toBe(Status.SERVING);
    expect((await health.check({ service: TraceService.typeName })).status).toBe(Status.SERVING);
    expect((await health.list({})).statuses[TraceService.typeName].status).toBe(Status.SERVING);

    await expect(health.check({ service: "other" })).rejects.toMatchObject({ code: Code.NotFound });
    const unknown = await health.watch({ service: "other" })[Symbol.asyncIterator]().next();
    expect(unknown.value.status).toBe(Status.SERVICE_UNKNOWN);

    await stop();
    await expect(watch.next()).rejects.toMatchObject({ code: Code.Unavailable });
  });

  test.each(REFLECTION_SERVICES)("describes itself through $typeName", async (reflection) => {
    const { address } = await start();
    const questions = [
      { case: "listServices", value: "" },
      {
        case: "fileContainingSymbol",
        value: "grpc.reflection.v1alpha.ServerReflection.ServerReflectionInfo",
      },
      { case: "fileByFilename", value: "inverta/review/v1/trace.proto" },
      { case: "fileContainingSymbol", value: `${TraceService.typeName}.Missing` },
    ];
    const requests = createAsyncIterable(questions.map((messageRequest) => ({ messageRequest })));
    const [list, bySymbol, byName, missing] = await Array.fromAsync(
      connectTo(reflection, address).serverReflectionInfo(requests),
      ({ messageResponse }) => messageResponse.value,
    );
    const registryOf = ({ fileDescriptorProto }) => {
      const file = fileDescriptorProto.map((bytes) => fromBinary(FileDescriptorProtoSchema, bytes)).reverse();
      return createFileRegistry(create(FileDescriptorSetSchema, { file }));
    };

    expect(list.service.map(({ name }) => name)).toEqual([
      "inverta.review.v1.TraceService",
      "grpc.health.v1.Health",
      "grpc.reflection.v1.ServerReflection",
      "grpc.reflection.v1alpha.ServerReflection",
    ]);
    expect([...registryOf(bySymbol).files]).toHaveLength(2);
    expect(registryOf(byName).getService(TraceService.typeName).methods[0].name).toBe("GetTrace");
    expect(missing.errorCode).toBe(Code.NotFound);
  });
});
