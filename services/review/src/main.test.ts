import { create, fromBinary, toBinary } from "@bufbuild/protobuf";
import { Code } from "@connectrpc/connect";
import { CollectionDemandSchema, CommandLogBatchSchema } from "@inverta/api/review/v1/command_log";
import { ReportAction, ReviewService } from "@inverta/api/review/v1/review";
import { SpanBatchSchema, TraceService } from "@inverta/api/review/v1/trace";
import { connectTo, createLogger, NatsLink, withTraceparent } from "@inverta/service";
import { startService, startTestNats, waitFor } from "@inverta/test/support";
import * as fc from "fast-check";
import { afterAll, expect, onTestFinished, test } from "vitest";

const name = "Summary Report by File";
const server = await startTestNats();
const service = await startService("review", { INVERTA_NATS_URL: server.url });
const reports = connectTo(ReviewService, service.address, service.token);
const traces = connectTo(TraceService, service.address, service.token);
const nats = new NatsLink({
  url: server.url,
  name: "test",
  log: createLogger({ service: "test", level: "silent" }),
});
await nats.connection();
afterAll(() => nats.close());

function sendCommands(database, events, more = {}, subject = `inverta.commandlog.${database}`) {
  const batch = create(CommandLogBatchSchema, { database, events, firstSequence: 1n, ...more });
  nats.publish(subject, toBinary(CommandLogBatchSchema, batch));
}

function sendSpans(...spans) {
  nats.publish("inverta.traces", toBinary(SpanBatchSchema, create(SpanBatchSchema, { spans })));
}

async function rowsOf(database, report = name) {
  const { columns, rows } = (await reports.showReport({ name: report, database })).table;
  return rows.map(({ cells }) =>
    Object.fromEntries(columns.map((column, index) => [column.name, cells[index].value.value])),
  );
}

test("command logs feed the summary by file, each database apart", async () => {
  const read = { command: "L1", file: 11 };
  const details = {
    fileNames: { 11: "EMPLOYEES" },
    droppedTotal: 4n,
    baseTimeMicros: 1_700_000_000_000_000n,
  };
  sendCommands(1, [read, read, { command: "ET" }], details);
  sendCommands(2, [read]);
  await waitFor(async () => (await rowsOf(2)).length > 0);

  expect(await rowsOf(1)).toMatchObject([
    { DBID: 1, FILE: 0, CMD: "ET", COMMANDS: 1 },
    { DBID: 1, FILE: 11, FILENAME: "EMPLOYEES", CMD: "L1", COMMANDS: 2 },
  ]);
  expect(await rowsOf(2)).toMatchObject([{ DBID: 2, FILE: 11, COMMANDS: 1 }]);
  expect(await rowsOf(3)).toEqual([]);
  expect((await reports.showReport({ name: name.toUpperCase() })).table).toMatchObject({
    droppedCommands: 4n,
    firstCommandTime: { seconds: 1_700_000_000n },
  });
});

test("reports are listed by pattern, and an unknown one gets the nearest name", async () => {
  const listed = async (pattern) =>
    (await reports.listReports({ pattern })).reports.map((each) => each.definition.name);
  expect(await listed("*BY*file")).toEqual([name]);
  expect(await listed("worst t*")).toHaveLength(3);
  expect(await listed("Worst")).toEqual([]);
  await expect(reports.showReport({ name: "Sumary by File" })).rejects.toMatchObject({
    code: Code.NotFound,
    rawMessage: `there is no report "Sumary by File"; the nearest is "${name}"`,
  });
});

test("a nucleus sends buffers only while a report needs them, and its unsent calls before each step", async () => {
  const demands = [];
  let unsent = [];
  const nucleus = (await nats.connection()).subscribe("inverta.review.demand.9", {
    callback(_, message) {
      demands.push(fromBinary(CollectionDemandSchema, message.data));
      sendCommands(9, unsent);
      unsent = [];
      message.respond();
    },
  });
  onTestFinished(() => nucleus.unsubscribe());
  await (await nats.connection()).flush();
  const call = (search) => unsent.push({ command: "S1", buffers: { search: Buffer.from(search) } });
  const report = "Descriptor Usage";
  const control = (action) => reports.controlReport({ name: report, action });

  call("AA.");
  await reports.startReport({ name: report, database: 9 });
  expect(demands.at(-1)).toMatchObject({ searchBytes: 2048, recordBytes: 0, clientTiming: false });
  call("AB.");
  await control(ReportAction.SUSPEND);
  expect(demands.at(-1).searchBytes).toBe(0);
  call("AC.");
  await control(ReportAction.RESUME);
  expect(demands.at(-1).searchBytes).toBe(2048);
  call("AD.");
  expect((await rowsOf(9, report)).map(({ SBFIELDS }) => SBFIELDS)).toEqual(["AB", "AD"]);
  await control(ReportAction.PURGE);
  await reports.startReport({ name: "Client Round Trips", database: 9 });
  expect(demands.at(-1)).toMatchObject({ searchBytes: 0, clientTiming: true });

  nucleus.unsubscribe();
  const stalled = (await nats.connection()).subscribe("inverta.review.demand.9", { callback() {} });
  onTestFinished(() => stalled.unsubscribe());
  await (await nats.connection()).flush();
  expect(await rowsOf(9)).toMatchObject([{ COMMANDS: 4 }]);
});

