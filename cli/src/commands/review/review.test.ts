import { create, toBinary } from "@bufbuild/protobuf";
import { CommandLogBatchSchema } from "@inverta/api/review/v1/command_log";
import { SpanBatchSchema } from "@inverta/api/review/v1/trace";
import { natsOptionsOf } from "@inverta/service/client";
import { startService, startTestNats, waitFor } from "@inverta/test/support";
import { connect } from "@nats-io/transport-node";
import { Command } from "commander";
import { beforeAll, expect, test, vi } from "vitest";
import * as trace from "../trace.ts";
import * as review from "./index.ts";

// The review service runs alone, so that the test decides every number it shows.
const server = await startTestNats();
const service = await startService("review", { INVERTA_NATS_URL: server.url });
vi.mock("../../platform.ts", () => ({
  openPlatform: async () => ({ token: service.token, address: () => service.address }),
}));

const name = "Summary Report by File";
const traceId = "ab".repeat(16);

async function inverta(...words) {
  const output = { stdout: "", stderr: "" };
  const spies = ["stdout", "stderr"].map((stream) =>
    vi.spyOn(process[stream], "write").mockImplementation((text) => {
      output[stream] += text;
      return true;
    }),
  );
  const program = new Command().exitOverride();
  review.register(program);
  trace.register(program);
  try {
    await program.parseAsync(words, { from: "user" });
    return output;
  } finally {
    for (const spy of spies) spy.mockRestore();
  }
}

const json = async (...words) => JSON.parse((await inverta(...words, "--json")).stdout);

beforeAll(async () => {
  const read = { command: "L1", file: 11, durationMicros: 250, dataIos: 1 };
  const batch = create(CommandLogBatchSchema, {
    database: 1,
    droppedTotal: 2n,
    fileNames: { 11: "EMPLOYEES" },
    events: [read, read, { command: "ET", durationMicros: 1000, timeOffsetMicros: 1_500_000 }],
  });
  const span = (id, parent, service, name, startMs, more) => ({
    traceId,
    spanId: id.repeat(16),
    parentSpanId: parent.repeat(16),
    service,
    name,
    startUnixNanos: BigInt(startMs) * 1_000_000n,
    durationNanos: 1_500_000n,
    ...more,
  });
  const spans = [
    span("4", "2", "cdc", "publish", 9, { error: "no\u001bstream" }),
    span("1", "f", "nucleus", "ET", 1, { attributes: { db: { value: { case: "number", value: 1 } } } }),
    span("2", "1", "plog", "read", 2),
    span("3", "1", "plog", "archive", 3),
    span("5", "5", "plog", "own parent", 4),
  ];
  const nats = await connect(natsOptionsOf(server.url));
  nats.publish("inverta.commandlog.1", toBinary(CommandLogBatchSchema, batch));
  nats.publish("inverta.traces", toBinary(SpanBatchSchema, create(SpanBatchSchema, { spans })));
  await nats.drain();
  await waitFor(() => inverta("trace", "show", traceId));
});

test("review show prints an aligned table, and warns of dropped events", async () => {
  const { stdout, stderr } = await inverta("review", "show", name);
  expect(stdout.split("\n")).toEqual([
    "Summary Report by File, database 1, 1970-01-01T00:00:00.000Z to 1970-01-01T00:00:01.500Z",
    "",
    " FILE  FILENAME   CMD  IOS  IOS_AVG  COMMANDS   ADADURA  ADADURA_AVG  CMDRESP  CMDRESP_AVG",
    "    0             ET     0    0.000         1  0.001000     0.001000    1.000        1.000",
    "   11  EMPLOYEES  L1     2    1.000         2  0.000500     0.000250    0.500        0.250",
    "Total                    2    0.667         3  0.001500     0.000500    1.500        0.500",
    "",
  ]);
  expect(stderr).toBe("Commands missing because their events were dropped: 2.\n");
});

test("review show --json has rows by field name, without totals, for one database", async () => {
  expect(await json("review", "show", name)).toMatchObject({
    droppedCommands: 2,
    rows: [
      { DBID: 1, FILE: 0, CMD: "ET", COMMANDS: 1 },
      { DBID: 1, FILE: 11, CMD: "L1", COMMANDS: 2 },
    ],
  });
  expect((await json("review", "show", name, "--db", "2")).rows).toEqual([]);
});

test("review list, and an unknown report, name the reports", async () => {
  expect((await inverta("review", "list")).stdout).toContain(name);
  await expect(inverta("review", "show", "Other")).rejects.toThrow(`the reports are "${name}"`);
});

test("trace show indents each span under its parent", async () => {
  expect((await inverta("trace", "show", traceId)).stdout.split("\n").slice(2)).toEqual([
    "SPAN         SERVICE            AT      DURATION  DETAILS",
    "ET           nucleus      0.000 ms      1.500 ms  db=1",
    "  read       plog         1.000 ms      1.500 ms",
    "    publish  cdc          8.000 ms      1.500 ms  FAILED no\uFFFDstream",
    "  archive    plog         2.000 ms      1.500 ms",
    "own parent   plog         3.000 ms      1.500 ms",
    "",
  ]);
});

test("trace show --json takes a whole traceparent too, but nothing else", async () => {
  const { spans } = await json("trace", "show", `00-${traceId}-${"f".repeat(16)}-01`);
  expect(spans).toHaveLength(5);
  expect(spans[0]).toMatchObject({
    service: "nucleus",
    name: "ET",
    spanId: "1".repeat(16),
    parentSpanId: "f".repeat(16),
  });
  await expect(inverta("trace", "show", "abc")).rejects.toThrow("32 hex digits");
});

test("trace list summarizes recent traces", async () => {
  expect((await json("trace", "list")).traces).toMatchObject([
    {
      traceId,
      name: "ET",
      services: ["nucleus", "plog", "cdc"],
      spanCount: 5,
      durationMs: 9.5,
      failed: true,
    },
  ]);
});
