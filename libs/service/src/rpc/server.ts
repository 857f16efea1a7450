import { setMaxListeners } from "node:events";
import type { DescService } from "@bufbuild/protobuf";
import { Code, ConnectError, type ConnectRouter, type HandlerContext } from "@connectrpc/connect";
import { connectNodeAdapter } from "@connectrpc/connect-node";
import { Health } from "@inverta/api/grpc/health/v1/health";
import type { ServerReflectionRequest } from "@inverta/api/grpc/reflection/v1/reflection";
import type { Address } from "../address.ts";
import type { Flag } from "../flag.ts";
import type { Logger } from "../log.ts";
import { healthHandlers } from "./health.ts";
import { serverInterceptor } from "./interceptor.ts";
import { MESSAGE_BYTES_MAX } from "./limits.ts";
import { type Listener, listen } from "./listener.ts";
import { REFLECTION_SERVICES, reflector, STANDARD_SERVICES } from "./reflection.ts";
import { carriesToken } from "./token.ts";

export type Routes = (router: ConnectRouter) => void;

export interface ServeOptions {
  /** Services that need no token. */
  readonly public?: readonly DescService[];
}

interface ServerOptions extends ServeOptions {
  readonly address: Address;
  readonly token: string;
  readonly routes: Routes;
  readonly readiness: Flag;
  readonly log: Logger;
  /** Cancels the calls in flight and refuses new ones. */
  readonly signal: AbortSignal;
}

function addStandardRoutes(router: ConnectRouter, readiness: Flag): void {
  const services = [...new Set(router.handlers.map(({ service }) => service)), ...STANDARD_SERVICES];
  router.service(Health, healthHandlers(services, readiness));
  const reflect = reflector(services);
  for (const service of REFLECTION_SERVICES) {
    router.service(service, {
      async *serverReflectionInfo(requests: AsyncIterable<ServerReflectionRequest>) {
        for await (const request of requests) yield reflect(request);
      },
    });
  }
}

/** Serves the routes, health and reflection to gRPC, gRPC-Web and Connect clients. */
export function startServer(options: ServerOptions): Promise<Listener> {
  const { token, log, signal } = options;
  const open = new Set([...STANDARD_SERVICES, ...(options.public ?? [])].map(({ typeName }) => typeName));

  const stopping = new AbortController();
  const stop = (): void => stopping.abort(new ConnectError("the service is stopping", Code.Unavailable));
  setMaxListeners(0, stopping.signal);
  signal.addEventListener("abort", stop);

  /** Runs before the body is read, so a caller without the token cannot make the service buffer one. */
  function requestGate({ service, requestHeader }: HandlerContext): void {
    if (service !== Health) stopping.signal.throwIfAborted();
    if (open.has(service.typeName) || carriesToken(requestHeader.get("authorization"), token)) return;
    throw new ConnectError(
      'this call needs the header "authorization: Bearer <token>" with the platform\'s token',
      Code.Unauthenticated,
    );
  }

  const handler = connectNodeAdapter({
    routes(router) {
      options.routes(router);
      addStandardRoutes(router, options.readiness);
    },
    requestGate,
    interceptors: [serverInterceptor(log)],
    shutdownSignal: stopping.signal,
    readMaxBytes: MESSAGE_BYTES_MAX,
    writeMaxBytes: MESSAGE_BYTES_MAX,
  });
  return listen(options.address, handler, log);
}
