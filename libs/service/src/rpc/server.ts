import { setMaxListeners } from "node:events";
import { Code, ConnectError, type ConnectRouter, type HandlerContext } from "@connectrpc/connect";
import { connectNodeAdapter } from "@connectrpc/connect-node";
import { Health } from "@inverta/api/grpc/health/v1/health";
import type { ServerReflectionRequest } from "@inverta/api/grpc/reflection/v1/reflection";
import type { Gate } from "../access/gate.ts";
import type { Address } from "../address.ts";
import type { Flag } from "../flag.ts";
import type { Logger } from "../log.ts";
import type { ServerTls } from "../tls/tls-settings.ts";
import { admit, valuesOf } from "./admission.ts";
import { toConnectError } from "./errors.ts";
import { healthHandlers } from "./health.ts";
import { serverInterceptor } from "./interceptor.ts";
import { MESSAGE_BYTES_MAX } from "./limits.ts";
import { type Listener, listen } from "./listener.ts";
import { type HttpHandler, plainPages } from "./pages.ts";
import { REFLECTION_SERVICES, reflector, STANDARD_SERVICES } from "./reflection.ts";
import { countRpc } from "./rpc-metrics.ts";

export type Routes = (router: ConnectRouter) => void;

interface ServerOptions {
  readonly address: Address;
  readonly gate: Gate;
  readonly tls?: ServerTls | undefined;
  readonly readiness: Flag;
  readonly log: Logger;
  /** Cancels the calls in flight and refuses new ones. */
  readonly signal: AbortSignal;
}

export interface Server extends Listener {
  /** Until then the server has only health, reflection and metrics, and other calls are `unavailable`. */
  mount(routes: Routes, others?: HttpHandler): void;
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

/** Serves health and reflection, and later the routes, to gRPC, gRPC-Web and Connect clients. */
export async function startServer(options: ServerOptions): Promise<Server> {
  const { gate, tls, readiness, log, signal } = options;

  const stopping = new AbortController();
  const stop = (): void => stopping.abort(new ConnectError("the service is stopping", Code.Unavailable));
  setMaxListeners(0, stopping.signal);
  signal.addEventListener("abort", stop);

  function handlerFor(routes?: Routes, others?: HttpHandler): ReturnType<typeof connectNodeAdapter> {
    return connectNodeAdapter({
      routes(router) {
        routes?.(router);
        addStandardRoutes(router, readiness);
      },
      contextValues: valuesOf,
      // Runs before the body is read, so a caller without the right cannot make the service buffer one.
      async requestGate(context: HandlerContext): Promise<void> {
        const { service, method } = context;
        if (service !== Health) stopping.signal.throwIfAborted();
        if (STANDARD_SERVICES.includes(service)) return;
        await admit(gate, context).catch((error: unknown) => {
          const refusal = toConnectError(error, log, method.name);
          countRpc(method, refusal);
          throw refusal;
        });
      },
      fallback: plainPages({ readiness, log, hasRoutes: () => routes !== undefined }, others),
      interceptors: [serverInterceptor(log)],
      shutdownSignal: stopping.signal,
      readMaxBytes: MESSAGE_BYTES_MAX,
      writeMaxBytes: MESSAGE_BYTES_MAX,
    });
  }

  let handler = handlerFor();
  const listener = await listen(options.address, (request, response) => handler(request, response), log, tls);
  return {
    ...listener,
    mount(routes, others) {
      handler = handlerFor(routes, others);
    },
  };
}
