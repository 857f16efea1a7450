import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { connect, consume } from "@inverta/client";
import { context, trace } from "@opentelemetry/api";
import { AsyncLocalStorageContextManager } from "@opentelemetry/context-async-hooks";
import { OTLPTraceExporter } from "@opentelemetry/exporter-trace-otlp-http";
import { resourceFromAttributes } from "@opentelemetry/resources";
import { SimpleSpanProcessor, TracerProvider } from "@opentelemetry/sdk-trace";
import { afterAll, expect, test } from "vitest";
import { startCollector } from "../support/collector.ts";
import { createTestPostgres, startPlatform, temporaryFolder, waitFor } from "../support/index.ts";
import { connectPostgres } from "../support/postgres.ts";
import { promtool } from "../support/promtool.ts";

const collector = await startCollector();
const [platform, targetUrl] = await Promise.all([
  startPlatform({ ...collector.env, OTEL_SERVICE_NAME: "from-the-shell" }),
  createTestPostgres(),
]);
const { home } = platform;
const folder = temporaryFolder();
const services = ["nucleus", "plog", "cdc", "postprocess", "review", "utilities", "gateway", "console"];

async function inverta(line, options) {
  const { code, stdout, stderr } = await platform.inverta(line.split(" "), options);
  if (code !== 0) throw new Error(`${line}: ${stderr}`);
  return stdout;
}
const get = (service, path) => fetch(`http://${platform.service(service).address}${path}`);
const scrape = async (service) => (await get(service, "/metrics")).text();
const sample = async (service, series) =>
  (await scrape(service))
    .split("\n")
    .find((line) => line.startsWith(`${series} `))
    ?.split(" ")
    .at(-1);

writeFileSync(join(folder, "parts.fdt"), "1,AA,8,A,DE\n");
await inverta(`file define --file 1 --name PARTS --fdt ${join(folder, "parts.fdt")}`);
await Promise.all([
  inverta("cdc subscribe parts --file 1"),
  inverta(`cdc target add copy --file 1 --url ${targetUrl} --schema copy`),
  inverta("post profile save nightly --file 1 --format csv"),
]);

// An application's usual setup, with nothing of ours in it.
const exporter = new OTLPTraceExporter({ url: `${collector.env.OTEL_EXPORTER_OTLP_ENDPOINT}/v1/traces` });
const provider = new TracerProvider({
  resource: resourceFromAttributes({ "service.name": "shop" }),
  spanProcessors: [new SimpleSpanProcessor({ exporter })],
});
trace.setGlobalTracerProvider(provider);
context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
const tracer = trace.getTracer("shop");
const client = connect({ home });
const session = client.session();
afterAll(() => Promise.all([client.close(), provider.shutdown()]));

const storePart = () => session.transaction(() => session.file(1).store({ AA: "BOLT" }));
const traceId = await tracer.startActiveSpan("order", async (span) => {
  await storePart();
  span.end();
  return span.spanContext().traceId;
});

/** Waits for a span and all its ancestors, and returns them from the root down. */
function lineageOf(isWanted) {
  return waitFor(() => {
    const line = [collector.spans.find(isWanted)];
    while (line[0].parentSpanId)
      line.unshift(collector.spans.find(({ spanId }) => spanId === line[0].parentSpanId));
    return line;
  });
}
const named = (line) => line.map(({ service, name }) => `${service}: ${name}`);
const throughLog = ["shop: order", "nucleus: ET", "nucleus: commit", "plog: read log entry"];
const throughNats = [...throughLog, "cdc: publish inverta.cdc.parts.1.1"];

