import { create, type MessageInitShape, toBinary } from "@bufbuild/protobuf";
import {
  type AttributeValueSchema,
  SpanBatchSchema,
  SpanKind,
  type SpanSchema,
} from "@inverta/api/review/v1/trace";
import { type HrTime, SpanStatusCode } from "@opentelemetry/api";
import { type ExportResult, ExportResultCode } from "@opentelemetry/core";
import type { ReadableSpan, SpanExporter } from "@opentelemetry/sdk-trace";
import type { Counter } from "../metrics/series.ts";
import type { NatsLink } from "../nats-link.ts";

/** Carries `SpanBatch` messages to the review service. */
export const TRACES_SUBJECT = "inverta.traces";

/** Indexed by OpenTelemetry's own numbering. */
const KINDS = [SpanKind.INTERNAL, SpanKind.SERVER, SpanKind.CLIENT, SpanKind.PRODUCER, SpanKind.CONSUMER];
const ERROR_LENGTH_MAX = 1024;

function nanosOf([seconds, nanos]: HrTime): bigint {
  return BigInt(seconds) * 1_000_000_000n + BigInt(Math.round(nanos));
}

function attributeOf(value: unknown): MessageInitShape<typeof AttributeValueSchema> {
  if (typeof value === "number") return { value: { case: "number", value } };
  if (typeof value === "boolean") return { value: { case: "flag", value } };
  return {
    value: { case: "text", value: typeof value === "string" ? value : JSON.stringify(value ?? null) },
  };
}

function messageOfSpan(span: ReadableSpan, service: string): MessageInitShape<typeof SpanSchema> {
  const { traceId, spanId } = span.spanContext();
  const { code, message = "" } = span.status;
  return {
    traceId,
    spanId,
    parentSpanId: span.parentSpanContext?.spanId,
    service,
    name: span.name,
    kind: KINDS[span.kind],
    startUnixNanos: nanosOf(span.startTime),
    durationNanos: nanosOf(span.duration),
    attributes: Object.fromEntries(
      Object.entries(span.attributes).map(([key, value]) => [key, attributeOf(value)]),
    ),
    links: span.links.map(({ context }) => ({ traceId: context.traceId, spanId: context.spanId })),
    error: code === SpanStatusCode.ERROR ? message.slice(0, ERROR_LENGTH_MAX) : undefined,
  };
}

interface ExporterOptions {
  readonly service: string;
  readonly nats: NatsLink;
  readonly stopWaiting: AbortSignal;
  readonly dropped: Counter;
}

/** An export waits while NATS is down, so later spans collect in the batch processor's bounded queue. */
export class NatsSpanExporter implements SpanExporter {
  readonly #options: ExporterOptions;

  constructor(options: ExporterOptions) {
    this.#options = options;
  }

  export(spans: ReadableSpan[], done: (result: ExportResult) => void): void {
    // Delivery is best effort. Reporting a failure would leave the spans behind these in the
    // processor's queue until another one ends.
    const finish = (): void => done({ code: ExportResultCode.SUCCESS });
    this.#options.nats
      .connection(this.#options.stopWaiting)
      .then(({ info }) => this.#publish(spans, info?.max_payload ?? Number.POSITIVE_INFINITY))
      .then(finish, finish);
  }

  async shutdown(): Promise<void> {}

  #publish(spans: ReadableSpan[], payloadBytesMax: number): void {
    const { service, nats, dropped } = this.#options;
    const batch = create(SpanBatchSchema, { spans: spans.map((span) => messageOfSpan(span, service)) });
    const payload = toBinary(SpanBatchSchema, batch);
    if (payload.length <= payloadBytesMax) {
      if (!nats.publish(TRACES_SUBJECT, payload)) dropped.add(spans.length);
    } else if (spans.length > 1) {
      const half = spans.length >> 1;
      this.#publish(spans.slice(0, half), payloadBytesMax);
      this.#publish(spans.slice(half), payloadBytesMax);
    } else {
      dropped.add();
    }
  }
}
