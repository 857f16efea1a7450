import { fromBinary } from "@bufbuild/protobuf";
import { SpanBatchSchema, SpanKind as WireKind } from "@inverta/api/review/v1/trace";
import { startTestNats, type TestServer, waitFor } from "@inverta/test/support";
import { startCollector } from "@inverta/test/support/collector";
import { SpanKind } from "@opentelemetry/api";
import { beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { commonSettings } from "../common-settings.ts";
import { createLogger } from "../log.ts";
import { metrics } from "../metrics/registry.ts";
import { NatsLink } from "../nats-link.ts";
import { readSettings } from "../settings.ts";
import { BatchSpan, SOURCES_MAX } from "./batch-span.ts";
import { TRACES_SUBJECT } from "./nats-exporter.ts";
import { startTracing } from "./provider.ts";
import { endSpan, startSpan } from "./spans.ts";
import { traceparentOf } from "./trace-context.ts";

const traceId = "ab".repeat(16);
const parent = `00-${traceId}-${"cd".repeat(8)}-01`;
const unsampled = parent.replace(/01$/, "00");
const log = createLogger({ service: "plog", level: "silent" });

let server: TestServer;
beforeAll(async () => {
  server = await startTestNats();
});

async function start(environment = {}) {
  const nats = new NatsLink({ url: server.url, name: "plog", log });
  const received = [];
  // Waiting first, this subscribes before any span is published on the same connection.
  void nats.connection().then((connection) =>
    connection.subscribe(TRACES_SUBJECT, {
      callback: (_, { data }) => void received.push(...fromBinary(SpanBatchSchema, data).spans),
    }),
  );
  const settings = readSettings(commonSettings, { INVERTA_TOKEN: "t", ...environment });
  const stop = await startTracing({ name: "plog", settings, nats, log });
  onTestFinished(() => stop().then(() => nats.close()));
  return { received, stop };
}

test.each([
  [{}, false],
  [{ OTEL_TRACES_SAMPLER: "always_off" }, false],
  [{ OTEL_TRACES_SAMPLER: "always_on" }, true],
  [{ OTEL_TRACES_SAMPLER: "parentbased_traceidratio", OTEL_TRACES_SAMPLER_ARG: "0" }, false],
  [{ OTEL_TRACES_SAMPLER: "traceidratio", OTEL_TRACES_SAMPLER_ARG: "1.0" }, true],
])("with %j a parent's decision holds, and roots are sampled: %s", async (environment, roots) => {
  await start(environment);
  expect(startSpan("x", { parent })?.isRecording()).toBe(true);
  expect(startSpan("x", { parent: unsampled })).toBeUndefined();
  expect(startSpan("x") !== undefined).toBe(roots);
  expect(startSpan("x", { parent: "malformed" }) !== undefined).toBe(roots);
});

test("spans arrive over NATS with all their parts", async () => {
  const { received } = await start();
  const attributes = { file: 11, name: "A", held: true, isns: [1, 2] };
  const startTime = new Date(1_700_000_000_123);
  const outer = startSpan("outer", { parent, kind: SpanKind.CONSUMER, attributes, startTime });
  endSpan(
    startSpan("inner", { parent: traceparentOf(outer), links: [parent, "", undefined] }),
    new Error("no"),
  );
  endSpan(outer);

  await waitFor(() => received.length === 2);
  expect(received[1]).toMatchObject({
    traceId,
    parentSpanId: "cd".repeat(8),
    service: "plog",
    name: "outer",
    kind: WireKind.CONSUMER,
    startUnixNanos: 1_700_000_000_123_000_000n,
  });
  expect(Object.values(received[1].attributes).map(({ value }) => value.value)).toEqual([
    11,
    "A",
    true,
    "[1,2]",
  ]);
  expect(received[1].error).toBeUndefined();
  expect(received[0]).toMatchObject({ parentSpanId: received[1].spanId, error: "no", links: [{ traceId }] });
});

test("spans that end while NATS is down wait for it, and large batches are split", async () => {
  await server.stop();
  const { received } = await start();
  const attributes = Object.fromEntries([..."abcd"].map((key) => [key, "x".repeat(1000)]));
  for (let count = 0; count < 1200; count++) startSpan("early", { parent, attributes }).end();
  await server.restart();
  await expect.poll(() => received.length, { timeout: 30_000 }).toBe(1200);
});

async function startExporting(environment) {
  const collector = await startCollector();
  for (const [name, value] of Object.entries({ ...collector.env, ...environment })) vi.stubEnv(name, value);
  onTestFinished(() => vi.unstubAllEnvs());
  return { collector, ...(await start(process.env)) };
}

test("spans also go to an OTLP endpoint, at the latest when tracing stops", async () => {
  const { collector, stop } = await startExporting({ OTEL_EXPORTER_OTLP_HEADERS: "x-tenant=a%20b" });
  startSpan("exported", { parent }).end();
  await stop();
  expect(collector.requests).toMatchObject([{ url: "/v1/traces", headers: { "x-tenant": "a b" } }]);
  expect(collector.spans).toMatchObject([{ traceId, name: "exported", service: "plog" }]);
});

test("OTEL_SERVICE_NAME renames the service for the collector alone", async () => {
  const { collector, received } = await startExporting({ OTEL_SERVICE_NAME: "plog-east" });
  startSpan("exported", { parent }).end();
  await waitFor(() => collector.spans.length > 0 && received.length > 0);
  expect([collector.spans[0].service, received[0].service]).toEqual(["plog-east", "plog"]);
});

test.each([
  [{ OTEL_TRACES_EXPORTER: "none" }, true],
  [{ OTEL_SDK_DISABLED: "true" }, false],
])("with %j nothing goes to the collector, and spans are recorded: %s", async (environment, recorded) => {
  const { collector, stop } = await startExporting(environment);
  const span = startSpan("kept here", { parent });
  endSpan(span);
  await stop();
  expect([collector.requests, span !== undefined]).toEqual([[], recorded]);
});

test("the collector's queue has the size that is set, and what overflows it is counted", async () => {
  const { collector, stop } = await startExporting({
    OTEL_BSP_MAX_QUEUE_SIZE: "4",
    OTEL_BSP_MAX_EXPORT_BATCH_SIZE: "2",
  });
  for (let count = 0; count < 10; count++) startSpan("many", { parent }).end();
  await stop();
  // One batch was on its way at once, and two waited.
  expect([collector.requests.length, collector.spans.length]).toEqual([3, 6]);
  const { points } = (await metrics.collect()).find(({ name }) => name === "inverta_spans_dropped_total");
  expect(points).toContainEqual({ labels: { destination: "collector" }, value: 4 });
});

test("batch work links to a bounded number of sampled sources, and without any starts no trace", async () => {
  const { received } = await start();
  const idle = new BatchSpan("idle", {});
  for (const source of [unsampled, "", "malformed"]) idle.addSource(source);
  idle.end();
  const job = new BatchSpan("job", {});
  for (let count = 1; count < 1000; count++)
    job.addSource(`00-${traceId}-${String(count).padStart(16, "0")}-01`);
  job.end();
  await waitFor(() => received.length > 0);
  expect(received.map(({ name, parentSpanId, links }) => [name, parentSpanId, links.length])).toEqual([
    ["job", "", SOURCES_MAX],
  ]);
});
