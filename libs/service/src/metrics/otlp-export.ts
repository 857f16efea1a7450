import type { ExportResult } from "@opentelemetry/core";
import type { Logger } from "../log.ts";
import { settlesWithin, sleep, supervise } from "../loop.ts";
import { resourceOf } from "../resource.ts";
import type { TelemetrySettings } from "../telemetry-settings.ts";
import { metrics } from "./registry.ts";

const FLUSH_MS_MAX = 2000;

const OTLP_EXPORTERS = {
  "http/protobuf": () => import("@opentelemetry/exporter-metrics-otlp-proto"),
  "http/json": () => import("@opentelemetry/exporter-metrics-otlp-http"),
  grpc: () => import("@opentelemetry/exporter-metrics-otlp-grpc"),
};

/** Sends the metrics to a collector at intervals, if asked to. The function it returns sends them a last time. */
export async function startMetricExport(options: {
  name: string;
  settings: TelemetrySettings;
  log: Logger;
  signal: AbortSignal;
}): Promise<() => Promise<unknown>> {
  const { name, settings, log, signal } = options;
  const { metricsExporter, otlpMetricsEndpoint, metricsIntervalMs } = settings;
  const isWanted = metricsExporter ? metricsExporter === "otlp" : otlpMetricsEndpoint !== undefined;
  if (settings.telemetryDisabled || !isWanted) return async () => {};

  const { collectMetricData } = await import("./metric-data.ts");
  const { OTLPMetricExporter } =
    await OTLP_EXPORTERS[settings.otlpMetricsProtocol ?? settings.otlpProtocol]();
  const exporter = new OTLPMetricExporter();
  const resource = resourceOf(name);
  const send = async (): Promise<void> => {
    const data = await collectMetricData(metrics, resource);
    const { error } = await new Promise<ExportResult>((resolve) => exporter.export(data, resolve));
    if (error) throw error;
  };
  void supervise({ name: "exporting metrics", log, signal }, async () => {
    for (;;) await sleep(metricsIntervalMs, signal).then(send);
  });
  return () => settlesWithin(FLUSH_MS_MAX, send());
}
