import type { DescService } from "@bufbuild/protobuf";
import { type Client, createClient, type Interceptor } from "@connectrpc/connect";
import { createGrpcTransport } from "@connectrpc/connect-node";
import { processTls } from "../tls/process-tls.ts";
import type { ClientTls } from "../tls/tls-settings.ts";
import { activeTraceparent } from "../tracing/trace-context.ts";
import { MESSAGE_BYTES_MAX, SESSION_MEGABYTES_MAX } from "./limits.ts";

/** Marks a service's own calls, which the audit trail leaves out. It counts only with the platform's token. */
export const SERVICE_HEADER = "inverta-service";

let ownService: string | undefined;

export function setOwnService(name: string): void {
  ownService = name;
}

let callTracer: ((address: string) => Interceptor) | undefined;

/** Tracing hands in its interceptor, so that a program that records no spans need not load it. */
export function setCallTracer(tracer: typeof callTracer): void {
  callTracer = tracer;
}

/**
 * A gRPC client for the service at `host:port`. It connects on the first call and again after the peer
 * restarts; a call that fails meanwhile is not repeated. An idle client does not keep the process alive.
 */
export function connectTo<Service extends DescService>(
  service: Service,
  address: string,
  token?: string,
  tls: ClientTls | undefined = processTls(),
): Client<Service> {
  const addHeaders: Interceptor = (next) => (request) => {
    if (token) request.header.set("authorization", `Bearer ${token}`);
    if (ownService) request.header.set(SERVICE_HEADER, ownService);
    const traceparent = activeTraceparent();
    if (traceparent && !request.header.has("traceparent")) request.header.set("traceparent", traceparent);
    return next(request);
  };
  const transport = createGrpcTransport({
    baseUrl: `${tls ? "https" : "http"}://${address}`,
    interceptors: callTracer ? [addHeaders, callTracer(address)] : [addHeaders],
    readMaxBytes: MESSAGE_BYTES_MAX,
    writeMaxBytes: MESSAGE_BYTES_MAX,
    // Between services, compression costs more time than it saves.
    acceptCompression: [],
    // Notices a peer that vanished without closing, while a stream waits on it.
    pingIntervalMs: 30_000,
    nodeOptions: { ...tls, maxSessionMemory: SESSION_MEGABYTES_MAX },
  });
  return createClient(service, transport);
}
