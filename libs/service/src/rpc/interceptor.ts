import { Code, ConnectError, type Interceptor } from "@connectrpc/connect";
import { SpanKind } from "@opentelemetry/api";
import type { Logger } from "../log.ts";
import { rpcAttributes } from "../tracing/attributes.ts";
import { endRpcSpan } from "../tracing/rpc-spans.ts";
import { startSpan } from "../tracing/spans.ts";
import { parseTraceparent, traceparentOf, withTraceparent } from "../tracing/trace-context.ts";
import { toConnectError } from "./errors.ts";
import { countRpc } from "./rpc-metrics.ts";

/** Runs each handler in a server span, counts it, and turns its failures into Connect errors. */
export function serverInterceptor(log: Logger): Interceptor {
  return (next) => async (request) => {
    const { service, signal } = request;
    const method = `${service.typeName}/${request.method.name}`;
    const header = request.header.get("traceparent") ?? undefined;
    const parent = parseTraceparent(header) ? header : undefined;
    // Probes would crowd out the traces that people look for.
    const isProbe = service.typeName.startsWith("grpc.") && parent === undefined;
    const isGrpc = request.header.get("content-type")?.startsWith("application/grpc");
    const attributes = rpcAttributes(isGrpc ? "grpc" : "connectrpc", method);
    const span = isProbe ? undefined : startSpan(method, { parent, kind: SpanKind.SERVER, attributes });
    const traceparent = traceparentOf(span) ?? parent;

    const startMs = performance.now();
    let ended = false;
    const end = (failure?: ConnectError): void => {
      if (ended) return;
      ended = true;
      endRpcSpan(span, failure);
      countRpc(request.method, failure, startMs);
    };

    const fail = (error: unknown): ConnectError => {
      // Once the call is cancelled, whatever the handler throws is a consequence of that.
      const failure = signal.aborted
        ? ConnectError.from(signal.reason, Code.Canceled)
        : withTraceparent(traceparent, () => toConnectError(error, log, method));
      end(failure);
      return failure;
    };

    async function* guard<Message>(messages: AsyncIterable<Message>): AsyncGenerator<Message> {
      const iterator = messages[Symbol.asyncIterator]();
      const release = async (): Promise<void> => {
        signal.removeEventListener("abort", release);
        await iterator
          .return?.()
          .catch((error) => log.warn({ err: error, method }, "a stream's clean-up failed"));
        end(signal.aborted ? ConnectError.from(signal.reason, Code.Canceled) : undefined);
      };
      // Connect never resumes a stream whose client left while a write was blocked, so without this
      // the handler's `finally` blocks would not run.
      signal.addEventListener("abort", release);
      try {
        for (;;) {
          const step = await withTraceparent(traceparent, () => iterator.next());
          // A stream that was cut short must not look complete to the client.
          signal.throwIfAborted();
          if (step.done) return;
          yield step.value;
        }
      } catch (error) {
        throw fail(error);
      } finally {
        await release();
      }
    }

    try {
      const response = await withTraceparent(traceparent, () => next(request));
      if (response.stream) return { ...response, message: guard(response.message) };
      end();
      return response;
    } catch (error) {
      throw fail(error);
    }
  };
}