test("a collector gets one connected trace from the client to its consumers and the SQL target", async () => {
  for await (const transaction of consume({ subscription: "parts", name: "stock", home })) {
    if (transaction.notice) continue;
    await transaction.traced(async () => tracer.startSpan("restock").end());
    break;
  }
  await inverta("cdc tail parts --from start --count 1 --json", { env: { OTEL_SERVICE_NAME: "" } });

  const toConsumer = await lineageOf(({ name }) => name === "restock");
  expect(named(toConsumer)).toEqual([...throughNats, "shop: process inverta.cdc.parts.1.1", "shop: restock"]);
  const toTail = await lineageOf(({ service }) => service === "cli");
  expect(named(toTail)).toEqual([...throughNats, "cli: process inverta.cdc.parts.1.1"]);
  const toTarget = await lineageOf(({ name }) => name === "apply to target copy");
  expect(named(toTarget)).toEqual([...throughLog, "cdc: apply to target copy"]);

  expect(new Set([...toConsumer, ...toTail, ...toTarget].map((span) => span.traceId))).toEqual(
    new Set([traceId]),
  );
  const spans = collector.spans.filter((span) => span.traceId === traceId);
  const orphans = spans.filter(({ parentSpanId }) => !spans.some(({ spanId }) => spanId === parentSpanId));
  expect(named(orphans)).toEqual(["shop: order"]);

  const [, call, , , publish, process] = toConsumer;
  expect(call.attributes).toMatchObject({ "rpc.system.name": "grpc", "db.operation.name": "ET" });
  expect(publish).toMatchObject({ kind: 4, attributes: { "messaging.operation.type": "send" } });
  expect(process).toMatchObject({ kind: 5, attributes: { "messaging.consumer.group.name": "stock" } });
  expect(toTarget.at(-1)).toMatchObject({ kind: 3, attributes: { "db.system.name": "postgresql" } });
});

test("a job, an extract and the archive link to the commit, whether or not they are traced themselves", async () => {
  const parent = tracer.startSpan("cron");
  const { traceId: cronId, spanId } = parent.spanContext();
  await Promise.all([
    inverta("post job run nightly", { env: { TRACEPARENT: `00-${cronId}-${spanId}-01` } }),
    inverta(`cdc extract --file 1 --out ${join(folder, "extract")}`),
    inverta("log switch"),
  ]);
  parent.end();
  const commit = (await lineageOf((span) => span.name === "commit" && span.traceId === traceId)).at(-1);
  for (const name of ["post-process", "extract", "archive segment"]) {
    const { links } = (await lineageOf((span) => span.name === name)).at(-1);
    expect(links).toMatchObject([{ traceId, spanId: commit.spanId }]);
  }

  const read = await lineageOf((span) => span.traceId === cronId && span.service === "plog");
  expect(read.map(({ service, kind }) => `${service} ${kind}`)).toEqual([
    "shop 1",
    "postprocess 2",
    "postprocess 1",
    "postprocess 3",
    "cdc 2",
    "cdc 3",
    "plog 2",
  ]);
  expect(read[3].attributes).toMatchObject({
    "rpc.method": "inverta.cdc.v1.ExtractService/ExtractChanges",
    "rpc.status_code": "OK",
    "server.address": "127.0.0.1",
  });
  await expect
    .poll(() => inverta(`trace show ${traceId}`), { timeout: 20_000 })
    .toContain(`${cronId}  postprocess: post-process`);
  expect(await sample("postprocess", 'inverta_runs_total{kind="job",outcome="finished"}')).toBe("1");
});

test("inverta call continues TRACEPARENT", async () => {
  const id = "5a".repeat(16);
  const env = { TRACEPARENT: `00-${id}-${"6b".repeat(8)}-01` };
  await inverta("call", { env, input: '{"cmd":"L1","file":1,"isn":1,"fb":"AA."}\n' });
  const span = await waitFor(() => collector.spans.find((each) => each.traceId === id && each.name === "L1"));
  expect(span.parentSpanId).toBe("6b".repeat(8));
});

test("a paused subscription's lag shows in entries and seconds", async () => {
  const labels = '{database="1",subscription="parts"}';
  expect(await sample("cdc", `inverta_published_messages_total${labels}`)).toBe("1");
  await inverta("cdc pause parts");
  await storePart();
  await storePart();
  expect(await sample("cdc", `inverta_subscription_lag_entries${labels}`)).toBe("2");
  expect(Number(await sample("cdc", `inverta_subscription_lag_seconds${labels}`))).toBeGreaterThan(0);
  expect(await sample("cdc", `inverta_subscription_paused${labels}`)).toBe("1");
  expect(await sample("plog", 'inverta_archive_lag_entries{database="1"}')).toBe("2");
});

