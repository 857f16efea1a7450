import {
  type Attributes,
  type Link,
  ROOT_CONTEXT,
  type Span,
  type SpanKind,
  SpanStatusCode,
  type TimeInput,
  TraceFlags,
  type Tracer,
  trace,
} from "@opentelemetry/api";
import { messageOf } from "../log.ts";
import { parseTraceparent } from "./trace-context.ts";

export interface SpanOptions {
  /** The `traceparent` to continue. Without a valid one, the sampler decides whether a trace starts. */
  readonly parent?: string | undefined;
  readonly kind?: SpanKind;
  readonly attributes?: Attributes;
  /** The `traceparent` of each further cause, such as the sources of a batch. */
  readonly links?: readonly (string | undefined)[];
  /** Milliseconds since 1970, a `performance.now()` value or a Date. Default: now. */
  readonly startTime?: TimeInput;
  /** Without a parent, starts a trace whatever the sampler says. */
  readonly alwaysSampled?: boolean;
}

let recorder: { readonly tracer: Tracer; readonly rootRatio: number } | undefined;

export function setRecorder(next: typeof recorder): void {
  recorder = next;
}

export function linksTo(traceparents: readonly (string | undefined)[]): Link[] {
  return traceparents.flatMap((traceparent) => {
    const context = parseTraceparent(traceparent);
    return context ? [{ context }] : [];
  });
}

/** Starts a span, or returns undefined, without entering the SDK, if this work is not sampled. */
export function startSpan(name: string, options: SpanOptions = {}): Span | undefined {
  if (recorder === undefined) return undefined;
  const parent = parseTraceparent(options.parent);
  const { tracer, rootRatio } = recorder;
  const sampled = parent
    ? parent.traceFlags & TraceFlags.SAMPLED
    : options.alwaysSampled || (rootRatio > 0 && Math.random() < rootRatio);
  if (!sampled) return undefined;
  const { kind, attributes, startTime, links = [] } = options;
  return tracer.startSpan(
    name,
    { kind, attributes, startTime, links: linksTo(links) },
    parent ? trace.setSpanContext(ROOT_CONTEXT, parent) : ROOT_CONTEXT,
  );
}

/** Ends a span that is still open, as failed if an error is given. `errorType` defaults to its class. */
export function endSpan(span: Span | undefined, error?: unknown, errorType?: string): void {
  if (!span?.isRecording()) return;
  if (error !== undefined) {
    span.setStatus({ code: SpanStatusCode.ERROR, message: messageOf(error) });
    span.setAttribute("error.type", errorType ?? (error instanceof Error ? error.name : "_OTHER"));
  }
  span.end();
}
