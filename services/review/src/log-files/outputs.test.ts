import { readdir, readFile, writeFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { create, toBinary } from "@bufbuild/protobuf";
import { CommandLogBatchSchema } from "@inverta/api/review/v1/command_log";
import { ReportDefinitionSchema } from "@inverta/api/review/v1/report_definition";
import { createLogger } from "@inverta/service";
import { temporaryFolder } from "@inverta/test/support";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { Hub } from "../hub/hub.ts";
import { parseFields, suppliedReports, tableOf } from "../reports/index.ts";
import { decodeCommands, encodeCommands, rememberPayload } from "./command-log.ts";
import { Outputs } from "./outputs.ts";
import { replayFiles } from "./replay-files.ts";

const log = createLogger({ service: "test", level: "silent" });
const refuseWarning = (text) => expect.unreachable(text);

function rig(exits = {}, folder = temporaryFolder()) {
  const hub = new Hub({ reportBytesMax: 2 ** 24, reportsMax: 64, timeZone: "UTC", log });
  const outputs = new Outputs(hub, { folder, exits: new Map(Object.entries(exits)), timeZone: "UTC", log });
  hub.observe(outputs);
  let sequence = 1;
  return {
    hub,
    outputs,
    async start(name, fields, more) {
      await hub.save(create(ReportDefinitionSchema, { name, fields: parseFields(fields), ...more }), true);
      return hub.start(hub.prepare(name));
    },
    send(events, lostBefore = 0) {
      sequence += lostBefore;
      const head = { database: 1, firstSequence: BigInt(sequence), baseTimeMicros: 1_900_000_000_000_000n };
      const callers = [{ names: { job: "BILLING" } }, { names: { job: "ONLINE" } }];
      hub.add(create(CommandLogBatchSchema, { ...head, events, callers, fileNames: { 1: "STAFF" } }));
      sequence += events.length;
    },
    async paths() {
      await outputs.close();
      return (await readdir(folder)).sort().map((name) => join(folder, name));
    },
  };
}

const calls = await fc.sample(
  fc.record({
    command: fc.constantFrom("L1", "S1", "A1"),
    file: fc.nat(3),
    response: fc.constantFrom(0, 0, 113),
    caller: fc.nat(1),
    durationMicros: fc.nat(5_000_000),
    dataIos: fc.nat(300),
    step: fc.nat(4),
    timeOffsetMicros: fc.nat(4_000_000_000),
    buffers: fc.constant({
      format: Buffer.from("AA,AB."),
      search: Buffer.from("AE."),
      record: Buffer.from("SECRET"),
    }),
  }),
  { seed: 6, numRuns: 60 },
);

test("a replay through each supplied report equals the live result", async () => {
  const { hub, start, send, paths } = rig();
  const options = { log: { files: 99, kilobytes: 2, buffers: ["FB", "SB"] } };
  await start("Log", "", { detail: true, options });
  const reports = suppliedReports.filter(({ fields, client }) => fields.length > 0 && !client);
  for (const { name } of reports) await hub.start(hub.prepare(name));
  for (let at = 0; at < calls.length; at += 10) send(calls.slice(at, at + 10), at === 30 ? 4 : 0);

  const files = await paths();
  expect(files.length).toBeGreaterThan(1);
  for (const definition of reports) {
    const live = tableOf(definition, hub.getStarted(definition.name).report.states());
    expect(live.droppedCommands).toBe(4n);
    expect(await replayFiles(files, definition, {}, refuseWarning)).toEqual(live);
  }
  expect(await readFile(files[0], "latin1")).not.toContain("SECRET");
  await expect(replayFiles(files.toReversed(), reports[0], {}, refuseWarning)).rejects.toThrow(
    "oldest first",
  );
});

test("a log of selected commands keeps their numbers, and its gaps are no losses", async () => {
  const { start, send, paths } = rig();
  const more = { detail: true, rules: "RSP EQ 113", options: { log: {} } };
  const { definition, report } = await start("Failures", "SEQ CMD FILE", more);
  send(calls);
  const files = await paths();
  const table = await replayFiles(files, definition, {}, refuseWarning);
  expect(table).toEqual(tableOf(definition, report.states()));
  expect(table).toMatchObject({
    droppedCommands: 0n,
    rows: { length: calls.filter((call) => call.response).length },
  });

  const warnings = [];
  await replayFiles(
    files,
    { ...definition, fields: create(ReportDefinitionSchema, { fields: parseFields("RB") }).fields },
    {},
    (text) => warnings.push(text),
  );
  expect(warnings).toEqual(["The report reads the record buffer, and no logged command has one."]);
});

test.each([
  [[0, 1], ["FB", "SB", "RB"], 0],
  [[0, 1], ["FB", "SB"], 0],
  [[1], ["FB", "SB", "RB"], 0],
  [[0, 1], ["FB", "SB", "RB"], 1],
])(
  "events %j with %j are logged alike with and without their payload at hand",
  (indexes, buffers, clientEvents) => {
    const events = calls.slice(0, 2);
    const batch = create(CommandLogBatchSchema, {
      events,
      clientEvents: Array(clientEvents).fill({ sequence: 1n }),
    });
    const logged = () =>
      decodeCommands(encodeCommands(batch, indexes, { client: false, buffers, dropped: 3 }).subarray(12));
    const encodedAgain = logged();
    rememberPayload(batch, toBinary(CommandLogBatchSchema, batch));
    expect(logged()).toEqual(encodedAgain);
  },
);

test("rows that are due go to the summary log, the print file and the exits", async () => {
  const seen = [];
  const exits = {
    note: ({ trigger, row }) => seen.push([trigger, row.FILE, row.COMMANDS]) && row.FILE === 1,
    closed: ({ path }) => seen.push(basename(path)),
  };
  const { hub, start, send, paths } = rig(exits);
  const options = {
    exit: "note",
    exitCommand: "ET",
    print: true,
    pageLines: 5,
    summaryLog: { exit: "closed" },
  };
  await start("By file", "FILE COMMANDS", { options });
  send([2, 1, 2].map((file) => ({ command: "L1", file })));
  send([{ command: "ET" }]);
  await hub.control("By file", "stop");

  const [summary, printed] = await Promise.all((await paths()).map((path) => readFile(path, "utf8")));
  expect(seen.join(" ")).toBe(
    "command,2,2 command,1,1 command,0,1 close,2,2 close,0,1 by-file.00000001.jsonl",
  );
  expect(JSON.parse(summary)).toMatchObject({
    report: "By file",
    trigger: "close",
    rows: [
      [1, 2, 2],
      [1, 0, 1],
    ],
  });
  expect(printed.split("\f").map((page) => page.split("\n").slice(2, -1))).toEqual([
    ["    DBID  FILE  COMMANDS", "       1     0         1", "       1     2         2"],
    ["    DBID  FILE  COMMANDS", "**                     3"],
    [],
  ]);
});

test("a detail report prints each line once, and a failing exit stops nothing", async () => {
  const seen = [];
  const exit = ({ row, event }) => {
    seen.push(`${row.SEQ}${event.command}`);
    if (row.SEQ === 1) throw new Error("at once");
    return Promise.reject(new Error("later"));
  };
  const { outputs, start, send, paths } = rig({ exit });
  await start("Lines", "SEQ", { detail: true, options: { exit: "exit", print: true, pageLines: 5 } });
  for (const command of ["OP", "L1", "CL"]) send([{ command }]);
  expect(
    (await readFile((await paths())[0], "utf8")).match(/^ +1 +\d$/gm).map((line) => line.at(-1)),
  ).toEqual(["1", "2", "3"]);
  expect(seen).toEqual(["1OP", "2L1", "3CL"]);
  expect(outputs.problems()).toEqual(['Exits of "Lines" that failed: 3. The last was exit: later.']);
});

test("a folder that cannot be written is shown, and the report counts on", async () => {
  const notAFolder = join(temporaryFolder(), "file");
  await writeFile(notAFolder, "");
  const { outputs, start, send } = rig({}, notAFolder);
  const { report } = await start("Lines", "SEQ", { detail: true, options: { log: {} } });
  send(calls);
  await outputs.settle();
  expect(outputs.problems()).toEqual([
    expect.stringMatching(/of "Lines" cannot be written: .*Commands lost: 60\.$/),
  ]);
  expect(report.counts()[0].rows).toHaveLength(60);
});

test.each([
  ["FILE", { exit: "other" }, 'there is no exit "other"; the exits are known'],
  ["FILE CMD", { exit: "known" }, "only one key"],
  ["FILE", { summaryLog: { name: "../up" } }, "letters, digits"],
  ["FILE", { summaryLog: { name: "FIRST" } }, 'first.*.jsonl belong to the report "First"'],
])("a report of %s with %j is refused", async (fields, options, message) => {
  const { start } = rig({ known() {} });
  await start("First", "FILE", { options: { summaryLog: {} } });
  await expect(start("Second", fields, { options })).rejects.toThrow(message);
});
