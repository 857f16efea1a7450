import { fromBinary, toBinary } from "@bufbuild/protobuf";
import { type Span, SpanSchema } from "@inverta/api/review/v1/trace";

/** One endless trace must not push out all others, nor outgrow a reply. */
const TRACE_SHARE_MAX = 1 / 4;
const TRACE_BYTES_MAX = 8 * 1024 * 1024;
// Estimates of what V8 needs besides a span's own bytes.
const TRACE_OVERHEAD_BYTES = 400;
const SPAN_OVERHEAD_BYTES = 32;
const LINKED_FROM_MAX = 16;

export interface Trace {
  /** In order of their start. */
  readonly spans: Span[];
  readonly droppedSpans: number;
  /** Spans of other traces that link to this one. */
  readonly linkedFrom: Span[];
}

export interface TraceFilter {
  readonly failed?: boolean;
  /** The least duration of the trace's longest span. */
  readonly spanNanosMin?: bigint;
}

interface StoredTrace {
  /** Encoded, and held as Latin-1 strings, which cost far less than a message or a buffer each. */
  readonly spans: string[];
  bytes: number;
  droppedSpans: number;
  linkedFrom?: string[];
  // Kept apart, so that a filter need not decode every trace.
  failed: boolean;
  longestNanos: bigint;
}

export function isTraceId(text: string): boolean {
  return /^[0-9a-f]{32}$/.test(text);
}

function hasValidIds({ traceId, spanId, parentSpanId }: Span): boolean {
  return isTraceId(traceId) && /^[0-9a-f]{16}$/.test(spanId) && /^([0-9a-f]{16})?$/.test(parentSpanId);
}

function encodeSpan(span: Span): string {
  return Buffer.from(toBinary(SpanSchema, span)).toString("latin1");
}

function decodeSpan(encoded: string): Span {
  return fromBinary(SpanSchema, Buffer.from(encoded, "latin1"));
}

function decode({ spans, droppedSpans, linkedFrom = [] }: StoredTrace): Trace {
  return {
    spans: spans.map(decodeSpan).sort((a, b) => Number(a.startUnixNanos - b.startUnixNanos)),
    droppedSpans,
    linkedFrom: linkedFrom.map(decodeSpan),
  };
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
    for (const span of spans) {
      this.#addSpan(span);
      if (span.links.length > 0) this.#noteLinks(span);
    }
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
  newest(count: number, { failed = false, spanNanosMin = 0n }: TraceFilter = {}): IteratorObject<Trace> {
    return [...this.#traces.values()]
      .reverse()
      .values()
      .filter((trace) => (trace.failed || !failed) && trace.longestNanos >= spanNanosMin)
      .take(count)
      .map(decode);
  }

  #noteLinks(span: Span): void {
    const encoded = encodeSpan({ ...span, links: [] });
    const bytes = encoded.length + SPAN_OVERHEAD_BYTES;
    for (const traceId of new Set(span.links.map((link) => link.traceId))) {
      const source = traceId === span.traceId ? undefined : this.#traces.get(traceId);
      if (!source || (source.linkedFrom?.length ?? 0) >= LINKED_FROM_MAX) continue;
      source.linkedFrom = [...(source.linkedFrom ?? []), encoded];
      source.bytes += bytes;
      this.#bytes += bytes;
    }
  }

  #addSpan(span: Span): void {
    const trace = this.#traces.get(span.traceId) ?? {
      spans: [],
      bytes: 0,
      droppedSpans: 0,
      failed: false,
      longestNanos: 0n,
    };
    const encoded = encodeSpan(span);
    const isFirst = trace.spans.length === 0;
    const bytes = encoded.length + SPAN_OVERHEAD_BYTES + (isFirst ? TRACE_OVERHEAD_BYTES : 0);
    if (!isFirst && trace.bytes + bytes > this.#traceBytesMax) {
      trace.droppedSpans++;
      return;
    }
    trace.spans.push(encoded);
    trace.failed ||= span.error !== undefined;
    if (span.durationNanos > trace.longestNanos) trace.longestNanos = span.durationNanos;
    trace.bytes += bytes;
    this.#bytes += bytes;
    this.#traces.delete(span.traceId);
    this.#traces.set(span.traceId, trace);
  }
}
