import { AsyncLocalStorage } from "node:async_hooks";
import type { Span, SpanContext } from "@opentelemetry/api";

const TRACEPARENT =
  /^(?!ff)([0-9a-f]{2})-(?!0{32})([0-9a-f]{32})-(?!0{16})([0-9a-f]{16})-([0-9a-f]{2})(-.*)?$/;

/** A call's context is asked for several times, and many calls in a row may have the same. */
let last: { traceparent: string; context: SpanContext | undefined } = { traceparent: "", context: undefined };

/** Reads a W3C `traceparent`; a malformed one gives undefined. */
export function parseTraceparent(traceparent: string | undefined): Readonly<SpanContext> | undefined {
  if (!traceparent) return undefined;
  if (traceparent !== last.traceparent) last = { traceparent, context: parse(traceparent) };
  return last.context;
}

function parse(traceparent: string): SpanContext | undefined {
  const [, version, traceId, spanId, flags, rest] = TRACEPARENT.exec(traceparent) ?? [];
  // Only versions after 00 may have further parts.
  if (!traceId || !spanId || !flags || (version === "00" && rest)) return undefined;
  return { traceId, spanId, traceFlags: Number.parseInt(flags, 16), isRemote: true };
}

export function isSampled(traceparent: string | undefined): boolean {
  return ((parseTraceparent(traceparent)?.traceFlags ?? 0) & 1) === 1;
}

/** The `traceparent` that makes later work a child of this span. */
export function traceparentOf(span: Span): string;
export function traceparentOf(span: Span | undefined): string | undefined;
export function traceparentOf(span: Span | undefined): string | undefined {
  if (span === undefined) return undefined;
  const { traceId, spanId } = span.spanContext();
  return `00-${traceId}-${spanId}-01`;
}

const active = new AsyncLocalStorage<string | undefined>();

/** The trace context of the RPC being handled, or the one given to `withTraceparent`. */
export function activeTraceparent(): string | undefined {
  return active.getStore();
}

/** Runs `work` so that its log lines and its calls through `connectTo` carry this trace context. */
export function withTraceparent<Result>(traceparent: string | undefined, work: () => Result): Result {
  return traceparent === active.getStore() ? work() : active.run(traceparent, work);
}
