import { fromBinary, toBinary } from "@bufbuild/protobuf";
import { type Span, SpanSchema } from "@inverta/api/review/v1/trace";

/** One endless trace must not push out all others, nor outgrow a reply. */
const TRACE_SHARE_MAX = 1 / 4;
const TRACE_BYTES_MAX = 8 * 1024 * 1024;
// Estimates of what V8 needs besides a span's own bytes.
const TRACE_OVERHEAD_BYTES = 400;
const SPAN_OVERHEAD_BYTES = 32;

export interface Trace {
  /** In order of their start. */
  readonly spans: Span[];
  readonly droppedSpans: number;
}

interface StoredTrace {
  /** Encoded, and held as Latin-1 strings, which cost far less than a message or a buffer each. */
  readonly spans: string[];
  bytes: number;
  droppedSpans: number;
}

export function isTraceId(text: string): boolean {
  return /^[0-9a-f]{32}$/.test(text);
}

function hasValidIds({ traceId, spanId, parentSpanId }: Span): boolean {
  return isTraceId(traceId) && /^[0-9a-f]{16}$/.test(spanId) && /^([0-9a-f]{16})?$/.test(parentSpanId);
}

function decode({ spans, droppedSpans }: StoredTrace): Trace {
  const decoded = spans.map((span) => fromBinary(SpanSchema, Buffer.from(span, "latin1")));
  return { spans: decoded.sort((a, b) => Number(a.startUnixNanos - b.startUnixNanos)), droppedSpans };
}

/** Recent traces within a memory limit. Those that have gone longest without a new span leave first. */
export class TraceStore {
  /** Oldest first. */
  readonly #traces = new Map<string, StoredTrace>();
  readonly #bytesMax: number;
  readonly #traceBytesMax: number;
  #bytes = 0;

  constructor(bytesMax: number) {
    this.#bytesMax = bytesMax;
    this.#traceBytesMax = Math.min(TRACE_BYTES_MAX, bytesMax * TRACE_SHARE_MAX);
  }

  /** Throws, having kept nothing, if a span is not valid. */
  add(spans: readonly Span[]): void {
    const index = spans.findIndex((span) => !hasValidIds(span));
    if (index >= 0) throw new Error(`span ${index + 1} has a malformed ID`);
    for (const span of spans) this.#addSpan(span);
    for (const [traceId, { bytes }] of this.#traces) {
      if (this.#bytes <= this.#bytesMax) break;
      this.#traces.delete(traceId);
      this.#bytes -= bytes;
    }
  }

  get(traceId: string): Trace | undefined {
    const stored = this.#traces.get(traceId);
    return stored && decode(stored);
  }

  /** Decodes one at a time, since a decoded trace is many times larger. */
  newest(count: number): IteratorObject<Trace> {
    return [...this.#traces.values()].reverse().values().take(count).map(decode);
  }

  #addSpan(span: Span): void {
    const trace = this.#traces.get(span.traceId) ?? { spans: [], bytes: 0, droppedSpans: 0 };
    const encoded = Buffer.from(toBinary(SpanSchema, span)).toString("latin1");
    const isFirst = trace.spans.length === 0;
    const bytes = encoded.length + SPAN_OVERHEAD_BYTES + (isFirst ? TRACE_OVERHEAD_BYTES : 0);
    if (!isFirst && trace.bytes + bytes > this.#traceBytesMax) {
      trace.droppedSpans++;
      return;
    }
    trace.spans.push(encoded);
    trace.bytes += bytes;
    this.#bytes += bytes;
    this.#traces.delete(span.traceId);
    this.#traces.set(span.traceId, trace);
  }
}