test("a row of Hold Waits leads to a trace that shows the wait, and a watcher sees the row come", async () => {
  const watching = new AbortController();
  onTestFinished(() => watching.abort());
  const request = { show: { name: "Hold Waits", database: 8 }, intervalMs: 100 };
  const views = reports.watchReport(request, { signal: watching.signal })[Symbol.asyncIterator]();
  expect((await views.next()).value.table.rows).toEqual([]);

  const holdConflict = { waitMicros: 700, startMicros: 10, file: 11, isn: 5, holder: 1 };
  const timing = { timeOffsetMicros: 5000, queueMicros: 40, durationMicros: 1000, readWaitMicros: 90 };
  const callers = [
    { session: 3, names: { job: "WAITER" } },
    { session: 4, names: { job: "BATCH" } },
  ];
  sendCommands(8, [{ command: "L4", file: 11, ...timing, holdConflict }], { callers });
  await waitFor(async () => (await views.next()).value.table.rows.length === 1);

  const [row] = await rowsOf(8, "Hold Waits");
  expect(row).toMatchObject({
    CQJOB: "WAITER",
    HOLDJOB: "BATCH",
    WAITFILE: 11,
    WAITISN: 5,
    HOLDWAIT: 0.0007,
  });
  const { spans } = await traces.getTrace({ traceId: row.TRACEID });
  expect(spans.map((span) => [span.name, span.startUnixNanos / 1000n, span.durationNanos / 1000n])).toEqual([
    ["L4", 3960n, 1040n],
    ["queue", 3960n, 40n],
    ["hold wait", 4010n, 700n],
    ["reads", 4910n, 90n],
  ]);
  expect(spans[2]).toMatchObject({
    parentSpanId: spans[0].spanId,
    attributes: {
      "inverta.holder.job": { value: { value: "BATCH" } },
      "inverta.isn": { value: { value: 5 } },
      "inverta.reconstructed": { value: { value: true } },
    },
  });
});

test("spans of several services make one trace", async () => {
  const traceId = "ab".repeat(16);
  sendSpans({ traceId, spanId: "2".repeat(16), service: "plog", startUnixNanos: 30n, durationNanos: 20n });
  sendSpans({ traceId, spanId: "1".repeat(16), service: "nucleus", name: "ET", startUnixNanos: 10n });
  await waitFor(async () => (await traces.getTrace({ traceId: traceId.toUpperCase() })).spans.length === 2);
  expect((await traces.listTraces({ limit: 1 })).traces).toMatchObject([
    { traceId, name: "ET", services: ["nucleus", "plog"], durationNanos: 40n, spanCount: 2, failed: false },
  ]);
  await expect(traces.getTrace({ traceId: "f".repeat(32) })).rejects.toMatchObject({ code: Code.NotFound });
  await expect(traces.getTrace({ traceId: "f" })).rejects.toMatchObject({ code: Code.InvalidArgument });
});

test("a sampled call to the service itself is recorded", async () => {
  const traceId = "cd".repeat(16);
  await withTraceparent(`00-${traceId}-${"1".repeat(16)}-01`, () => reports.listReports({}));
  expect((await waitFor(() => traces.getTrace({ traceId }))).spans).toMatchObject([
    { service: "review", name: "inverta.review.v1.ReviewService/ListReports", parentSpanId: "1".repeat(16) },
  ]);
});

test("malformed payloads are ignored without flooding the log", async () => {
  for (const payload of await fc.sample(fc.uint8Array({ maxLength: 40 }), { seed: 1, numRuns: 300 })) {
    nats.publish("inverta.commandlog.4", payload);
    nats.publish("inverta.traces", payload);
  }
  sendCommands(4, [{ command: "L2" }], {}, "inverta.commandlog.5");
  sendCommands(4, [{ command: "L3" }], { baseTimeMicros: 2n ** 64n - 1n });
  sendSpans({ traceId: "short", spanId: "1".repeat(16) });
  sendCommands(4, [{ command: "L1" }]);

  await waitFor(async () => (await rowsOf(4)).length > 0);
  expect(await rowsOf(4)).toMatchObject([{ CMD: "L1", COMMANDS: 1 }]);
  expect((await traces.listTraces({})).traces.map(({ traceId }) => traceId)).not.toContain("short");
  await waitFor(() => service.logs().includes('"ignored":100'));
  expect(service.logs().match(/ignored a message/g)).toHaveLength(3);
});

test("it answers while NATS is down, and counts again when NATS returns", async () => {
  sendCommands(6, [{ command: "L1" }]);
  await waitFor(async () => (await rowsOf(6)).length > 0);
  await server.kill();
  expect(await rowsOf(6)).toHaveLength(1);
  await server.restart();
  await waitFor(async () => {
    sendCommands(6, [{ command: "L2" }]);
    return (await rowsOf(6)).length === 2;
  });
});

test("started without NATS, it becomes ready once it has subscribed", async () => {
  await server.stop();
  const ready = service.restart();
  await waitFor(() => service.logs().includes("NATS connection failed"));
  await waitFor(() => reports.listReports({}));
  expect(service.state).toBe("unready");
  await server.restart();
  await ready;
  await nats.connection();
  sendCommands(7, [{ command: "L1" }]);
  await waitFor(async () => (await rowsOf(7)).length > 0);
  await service.stop();
  expect(await service.exited).toBe("exited with code 0");
});
