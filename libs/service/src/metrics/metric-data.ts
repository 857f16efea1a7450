import { type HrTime, ValueType } from "@opentelemetry/api";
import { millisToHrTime } from "@opentelemetry/core";
import type { Resource } from "@opentelemetry/resources";
import {
  AggregationTemporality,
  DataPointType,
  type MetricData,
  type ResourceMetrics,
} from "@opentelemetry/sdk-metrics";
import type { MetricSnapshot, Metrics } from "./registry.ts";
import type { Histogram } from "./series.ts";

const startTime = millisToHrTime(performance.timeOrigin);

/** The present values, in the form that OpenTelemetry's serializers and exporters take. */
export async function collectMetricData(metrics: Metrics, resource: Resource): Promise<ResourceMetrics> {
  const snapshots = (await metrics.collect()).filter(({ points }) => points.length > 0);
  const endTime = millisToHrTime(Date.now());
  const data = snapshots.map((snapshot) => metricDataOf(snapshot, endTime));
  return { resource, scopeMetrics: [{ scope: { name: "inverta" }, metrics: data }] };
}

function metricDataOf({ name, help, kind, points }: MetricSnapshot, endTime: HrTime): MetricData {
  const common = {
    // The names carry their units.
    descriptor: { name, description: help, unit: "", valueType: ValueType.DOUBLE },
    aggregationTemporality: AggregationTemporality.CUMULATIVE,
  };
  const timed = points.map(({ labels, value }) => ({ attributes: labels, startTime, endTime, value }));
  if (kind === "histogram") {
    const dataPoints = timed.map((point) => {
      const { bounds, counts, sum } = point.value as Histogram;
      const count = counts.reduce((total, each) => total + each, 0);
      return { ...point, value: { buckets: { boundaries: [...bounds], counts: [...counts] }, count, sum } };
    });
    return { ...common, dataPointType: DataPointType.HISTOGRAM, dataPoints };
  }
  const dataPoints = timed.map((point) => ({ ...point, value: point.value as number }));
  return kind === "gauge"
    ? { ...common, dataPointType: DataPointType.GAUGE, dataPoints }
    : { ...common, dataPointType: DataPointType.SUM, isMonotonic: true, dataPoints };
}
