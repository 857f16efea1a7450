import { Code, ConnectError, type Interceptor } from "@connectrpc/connect";
import { type Span, SpanKind } from "@opentelemetry/api";
import { parseAddress } from "../address.ts";
import { rpcAttributes } from "./attributes.ts";
import { endSpan, startSpan } from "./spans.ts";
import { traceparentOf } from "./trace-context.ts";

/** As gRPC spells it, such as NOT_FOUND. */
export function statusNameOf(failure: ConnectError | undefined): string {
  if (failure === undefined) return "OK";
  if (failure.code === Code.Canceled) return "CANCELLED";
  return (Code[failure.code] ?? "Unknown").replace(/(?<=[a-z])(?=[A-Z])/g, "_").toUpperCase();
}

/** A cancelled call has not failed: that is how a caller leaves a stream. */
export function endRpcSpan(span: Span | undefined, failure?: ConnectError): void {
  if (!span?.isRecording()) return;
  const status = statusNameOf(failure);
  span.setAttribute("rpc.status_code", status);
  endSpan(span, failure?.code === Code.Canceled ? undefined : failure, status);
}

/** Gives each call that carries a sampled trace context a client span, and passes that span on instead. */
export function traceCalls(address: string): Interceptor {
  const server = parseAddress(address);
  return (next) => (request) => {
    const parent = request.header.get("traceparent");
    if (!parent) return next(request);
    const method = `${request.service.typeName}/${request.method.name}`;
    const attributes = {
      ...rpcAttributes("grpc", method),
      "server.address": server?.host,
      "server.port": server?.port,
    };
    const span = startSpan(method, { parent, kind: SpanKind.CLIENT, attributes });
    if (!span) return next(request);
    request.header.set("traceparent", traceparentOf(span));
    // Connect aborts this signal however the call ends, with the error if there is one.
    const { signal } = request;
    const end = (): void =>
      endRpcSpan(span, signal.reason instanceof ConnectError ? signal.reason : undefined);
    if (signal.aborted) end();
    else signal.addEventListener("abort", end);
    return next(request);
  };
}
