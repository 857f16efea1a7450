import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { fromBinary } from "@bufbuild/protobuf";
import type { Client } from "@connectrpc/connect";
import { CommandLogBatchSchema } from "@inverta/api/review/v1/command_log";
import { LogFileService } from "@inverta/api/review/v1/log_files";
import { ReviewService } from "@inverta/api/review/v1/review";
import { connectTo, natsOptionsOf } from "@inverta/service/client";
import { connect as connectNats } from "@nats-io/transport-node";
import { beforeAll, expect, test } from "vitest";
import {
  createTestHome,
  Random,
  startNucleus,
  startService,
  startTestNats,
  temporaryFolder,
  waitFor,
} from "../support/index.ts";
import { type Facts, factsOf, tally } from "./tally.ts";
import { fileNames, type MadeCall, runWorkload } from "./workload.ts";

const STD = "IOS COMMANDS CMDRESP ADADURA";
const DURS = "TOTDURA ADADURA CQDURA";
const WHO = "SEQ CQJOB TPUSERID NATAPPL NATPROG";
const TX = `TPTRANCT COMMANDS IOS ${DURS}`;
const RATES = "IOS IOS_RATE COMMANDS COMMANDS_RATE";
const STEP = "TPTRANNM TPUSERID NATAPPL";

/** Name, keys, values; then the calls selected, and the column by which only the highest rows are kept. */
const reports = [
  ["Application File Field Usage", "NATAPPL FILE FBFIELDS", STD],
  ["Commands by Hour", "HOUR CMD", "IOS IOS_AVG COMMANDS CMDRESP CMDRESP_AVG"],
  ["Cost Accounting Example", "ACCTINFO TPUSERID", "COMMANDS IOS ADADURA"],
  ["Descriptor Usage", "FILE CMD SBFIELDS", "IOS COMMANDS ADADURA ISNQ"],
  [
    "Exceptional Response Codes",
    `${WHO} NATSTMT CMD FILE RSP RSPSUB IOS ADADURA CID`,
    "",
    { where: (call) => ![0, 3, 9, 17, 48].includes(call.RSP) },
  ],
  ["File Usage", "FILE", "ASSOIO DATAIO COMMANDS DESUPD CMDRESP DURATION"],
  ["Hourly Database Overview", "HOUR FILE", "IOS COMMANDS CMDRESP CMDRESP_AVG ADADURA ADADURA_AVG"],
  ["I/O Count by Hour", "HOUR", "IOS COMMANDS ASSOIO DATAIO WORKIO", { where: (call) => call.IOS > 0 }],
  ["Job Overview", "CQJOB FILE CMD", STD],
  [
    "Last 500 Adabas Calls",
    "SEQ TPUSERID NATAPPL NATPROG FILE CMD RSP TOTDURA IOS",
    "",
    { top: ["SEQ", 500] },
  ],
  [
    "Long Running Commands",
    `${WHO} CMD FILE RSP IOS ADADURA CID`,
    "",
    // No call here takes three seconds, so the report starts with lower thresholds.
    { rules: "ADADURA GT 0.0002 AND IOS GT 0", where: (call) => call.ADADURA > 200 && call.IOS > 0 },
  ],
  [
    "Natural Program Trace",
    "SEQ CMD FILE RSP CID ADADURA CMDRESP IOS",
    "",
    { where: (call) => call.NATAPPL === "MYLOGON" && call.NATPROG === "MYPROG" },
  ],
  ["Natural Summary", "NATAPPL NATPROG FILE CMD", STD],
  ["Natural Transaction Trace", "TPTRANNM NATAPPL NATPROG FILE CMD RSP", "COMMANDS"],
  ["PRILOG", "SEQ TIME DURATION CQJOB USERID CMD RSP CID FILE ISN THREAD PRI ASSOIO", ""],
  ["Rate of Commands and I/Os by Date", "DATE HOUR", RATES],
  ["Rate of Commands and I/Os by Hour", "HOUR", RATES],
  ["Summary Report by File", "FILE FILENAME CMD", `${STD} IOS_AVG ADADURA_AVG CMDRESP_AVG`],
  ["Thread Activity", "THREAD", "IOS IOS_AVG COMMANDS TOTDURA_AVG"],
  [
    "Thread Activity by Command",
    "THREAD CMD",
    `IOS IOS_AVG COMMANDS ${DURS} TOTDURA_AVG ADADURA_AVG CQDURA_AVG`,
  ],
  ["Transaction Count by Job", "CQJOB", TX],
  ["Transaction Count by Job-NATAPPL", "CQJOB NATAPPL", TX],
  ["Transaction Count by Job-User", "CQJOB TPUSERID", TX],
  ["Transaction Count by Natural", "NATAPPL NATPROG", TX],
  [
    "Transaction Detailed Information",
    "TPTRANNM SEQ TPUSERID CMD FILE RSP IOS ADADURA CMDRESP CQJOB",
    "COMMANDS",
  ],
  ["Transaction Summary by User", "TPUSERID TPTRANNM", `IOS COMMANDS ${DURS}`],
  ["Who is Using Natural", "TPUSERID NATAPPL NATPROG FILE CMD", STD],
  ["Who Uses SYSMAIN", "CQJOB TPUSERID FILE", STD, { where: (call) => call.NATAPPL === "SYSMAIN" }],
  ["Worst Calls by ADADURA", `${WHO} CMD FILE ADADURA IOS CMDRESP`, "COMMANDS", { top: ["ADADURA", 100] }],
  ["Worst Calls by CQ DURA", `${WHO} CMD FILE CQDURA ADADURA IOS`, "", { top: ["CQDURA", 100] }],
  ["Worst Calls by DESC UPD", `${WHO} CMD FILE DESUPD ADADURA IOS`, "COMMANDS", { top: ["DESUPD", 100] }],
  ["Worst Calls by IOs", `${WHO} CMD FILE IOS ADADURA CMDRESP`, "COMMANDS", { top: ["IOS", 100] }],
  ["Worst Calls by ISN QUAN", `${WHO} CMD FILE ISNQ ADADURA IOS`, "COMMANDS", { top: ["ISNQ", 100] }],
  ["Worst Calls by TOTDURA", `${WHO} CMD FILE ${DURS}`, "COMMANDS", { top: ["TOTDURA", 100] }],
  ["Worst Transactions by Calls", STEP, `IOS COMMANDS ${DURS}`, { top: ["COMMANDS", 100] }],
  ["Worst Transactions by Duration", STEP, `IOS COMMANDS ${DURS}`, { top: ["TOTDURA", 100] }],
  ["Worst Transactions by IOs", STEP, `IOS COMMANDS ${DURS}`, { top: ["IOS", 100] }],
].map(([name, keys, values, more]) => ({
  name,
  keys: keys.split(" "),
  values: values.split(" ").filter(Boolean),
  ...more,
}));

