import { startCollector } from "@inverta/test/support/collector";
import { promtool } from "@inverta/test/support/promtool";
import { expect, onTestFinished, test, vi } from "vitest";
import { createLogger } from "../log.ts";
import { readSettings } from "../settings.ts";
import { telemetrySettings } from "../telemetry-settings.ts";
import { startMetricExport } from "./otlp-export.ts";
import { prometheusText } from "./prometheus-text.ts";
import { Metrics, metrics as processMetrics } from "./registry.ts";
import { RunMetrics } from "./run-metrics.ts";
import { SERIES_MAX } from "./series.ts";

const help = "Help.";
const samplesOf = async (metrics) =>
  (await prometheusText(metrics)).split("\n").filter((line) => /^\w/.test(line));

test("counters, gauges and histograms come out as Prometheus's text", async () => {
  const metrics = new Metrics();
  metrics.setCommonLabels({ database: 7 });
  metrics
    .counter({ name: "calls_total", help, labels: ["command"] })
    .with("L1")
    .add(2);
  metrics.gauge({ name: "holds", help }, () => 3);
  const waits = metrics.histogram({ name: "wait_seconds", help, bounds: [1, 2] }).with();
  for (const seconds of [1, 1.5, 9]) waits.observe(seconds);
  expect(await samplesOf(metrics)).toEqual([
    'calls_total{database="7",command="L1"} 2',
    'holds{database="7"} 3',
    'wait_seconds_count{database="7"} 3',
    'wait_seconds_sum{database="7"} 11.5',
    'wait_seconds_bucket{database="7",le="1"} 1',
    'wait_seconds_bucket{database="7",le="2"} 2',
    'wait_seconds_bucket{database="7",le="+Inf"} 3',
  ]);
});

test("series past the limit merge into one, which loses no count and shows the worst lag", async () => {
  const metrics = new Metrics();
  const labels = ["subscription"];
  const names = Array.from({ length: SERIES_MAX + 100 }, (_, at) => `s${at}`);
  const published = metrics.counter({ name: "published_total", help, labels });
  for (const name of [...names, "s0"]) published.with(name).add();
  metrics.gauge({ name: "lag_seconds", help, labels }, (report) => {
    for (const name of names) report(name === `s${SERIES_MAX + 50}` ? 900 : 1, name);
  });
  const samples = await samplesOf(metrics);
  expect(samples).toHaveLength(2 * (SERIES_MAX + 1));
  expect(samples).toContain('published_total{subscription="s0"} 2');
  expect(samples).toContain('published_total{subscription="other"} 100');
  expect(samples).toContain('lag_seconds{subscription="other"} 900');
});

test("any text in a label stays one short value", async ({ skip }) => {
  const metrics = new Metrics();
  const calls = metrics.counter({ name: "calls_total", help, labels: ["name"] });
  const values = ['"} 1\nevil 2', "\\", "\ud800", "\ud801", "x".repeat(1e6)];
  for (const value of values) calls.with(value).add();
  const text = await prometheusText(metrics);
  expect(await samplesOf(metrics)).toHaveLength(4);
  expect(text.length).toBeLessThan(400);
  expect(promtool(["check", "metrics"], skip, text)).toEqual({ status: 0, output: "" });
});

test("a reading that fails or hangs costs only its own metric", async () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const metrics = new Metrics();
  metrics.gauge({ name: "fails", help }, () => Promise.reject(new Error("no")));
  metrics.gauge({ name: "hangs", help }, () => new Promise(() => {}));
  metrics.gauge({ name: "works", help }, () => 1);
  const samples = samplesOf(metrics);
  await vi.runAllTimersAsync();
  expect(await samples).toEqual(["works 1"]);
});

test("runs are counted by how they end", async () => {
  const runs = new RunMetrics(["load"]);
  const { signal } = new AbortController();
  const failing = () => Promise.reject(new Error("no"));
  await runs.measure("load", signal, async () => {});
  await expect(runs.measure("load", signal, failing)).rejects.toThrow("no");
  await expect(runs.measure("load", AbortSignal.abort(), failing)).rejects.toThrow("no");
  for await (const _ of runs.measureSteps("load", signal, ReadableStream.from([1, 2]))) {
    expect(await samplesOf(processMetrics)).toContain('inverta_runs_active{kind="load"} 1');
    break;
  }
  expect((await samplesOf(processMetrics)).filter((line) => line.startsWith("inverta_runs_"))).toEqual([
    'inverta_runs_total{kind="load",outcome="finished"} 1',
    'inverta_runs_total{kind="load",outcome="failed"} 1',
    'inverta_runs_total{kind="load",outcome="cancelled"} 2',
    'inverta_runs_active{kind="load"} 0',
  ]);
});

test.each([
  [{}, false],
  [{ OTEL_METRICS_EXPORTER: "otlp" }, true],
  [{ OTEL_METRICS_EXPORTER: "otlp", OTEL_SDK_DISABLED: "true" }, false],
])("with %j, metrics go to the collector: %s", async (environment, exported) => {
  const collector = await startCollector();
  for (const [name, value] of Object.entries({ ...collector.env, ...environment })) vi.stubEnv(name, value);
  onTestFinished(() => vi.unstubAllEnvs());
  processMetrics.histogram({ name: "exported_seconds", help }).with().observe(2);
  const log = createLogger({ service: "x", level: "silent" });
  const stop = await startMetricExport({
    name: "x",
    settings: readSettings(telemetrySettings),
    log,
    signal: AbortSignal.abort(),
  });
  await stop();
  expect(collector.metrics.filter(({ name }) => name === "exported_seconds")).toMatchObject(
    exported ? [{ histogram: { dataPoints: [{ count: 1, sum: 2 }] } }] : [],
  );
});
