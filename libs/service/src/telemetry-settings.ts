import { type Setting, type SettingValues, setting } from "./settings.ts";

const otlpProtocols = ["http/protobuf", "http/json", "grpc"] as const;
const HOUR_MS = 3_600_000;

function endpoint(env: string, help: string): Setting<string> & { optional: true } {
  return setting.optional(setting.url({ env, schemes: ["http", "https"], help }));
}

function protocolOverride(env: string): Setting<(typeof otlpProtocols)[number]> & { optional: true } {
  return setting.optional(
    setting.choice({ env, choices: otlpProtocols, help: "Overrides OTEL_EXPORTER_OTLP_PROTOCOL." }),
  );
}

/** OpenTelemetry's standard variables. The exporters themselves read headers, timeouts and certificates. */
export const telemetrySettings = {
  telemetryDisabled: setting.boolean({
    env: "OTEL_SDK_DISABLED",
    default: false,
    help: "Records no spans and exports nothing. /metrics still answers.",
  }),
  tracesSampler: setting.choice({
    env: "OTEL_TRACES_SAMPLER",
    choices: [
      "always_off",
      "always_on",
      "traceidratio",
      "parentbased_always_off",
      "parentbased_always_on",
      "parentbased_traceidratio",
    ],
    default: "parentbased_always_off",
    help: "Which work without a trace context starts a trace. A caller's own decision always holds.",
  }),
  tracesSamplerRatio: setting.decimal({
    env: "OTEL_TRACES_SAMPLER_ARG",
    default: 1,
    max: 1,
    help: "The share that the traceidratio samplers record.",
  }),
  tracesExporter: setting.optional(
    setting.choice({
      env: "OTEL_TRACES_EXPORTER",
      choices: ["otlp", "none"],
      help: "Whether spans go to a collector besides the review service. Unset, they do if an endpoint is set.",
    }),
  ),
  metricsExporter: setting.optional(
    setting.choice({
      env: "OTEL_METRICS_EXPORTER",
      choices: ["otlp", "prometheus", "none"],
      help: "With otlp, metrics go to a collector too. Unset, they do if OTEL_EXPORTER_OTLP_METRICS_ENDPOINT is set.",
    }),
  ),
  otlpEndpoint: endpoint("OTEL_EXPORTER_OTLP_ENDPOINT", "An OpenTelemetry collector."),
  otlpTracesEndpoint: endpoint(
    "OTEL_EXPORTER_OTLP_TRACES_ENDPOINT",
    "The collector of spans as a full URL, to which no path is added.",
  ),
  otlpMetricsEndpoint: endpoint("OTEL_EXPORTER_OTLP_METRICS_ENDPOINT", "The same for metrics."),
  otlpProtocol: setting.choice({
    env: "OTEL_EXPORTER_OTLP_PROTOCOL",
    choices: otlpProtocols,
    default: "http/protobuf",
    help: "How spans and metrics travel to the collector.",
  }),
  otlpTracesProtocol: protocolOverride("OTEL_EXPORTER_OTLP_TRACES_PROTOCOL"),
  otlpMetricsProtocol: protocolOverride("OTEL_EXPORTER_OTLP_METRICS_PROTOCOL"),
  spanDelayMs: setting.integer({
    env: "OTEL_BSP_SCHEDULE_DELAY",
    default: 250,
    max: HOUR_MS,
    help: "How many milliseconds spans gather before they go to the collector.",
  }),
  spanExportTimeoutMs: setting.integer({
    env: "OTEL_BSP_EXPORT_TIMEOUT",
    default: 30_000,
    min: 1,
    max: HOUR_MS,
    help: "How many milliseconds one export of spans may take.",
  }),
  spanQueueMax: setting.integer({
    env: "OTEL_BSP_MAX_QUEUE_SIZE",
    default: 16_384,
    min: 1,
    help: "How many spans may wait for the collector. Further ones are dropped.",
  }),
  spanBatchMax: setting.integer({
    env: "OTEL_BSP_MAX_EXPORT_BATCH_SIZE",
    default: 512,
    min: 1,
    help: "The most spans in one export.",
  }),
  metricsIntervalMs: setting.integer({
    env: "OTEL_METRIC_EXPORT_INTERVAL",
    default: 60_000,
    min: 100,
    max: 24 * HOUR_MS,
    help: "The milliseconds between exports of metrics.",
  }),
};

export type TelemetrySettings = SettingValues<typeof telemetrySettings>;