let review: Client<typeof ReviewService>;
let logFiles: Client<typeof LogFileService>;
let made: MadeCall[];
const measured = [];
let calls: Facts[];

beforeAll(async () => {
  const { url } = await startTestNats();
  // A small cache makes the reads go to PostgreSQL, so that there are I/Os to count.
  const nucleus = await startNucleus({ env: { INVERTA_NATS_URL: url, INVERTA_CACHE_BYTES: "1024" } });
  const hub = await startService("review", { INVERTA_NATS_URL: url, INVERTA_WORK_FOLDER: temporaryFolder() });
  logFiles = connectTo(LogFileService, hub.address, hub.token);
  review = connectTo(ReviewService, hub.address, hub.token);
  const started = new Set((await review.listStartedReports({})).reports.map(({ name }) => name));
  for (const { name, rules } of reports) if (!started.has(name)) await review.startReport({ name, rules });
  for (const name of ["Command Logging", "Buffer Pool Display"]) await review.startReport({ name });

  const nats = await connectNats(natsOptionsOf(url));
  nats.subscribe("inverta.commandlog.1", { callback: (_, { data }) => measured.push(...measuredIn(data)) });
  await nats.flush();
  made = await runWorkload(nucleus, new Random(20_260_611), 500);
  await waitFor(() => measured.length === made.length);
  await nats.close();
  calls = factsOf(made, measured, fileNames);
});

function measuredIn(data) {
  const batch = fromBinary(CommandLogBatchSchema, data);
  const hex = (value, digits) => value.toString(16).toUpperCase().padStart(digits, "0");
  return batch.events.map((event, index) => ({
    event,
    sequence: Number(batch.firstSequence) + index,
    endMicros: Number(batch.baseTimeMicros) + event.timeOffsetMicros,
    sessionId: hex(1, 4) + hex(batch.nucleus, 16) + hex(batch.callers[event.caller].session, 8),
  }));
}

async function rowsOf(name) {
  const { table } = await review.showReport({ name });
  expect(table).toMatchObject({ droppedCommands: 0n, overflowCommands: 0n, evictedRows: 0n });
  return table.rows.map(({ cells }) =>
    Object.fromEntries(table.columns.map(({ name }, index) => [name, cells[index].value.value])),
  );
}

