import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { create, toBinary } from "@bufbuild/protobuf";
import { CommandLogBatchSchema } from "@inverta/api/review/v1/command_log";
import { SpanBatchSchema } from "@inverta/api/review/v1/trace";
import { natsOptionsOf } from "@inverta/service/client";
import { startService, startTestNats, waitFor } from "@inverta/test/support";
import { connect } from "@nats-io/transport-node";
import { Command } from "commander";
import { beforeAll, expect, onTestFinished, test, vi } from "vitest";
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
    "    0  Subtotal          0    0.000         1  0.001000     0.001000    1.000        1.000",
    "   11  EMPLOYEES  L1     2    1.000         2  0.000500     0.000250    0.500        0.250",
    "   11  Subtotal          2    1.000         2  0.000500     0.000250    0.500        0.250",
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

test("review show on a report that is not running says how to start it", async () => {
  await expect(inverta("review", "show", "job overview")).rejects.toThrow(
    'start it with: inverta review start "Job Overview"',
  );
});

test("a report goes from its definition to its deletion, and users' text stays text in CSV", async () => {
  const review = (verb, ...words) => inverta("review", verb, "Jobs", ...words);
  const stateOf = async () => (await json("review", "list", "Jobs")).reports[0]?.state;
  await review("define", "--fields", "job commands", "--rules", "FILE=1", "--db", "ASK", "--no-restart");
  await review("edit", "--rules", "FILE=2");
  expect((await review("describe")).stdout).toMatch(
    /Fields +JOB COMMANDS\n.*Rules +FILE=2\nOptions +restart=false/s,
  );
  await expect(review("start")).rejects.toThrow("--db NUMBER");
  await review("start", "--db", "3");
  await expect(review("delete", "--yes")).rejects.toThrow("is started");

  const batch = create(CommandLogBatchSchema, {
    database: 3,
    callers: ["=1+1", 'a,"b"\u001b\u202e'].map((job) => ({ names: { job } })),
    events: [0, 1, 1].map((caller) => ({ command: "L1", file: 2, caller })),
  });
  const nats = await connect(natsOptionsOf(server.url));
  nats.publish("inverta.commandlog.3", toBinary(CommandLogBatchSchema, batch));
  await nats.drain();
  await waitFor(async () => (await json("review", "show", "Jobs")).rows.length > 0);
  await review("suspend");
  expect(await review("show", "--csv", "--by", "usage")).toEqual({
    stdout: 'DBID,JOB,COMMANDS\n3,"a,""b""\uFFFD\uFFFD",2\n3,\'=1+1,1\n',
    stderr: "The report is suspended, and counts nothing.\n",
  });
  expect((await json("review", "status")).reports).toContainEqual(
    expect.objectContaining({ name: "Jobs", state: "suspended", db: "3", rows: 2, full: false }),
  );
  await expect(review("show", "--db", "1")).rejects.toThrow("runs for database 3");
  await review("close");
  expect(await stateOf()).toBe("defined");
  await review("delete", "--yes");
  expect(await stateOf()).toBeUndefined();
});

test("an exported definition reads back as Windows saves it, and a fault in it has its place", async () => {
  const folder = await mkdtemp(join(tmpdir(), "inverta-review-"));
  onTestFinished(() => rm(folder, { recursive: true }));
  const path = join(folder, "report.json");
  await inverta("review", "copy", "Hold Waits", "Long Waits", "--rules", "HOLDWAIT > 1");
  const exported = (await inverta("review", "export", "Long Waits")).stdout;
  expect(JSON.parse(exported).options).toEqual({ entries: 1000, wrapping: true, displayBy: "SORTEDDE" });

  await writeFile(path, `\ufeff${exported.replaceAll("\n", "\r\n")}`, "utf16le");
  await expect(inverta("review", "import", path)).rejects.toThrow('there already is a report "Long Waits"');
  await inverta("review", "delete", "Long Waits", "--yes");
  await inverta("review", "import", path);
  expect((await inverta("review", "export", "Long Waits")).stdout).toBe(exported);

  await writeFile(path, exported.replace("wrapping", "wraping"));
  await expect(inverta("review", "import", path)).rejects.toThrow(
    `${path}: options: there is no option "wraping"; the nearest is "wrapping"`,
  );
});

test("trace show draws each span under its parent", async () => {
  const { stdout } = await inverta("trace", "show", traceId);
  expect(
    stdout
      .replace(/ +[·█▒─]+( 9.50 ms)?$/gm, "")
      .split("\n")
      .slice(2),
  ).toEqual([
    "SPAN         SERVICE   DURATION  0",
    "ET           nucleus    1.50 ms",
    "│   db=1",
    "├ read       plog       1.50 ms",
    "│ └ publish  cdc        1.50 ms",
    "│       FAILED no\\u001bstream",
    "└ archive    plog       1.50 ms",
    "own parent   plog       1.50 ms",
    "",
  ]);
});

test("trace list --slow goes by a trace's longest span", async () => {
  expect((await json("trace", "list", "--slow", "1.5ms", "--failed")).traces).toHaveLength(1);
  expect((await json("trace", "list", "--slow", "2ms")).traces).toEqual([]);
  await expect(inverta("trace", "list", "--slow", "2")).rejects.toThrow("such as 50ms");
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
