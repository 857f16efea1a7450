import { setGlobalErrorHandler } from "@opentelemetry/core";
import { AlwaysOnSampler, TracerProvider } from "@opentelemetry/sdk-trace";
import { type Logger, messageOf } from "../log.ts";
import { settlesWithin } from "../loop.ts";
import { metrics } from "../metrics/registry.ts";
import type { Counter } from "../metrics/series.ts";
import type { NatsLink } from "../nats-link.ts";
import { resourceOf } from "../resource.ts";
import { setCallTracer } from "../rpc/connect-to.ts";
import type { TelemetrySettings } from "../telemetry-settings.ts";
import { NatsSpanExporter } from "./nats-exporter.ts";
import { traceCalls } from "./rpc-spans.ts";
import { type Batching, SpanQueue } from "./span-queue.ts";
import { setRecorder } from "./spans.ts";

/** Not the collector's settings: `trace show` must stay prompt, and an export waits for NATS without limit. */
const REVIEW_BATCHING: Batching = {
  scheduledDelayMillis: 250,
  exportTimeoutMillis: 2 ** 31 - 1,
  maxExportBatchSize: 512,
  maxQueueSize: 16_384,
};
const FLUSH_MS_MAX = 2000;

function rootRatioOf({ tracesSampler, tracesSamplerRatio }: TelemetrySettings): number {
  if (tracesSampler.endsWith("traceidratio")) return tracesSamplerRatio;
  return tracesSampler.endsWith("always_on") ? 1 : 0;
}

/** Loaded on demand, being large. Each reads its endpoint, headers and timeout from the standard variables. */
const OTLP_EXPORTERS = {
  "http/protobuf": () => import("@opentelemetry/exporter-trace-otlp-proto"),
  "http/json": () => import("@opentelemetry/exporter-trace-otlp-http"),
  grpc: () => import("@opentelemetry/exporter-trace-otlp-grpc"),
};

async function collectorQueues(settings: TelemetrySettings, dropped: Counter): Promise<SpanQueue[]> {
  const { tracesExporter, otlpEndpoint, otlpTracesEndpoint } = settings;
  if (tracesExporter ? tracesExporter !== "otlp" : !otlpEndpoint && !otlpTracesEndpoint) return [];
  const { OTLPTraceExporter } = await OTLP_EXPORTERS[settings.otlpTracesProtocol ?? settings.otlpProtocol]();
  const batching = {
    scheduledDelayMillis: settings.spanDelayMs,
    exportTimeoutMillis: settings.spanExportTimeoutMs,
    maxQueueSize: settings.spanQueueMax,
    maxExportBatchSize: settings.spanBatchMax,
  };
  return [new SpanQueue(new OTLPTraceExporter(), batching, dropped)];
}

/** Makes `startSpan` record. The function it returns sends the remaining spans and stops. */
export async function startTracing(options: {
  name: string;
  settings: TelemetrySettings;
  nats: NatsLink;
  log: Logger;
}): Promise<() => Promise<void>> {
  const { name, settings, nats, log } = options;
  const dropped = metrics.counter({
    name: "inverta_spans_dropped_total",
    help: "Spans that found their queue full or could not be sent.",
    labels: ["destination"],
  });
  const [lostToReview, lostToCollector] = [dropped.with("review"), dropped.with("collector")];
  if (settings.telemetryDisabled) return async () => {};

  const stopping = new AbortController();
  const toReview = new NatsSpanExporter({
    service: name,
    nats,
    stopWaiting: stopping.signal,
    dropped: lostToReview,
  });
  const provider = new TracerProvider({
    // `startSpan` has decided before the SDK sees a span.
    sampler: new AlwaysOnSampler(),
    spanLimits: { attributeValueLengthLimit: 1024 },
    resource: resourceOf(name),
    spanProcessors: [
      new SpanQueue(toReview, REVIEW_BATCHING, lostToReview),
      ...(await collectorQueues(settings, lostToCollector)),
    ],
  });

  let lastFailure: string | undefined;
  setGlobalErrorHandler((error) => {
    if (messageOf(error) !== lastFailure) log.warn({ err: error }, "spans could not be exported");
    lastFailure = messageOf(error);
  });
  setRecorder({ tracer: provider.getTracer("inverta"), rootRatio: rootRatioOf(settings) });
  setCallTracer(traceCalls);

  return async () => {
    setRecorder(undefined);
    stopping.abort();
    await settlesWithin(FLUSH_MS_MAX, provider.shutdown());
  };
}
