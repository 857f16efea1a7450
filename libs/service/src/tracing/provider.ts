import { setGlobalErrorHandler } from "@opentelemetry/core";
import {
  defaultResource,
  detectResources,
  envDetector,
  resourceFromAttributes,
} from "@opentelemetry/resources";
import {
  AlwaysOnSampler,
  BatchSpanProcessor,
  type SpanExporter,
  TracerProvider,
} from "@opentelemetry/sdk-trace";
import type { CommonSettings } from "../common-settings.ts";
import { type Logger, messageOf } from "../log.ts";
import { settlesWithin } from "../loop.ts";
import type { NatsLink } from "../nats-link.ts";
import { NatsSpanExporter } from "./nats-exporter.ts";
import { setRecorder } from "./spans.ts";

const BATCHING = { scheduledDelayMillis: 250, maxExportBatchSize: 512, maxQueueSize: 16_384 };
const LONGEST_TIMER_MS = 2 ** 31 - 1;
const FLUSH_MS_MAX = 2000;

function rootRatioOf({ tracesSampler, tracesSamplerRatio }: CommonSettings): number {
  if (tracesSampler.endsWith("traceidratio")) return tracesSamplerRatio;
  return tracesSampler.endsWith("always_on") ? 1 : 0;
}

/** Loaded on demand, being large. Each reads its endpoint, headers and timeout from the standard variables. */
const OTLP_EXPORTERS = {
  "http/protobuf": () => import("@opentelemetry/exporter-trace-otlp-proto"),
  "http/json": () => import("@opentelemetry/exporter-trace-otlp-http"),
  grpc: () => import("@opentelemetry/exporter-trace-otlp-grpc"),
};

async function otlpExporter(settings: CommonSettings): Promise<SpanExporter | undefined> {
  if (!settings.otlpEndpoint && !settings.otlpTracesEndpoint) return undefined;
  const { OTLPTraceExporter } = await OTLP_EXPORTERS[settings.otlpTracesProtocol ?? settings.otlpProtocol]();
  return new OTLPTraceExporter();
}

/** Makes `startSpan` record. The function it returns sends the remaining spans and stops. */
export async function startTracing(options: {
  name: string;
  settings: CommonSettings;
  nats: NatsLink;
  log: Logger;
}): Promise<() => Promise<void>> {
  const { name, settings, nats, log } = options;
  const stopping = new AbortController();
  const toReview = new NatsSpanExporter(nats, stopping.signal);
  const toCollector = await otlpExporter(settings);
  const provider = new TracerProvider({
    // `startSpan` has decided before the SDK sees a span.
    sampler: new AlwaysOnSampler(),
    spanLimits: { attributeValueLengthLimit: 1024 },
    resource: defaultResource()
      .merge(detectResources({ detectors: [envDetector] }))
      .merge(resourceFromAttributes({ "service.name": name, "service.namespace": "inverta" })),
    spanProcessors: [
      new BatchSpanProcessor({ ...BATCHING, exporter: toReview, exportTimeoutMillis: LONGEST_TIMER_MS }),
      ...(toCollector ? [new BatchSpanProcessor({ ...BATCHING, exporter: toCollector })] : []),
    ],
  });

  let lastFailure: string | undefined;
  setGlobalErrorHandler((error) => {
    if (messageOf(error) !== lastFailure) log.warn({ err: error }, "spans could not be exported");
    lastFailure = messageOf(error);
  });
  setRecorder({ tracer: provider.getTracer("inverta"), rootRatio: rootRatioOf(settings) });

  return async () => {
    setRecorder(undefined);
    stopping.abort();
    await settlesWithin(FLUSH_MS_MAX, provider.shutdown());
  };
}
