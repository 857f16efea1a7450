import { once } from "node:events";
import { createServer } from "node:http";
import { json } from "node:stream/consumers";
import { fromBinary } from "@bufbuild/protobuf";
import { SpanBatchSchema, SpanKind as WireKind } from "@inverta/api/review/v1/trace";
import { startTestNats, type TestServer, waitFor } from "@inverta/test/support";
import { SpanKind } from "@opentelemetry/api";
import { beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { commonSettings } from "../common-settings.ts";
import { createLogger } from "../log.ts";
import { NatsLink } from "../nats-link.ts";
import { readSettings } from "../settings.ts";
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

test("spans also go to an OTLP endpoint, at the latest when tracing stops", async () => {
  const requests = [];
  const collector = createServer(async (request, response) => {
    requests.push({ url: request.url, body: await json(request) });
    response.end("{}");
  }).listen(0, "127.0.0.1");
  await once(collector, "listening");
  onTestFinished(() => {
    collector.close();
    vi.unstubAllEnvs();
  });
  const endpoint = `http://127.0.0.1:${collector.address().port}`;
  vi.stubEnv("OTEL_EXPORTER_OTLP_ENDPOINT", endpoint);
  const { stop } = await start({
    OTEL_EXPORTER_OTLP_ENDPOINT: endpoint,
    OTEL_EXPORTER_OTLP_PROTOCOL: "http/json",
  });
  startSpan("exported", { parent }).end();
  await stop();

  const [{ url, body }] = await waitFor(() => requests.length > 0 && requests);
  expect(url).toBe("/v1/traces");
  expect(body.resourceSpans[0].resource.attributes).toContainEqual({
    key: "service.name",
    value: { stringValue: "plog" },
  });
  expect(body.resourceSpans[0].scopeSpans[0].spans).toMatchObject([{ traceId, name: "exported" }]);
});
