import { PrometheusSerializer } from "@opentelemetry/exporter-prometheus";
import { emptyResource } from "@opentelemetry/resources";
import { collectMetricData } from "./metric-data.ts";
import type { Metrics } from "./registry.ts";

// No prefix, timestamps, resource labels, target_info or scope labels: the scrape's own labels name the service.
const serializer = new PrometheusSerializer(undefined, false, undefined, true, true);

export async function prometheusText(metrics: Metrics): Promise<string> {
  return serializer.serialize(await collectMetricData(metrics, emptyResource()));
}
