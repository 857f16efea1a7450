import type { Message } from "@bufbuild/protobuf";
import { Code, ConnectError, type Interceptor } from "@connectrpc/connect";
import { SpanKind } from "@opentelemetry/api";
import { admittedKey } from "../access/admitted-call.ts";
import type { Logger } from "../log.ts";
import { rpcAttributes } from "../tracing/attributes.ts";
import { endRpcSpan } from "../tracing/rpc-spans.ts";
import { startSpan } from "../tracing/spans.ts";
import { parseTraceparent, traceparentOf, withTraceparent } from "../tracing/trace-context.ts";
import { toConnectError } from "./errors.ts";
import { countRpc } from "./rpc-metrics.ts";

/** Runs each handler in a server span, counts and audits it, and turns its failures into Connect errors. */
export function serverInterceptor(log: Logger): Interceptor {
  return (next) => async (request) => {
    const { service } = request;
    const admitted = request.contextValues.get(admittedKey);
    const cutOff = new AbortController();
    const { signal } = cutOff;
    const cancel = (): void => cutOff.abort(request.signal.reason);
    if (request.signal.aborted) cancel();
    request.signal.addEventListener("abort", cancel);
    admitted?.watch((reason) => cutOff.abort(reason));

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
    let ending: Promise<void> | undefined;
    const finish = async (failure?: ConnectError): Promise<void> => {
      endRpcSpan(span, failure);
      countRpc(request.method, failure, startMs);
      await admitted?.end(failure);
    };
    const end = (failure?: ConnectError): Promise<void> => {
      ending ??= finish(failure);
      return ending;
    };

    const begin = async (message: Message): Promise<void> => {
      await admitted?.begin(message, parseTraceparent(traceparent)?.traceId ?? "");
      signal.throwIfAborted();
    };

    /** The first message is the one that the audit trail shows. */
    async function* received(messages: AsyncIterable<Message>): AsyncGenerator<Message> {
      let isFirst = true;
      for await (const message of messages) {
        if (isFirst) await begin(message);
        isFirst = false;
        signal.throwIfAborted();
        yield message;
      }
      // An upload that was cut off must not look complete to its handler.
      signal.throwIfAborted();
    }

    const fail = async (error: unknown): Promise<ConnectError> => {
      // Once the call is cancelled, whatever the handler throws is a consequence of that.
      const failure = signal.aborted
        ? ConnectError.from(signal.reason, Code.Canceled)
        : withTraceparent(traceparent, () => toConnectError(error, log, method));
      await end(failure);
      return failure;
    };

    async function* guard<Item>(messages: AsyncIterable<Item>): AsyncGenerator<Item> {
      const iterator = messages[Symbol.asyncIterator]();
      const release = async (): Promise<void> => {
        signal.removeEventListener("abort", release);
        await iterator
          .return?.()
          .catch((error) => log.warn({ err: error, method }, "a stream's clean-up failed"));
        await end(signal.aborted ? ConnectError.from(signal.reason, Code.Canceled) : undefined);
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
        throw await fail(error);
      } finally {
        await release();
      }
    }

    try {
      if (!request.stream) await begin(request.message);
      const passed = request.stream
        ? { ...request, signal, message: received(request.message) }
        : { ...request, signal };
      const response = await withTraceparent(traceparent, () => next(passed));
      if (response.stream) return { ...response, message: guard(response.message) };
      await end();
      return response;
    } catch (error) {
      throw await fail(error);
    }
  };
}