test("made-up command codes and methods make no series", async () => {
  const seriesOf = async () => (await scrape("nucleus")).match(/^inverta_\S+/gm);
  const misuse = async (letter) => {
    for (const digit of "0123456789") {
      await session.call({ command: letter + digit });
      await get("nucleus", `/inverta.nucleus.v1.NucleusService/${letter}${digit}`);
    }
  };
  await misuse("X");
  const before = await seriesOf();
  await misuse("Y");
  expect(await seriesOf()).toEqual(before);
});

test("the services expose every metric that the rules, the dashboard and the manual name", async () => {
  const read = (path) => readFileSync(join(import.meta.dirname, "../..", path), "utf8");
  const namesIn = (text) => new Set(text.match(/\b(inverta|process|nodejs)_\w+/g));
  const used = namesIn(
    ["deploy/prometheus/alerts.yml", "deploy/grafana/inverta.json", "docs/metrics.md"].map(read).join(),
  );
  const exposed = (await Promise.all(services.map(scrape))).join("\n");
  expect(used.size).toBeGreaterThan(30);
  expect([...used.difference(namesIn(exposed))]).toEqual([]);
  const declared = new Set(exposed.match(/(?<=^# TYPE )\w+/gm));
  expect([...declared.difference(namesIn(read("docs/metrics.md")))]).toEqual([]);
});

test("promtool accepts each service's metrics, and the configuration", async ({ skip }) => {
  for (const service of services)
    expect(promtool(["check", "metrics"], skip, await scrape(service))).toEqual({ status: 0, output: "" });
  const configuration = await inverta("metrics config");
  expect(configuration.match(/(?<=service: )\w+/g).sort()).toEqual(services.toSorted());
  writeFileSync(join(folder, "prometheus.yml"), configuration);
  expect(promtool(["check", "config", join(folder, "prometheus.yml")], skip)).toMatchObject({ status: 0 });
});

test("while PostgreSQL and NATS hang, every service is live, all but the console are unready, and they still have metrics", async () => {
  const statuses = (path) => Promise.all(services.map(async (service) => (await get(service, path)).status));
  const all = (status) => services.map(() => status);
  const { pid } = platform.service("postgres");
  const natsPid = platform.service("nats").pid;
  const sql = connectPostgres(platform.endpoints.postgres);
  const backends = await sql`select pid from pg_stat_activity where backend_type = 'client backend'`;
  const pids = [pid, natsPid, ...backends.map((backend) => backend.pid)];
  const signal = (name) => {
    for (const each of pids) process.kill(each, name);
  };
  signal("SIGSTOP");
  try {
    await expect
      .poll(() => statuses("/readyz"), { timeout: 30_000 })
      .toEqual(all(503).with(services.indexOf("console"), 200));
    expect(await statuses("/livez")).toEqual(all(200));
    expect(await sample("plog", 'inverta_dependency_up{dependency="PostgreSQL"}')).toBe("0");
  } finally {
    signal("SIGCONT");
  }
  await expect.poll(() => statuses("/readyz"), { timeout: 30_000 }).toEqual(all(200));
});

test("the logs of services and servers read as one, also once the platform is down", async () => {
  await platform.stop();
  const lines = (await inverta("logs --json"))
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  const times = lines.map(({ time }) => time);
  expect(times).toEqual(times.toSorted());
  const at = (service, text) =>
    lines.findIndex((line) => line.service === service && line.level !== "error" && line.msg.includes(text));
  const order = [
    at("nats", "Server is ready"),
    at("cdc", "ready"),
    at("plog", "PostgreSQL is out of reach"),
    at("postgres", "is shut down"),
  ];
  expect(order).not.toContain(-1);
  expect(order).toEqual(order.toSorted((first, second) => first - second));
});
