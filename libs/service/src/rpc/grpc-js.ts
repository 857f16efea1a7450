import { once } from "node:events";
import type { DescService } from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import type { handleUnaryCall, Server, ServerDuplexStream, ServerWritableStream } from "@grpc/grpc-js";
import { Health, type HealthCheckRequest } from "@inverta/api/grpc/health/v1/health";
import type { ServerReflectionRequest } from "@inverta/api/grpc/reflection/v1/reflection";
import type { Flag } from "../flag.ts";
import { serviceDefinitionOf } from "./grpc-js-definition.ts";
import { healthHandlers } from "./health.ts";
import { REFLECTION_SERVICES, reflector, STANDARD_SERVICES } from "./reflection.ts";

function unary<Request>(handler: (request: Request) => unknown): handleUnaryCall<Request, unknown> {
  return (call, respond) => {
    try {
      respond(null, handler(call.request));
    } catch (error) {
      const { code, rawMessage } = ConnectError.from(error);
      respond({ code: code as number, details: rawMessage });
    }
  };
}

/**
 * Adds health and reflection for `services` to a grpc-js server. When `signal` aborts their open streams
 * end, so that they do not hold up the server's shutdown.
 */
export function addHealthAndReflection(
  server: Server,
  services: readonly DescService[],
  context: { readonly readiness: Flag; readonly signal: AbortSignal },
): void {
  const all = [...services, ...STANDARD_SERVICES];
  const health = healthHandlers(all, context.readiness);
  const reflect = reflector(all);

  /** Writes at the pace that the client reads, until the messages end, it leaves or the service stops. */
  async function send(
    call: ServerWritableStream<unknown, unknown> | ServerDuplexStream<unknown, unknown>,
    messages: (signal: AbortSignal) => AsyncIterable<unknown>,
  ): Promise<void> {
    const ended = new AbortController();
    const stop = (): void => {
      call.emit("error", { code: Code.Unavailable, details: "the service is stopping" });
      ended.abort();
    };
    if (context.signal.aborted) return stop();
    context.signal.addEventListener("abort", stop, { signal: ended.signal });
    call.once("cancelled", () => ended.abort());
    try {
      for await (const message of messages(ended.signal)) {
        if (!call.write(message)) await once(call, "drain", { signal: ended.signal });
      }
      call.end();
    } catch (error) {
      if (!ended.signal.aborted) call.emit("error", error);
    } finally {
      ended.abort();
    }
  }

  server.addService(serviceDefinitionOf(Health), {
    check: unary(health.check),
    list: unary(health.list),
    watch: (call: ServerWritableStream<HealthCheckRequest, unknown>) =>
      send(call, (signal) => health.watch(call.request, { signal })),
  });
  for (const service of REFLECTION_SERVICES) {
    server.addService(serviceDefinitionOf(service), {
      serverReflectionInfo: (call: ServerDuplexStream<ServerReflectionRequest, unknown>) =>
        send(call, async function* () {
          for await (const request of call.iterator({ destroyOnReturn: false })) yield reflect(request);
        }),
    });
  }
}