test("the measurements that the tally takes from the nucleus agree with what the programs saw", () => {
  expect(calls.map(({ SEQ }) => SEQ)).toEqual(made.map((_, index) => index + 1));
  for (const [index, call] of calls.entries()) {
    expect(call.ADADURA).toBeGreaterThan(0);
    expect(call.TOTDURA).toBeLessThanOrEqual(made[index].roundTripMicros);
    if (call.CMD !== "ET") expect(call.WORKIO).toBe(0);
    if (["ET", "BT", "RC"].includes(call.CMD)) expect(call.ASSOIO + call.DATAIO).toBe(0);
  }
  for (const kind of ["ASSOIO", "DATAIO", "WORKIO"]) expect(calls.some((call) => call[kind] > 0)).toBe(true);
  expect(new Set(calls.map(({ RSP }) => RSP))).toEqual(new Set([0, 17, 41, 113, 145]));
});

test.each(reports)("$name equals a tally of the calls", async ({ name, keys, values, where, top }) => {
  const expected = tally(where ? calls.filter(where) : calls, keys, values);
  const rows = await rowsOf(name);
  expect(expected.length).toBeGreaterThan(0);
  expect(rows.length).toBe(top ? top[1] : expected.length);

  // DURATION is shown to four places, so as a key it is compared like a value.
  const identity = (row) => JSON.stringify(keys.filter((key) => key !== "DURATION").map((key) => row[key]));
  const byIdentity = new Map(expected.map((row) => [identity(row), row]));
  for (const row of rows) {
    const wanted = byIdentity.get(identity(row));
    expect(wanted, `an unknown or repeated row: ${identity(row)}`).toBeDefined();
    byIdentity.delete(identity(row));
    for (const [column, value] of Object.entries(wanted)) {
      if (typeof value === "string") expect(row[column]).toBe(value);
      else expect(Math.abs(row[column] - value), column).toBeLessThanOrEqual(toleranceOf(column));
    }
  }
  if (!top) return;
  // Which of several equal rows is kept is open, but their values are not.
  const highest = expected.map((row) => row[top[0]]).sort((a, b) => b - a);
  expect(rows.map((row) => row[top[0]])).toEqual(highest.slice(0, top[1]));
});

/** Sums are exact. The others are cut to the places that they are shown with. */
function toleranceOf(column) {
  if (column.endsWith("_RATE")) return 0.1;
  if (column.endsWith("DURA_AVG")) return 1e-6;
  if (column.endsWith("_AVG")) return 1e-3;
  return column === "DURATION" ? 1e-4 : 0;
}

test("the cost example charges its prices", async () => {
  for (const row of await rowsOf("Cost Accounting Example")) {
    expect(row.TOTAL_COST).toBeCloseTo(row.COMMANDS * 0.0001 + row.IOS * 0.001 + row.ADADURA * 0.1, 3);
  }
});

test("Command Logging has every call with its buffers", async () => {
  const [name] = (await logFiles.switchLogFile({ name: "Command Logging" })).closed;
  const { home, inverta } = createTestHome();
  const parts = await Array.fromAsync(logFiles.fetchLogFile({ name }), ({ content }) => content);
  await writeFile(join(home, name), parts);
  const fields = ["SEQ", "CMD", "FILE", "RSP", "FB", "SB", "VB"].map((name) => ({ name }));
  const definition = { name: "Calls", detail: true, fields, options: { entries: 10_000 } };
  await writeFile(join(home, "calls.json"), JSON.stringify(definition));
  const replay = ["review", "replay", name, "--definition", "calls.json", "--json"];
  expect(JSON.parse((await inverta(replay, { cwd: home })).stdout).rows).toEqual(
    made.map(({ call, reply }, index) => ({
      DBID: 1,
      SEQ: index + 1,
      CMD: call.command,
      FILE: call.file ?? 0,
      RSP: reply.response,
      FB: call.formatBuffer ?? "",
      SB: call.searchBuffer ?? "",
      VB: call.valueBuffer ?? "",
    })),
  );
});

test("Buffer Pool Display has the workload's peaks", async () => {
  const pools = Object.fromEntries((await rowsOf("Buffer Pool Display")).map((row) => [row.POOL, row]));
  expect(pools).toMatchObject({
    "command-queue": { PEAK: 1, CURRENT: 0 },
    "hold-queue": { PEAK: 40, CURRENT: 0 },
    "user-queue": { PEAK: 4, CURRENT: 4 },
    "read-sequences": { PEAK: 1, CURRENT: 0 },
  });
});
