import { randomBytes } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { staffFile, staffRecord } from "@inverta/demo-data";
import { natsOptionsOf } from "@inverta/service/client";
import { jetstreamManager } from "@nats-io/jetstream";
import { connect as connectNats } from "@nats-io/transport-node";
import { beforeAll, describe, expect, test } from "vitest";
import {
  samplesFolder,
  startPlatform,
  type TestPlatform,
  temporaryFolder,
  waitFor,
} from "../support/index.ts";

let platform: TestPlatform;
beforeAll(async () => {
  platform = await startPlatform();
});

const linesOf = (text: string) =>
  text
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));
const asLines = (values: object[]) => values.map((value) => `${JSON.stringify(value)}\n`).join("");

async function inverta(command: string | string[], input?: string): Promise<string> {
  const { code, stdout, stderr } = await platform.inverta(
    Array.isArray(command) ? command : command.split(" "),
    { input },
  );
  expect(code, stderr).toBe(0);
  return stdout;
}

const call = async (calls: object[]) => linesOf(await inverta("call", asLines(calls)));

async function defineStaff(file: number, db = 1): Promise<void> {
  const fdt = join(temporaryFolder(), "staff.fdt");
  writeFileSync(fdt, staffFile.fdt);
  await inverta(["file", "define", "--db", `${db}`, "--file", `${file}`, "--name", "STAFF", "--fdt", fdt]);
  await inverta(`load --db ${db} --file ${file} -`, asLines([1, 2, 3].map(staffRecord)));
}

test("a transaction becomes change events, a Delta file, statistics and a trace", async () => {
  const file = 20;
  await defineStaff(file);
  await inverta(`cdc subscribe staff --file ${file}`);
  const traceId = randomBytes(16).toString("hex");
  const replies = await call([
    { cmd: "A1", file, isn: 3, op1: "H", fb: "AJ,7.", rb: "NOWHERE" },
    { cmd: "BT" },
    { cmd: "N1", file, fb: "AA,AE,3.", rb: "S0000009NEW" },
    { cmd: "A1", file, isn: 1, op1: "H", fb: "AJ,5.", rb: "Malmö" },
    { cmd: "E1", file, isn: 2 },
    { cmd: "ET", traceparent: `00-${traceId}-00000000000000aa-01` },
    { cmd: "E1", file, isn: 3 },
  ]);
  expect(replies.map(({ rsp }) => rsp)).toEqual([0, 0, 0, 0, 0, 0, 0]);
  const moved = { ...staffRecord(1), HM: { ...staffRecord(1).HM, AJ: "Malmö" } };

  const events = linesOf(await inverta("cdc tail staff --from start --count 3 --json"));
  expect(events).toMatchObject([
    { op: "c", before: null, after: { AA: "S0000009" }, source: { db: 1, file, isn: 4, index: 0 } },
    { op: "u", before: staffRecord(1), after: moved, source: { isn: 1, index: 1 } },
    { op: "d", before: staffRecord(2), after: null, source: { isn: 2, index: 2 } },
  ]);
  const nats = await connectNats(natsOptionsOf(platform.endpoints.nats));
  const { streams } = await jetstreamManager(nats);
  const { header } = (await streams.getMessage("INVERTA_CDC_staff", { seq: 1 })) ?? {};
  expect((await streams.info("INVERTA_CDC_staff")).state.messages).toBe(3);
  await nats.close();

  const out = temporaryFolder();
  await inverta(["post", "run", "--file", `${file}`, "--mode", "delta", "--format", "jsonl", "--out", out]);
  expect(linesOf(readFileSync(join(out, `${file}.jsonl`), "utf8"))).toMatchObject([
    { flag: "U", file, isn: 1, record: { HM: moved.HM } },
    { flag: "D", isn: 2 },
    { flag: "S", isn: 4 },
  ]);
  expect(readFileSync(join(out, `${file}.totals`), "utf8")).toMatch(
    /^0+4 Total, 0+1 Stores, 0+1 Updates, 0+1 Deletes/,
  );
  expect(linesOf(await inverta(`unload --file ${file}`))).toMatchObject([moved, staffRecord(3), { ISN: 4 }]);

  const counts = await waitFor(async () => {
    const { rows } = JSON.parse(await inverta(["review", "show", "Summary Report by File", "--json"]));
    const counts = Object.fromEntries(
      rows.filter((row) => row.FILE === file).map((row) => [row.CMD, row.COMMANDS]),
    );
    return counts.E1 === 2 && counts;
  });
  expect(counts).toEqual({ A1: 2, E1: 2, N1: 1 });

  // From the message header, parent by parent, back to the caller's span.
  const chain = await waitFor(async () => {
    const { spans } = JSON.parse(await inverta(`trace show ${traceId} --json`));
    const found = [];
    for (
      let id = header?.get("traceparent").split("-")[2];
      id !== "00000000000000aa";
      id = found.at(-1).parentSpanId
    ) {
      found.push(spans.find(({ spanId }) => spanId === id));
    }
    return found;
  });
  expect(chain.map(({ service }) => service)).toEqual(["cdc", "plog", "nucleus", "nucleus"]);
  expect(chain.at(-1).name).toBe("ET");
});

test("kill -9 right after an ET's reply keeps that transaction and drops an open one", async () => {
  const file = 21;
  await defineStaff(file);
  const caller = platform.spawn(["call"]);
  const { pid } = platform.service("nucleus");
  caller.process.stdout.on("data", () => {
    if (caller.output.stdout.split("\n").length === 4) process.kill(Number(pid), "SIGKILL");
  });
  caller.process.stdin.write(
    asLines([
      { user: "open", cmd: "E1", file, isn: 1 },
      { cmd: "A1", file, isn: 2, op1: "H", fb: "AJ,4.", rb: "KEPT" },
      { cmd: "ET" },
    ]),
  );
  await waitFor(
    () => platform.service("nucleus").pid !== pid && platform.service("nucleus").state === "ready",
  );
  caller.process.stdin.end(
    asLines([
      { user: "open", cmd: "ET" },
      { cmd: "S1", file, sb: "AJ,4.", vb: "KEPT" },
      { cmd: "L1", file, isn: 1, fb: "AA." },
    ]),
  );
  expect(linesOf((await caller.result).stdout).slice(2)).toMatchObject([
    { rsp: 0 },
    { rsp: 9 },
    { rsp: 0, isn: 2, isq: 1 },
    { rsp: 0, rb: "S0000001" },
  ]);
});

test("the directory leads calls to a second database, which keeps its own edition's order", async () => {
  await inverta("db create --db 2 --edition mainframe");
  await defineStaff(1, 2);
  const next = { cmd: "L3", db: 2, file: 1, cid: "NAME", fb: "AE,1." };
  const replies = await call([
    { cmd: "N1", db: 2, file: 1, fb: "AA,AE,1.", rb: "S00000081" },
    { cmd: "N1", db: 2, file: 1, fb: "AA,AE,1.", rb: "S0000009a" },
    { cmd: "N1", db: 2, file: 1, fb: "AA.", rb: "S0000009" },
    { ...next, add1: "AE" },
    ...Array(4).fill(next),
    { cmd: "L1", db: 3, file: 1, isn: 1, fb: "AA." },
  ]);
  expect(replies.map(({ rsp }) => rsp)).toEqual([0, 0, 198, 0, 0, 0, 0, 0, 148]);
  expect(
    replies
      .slice(3, 8)
      .map(({ rb }) => rb)
      .join(""),
  ).toMatch(/^a[A-Z]{3}1$/);
});

test("a line that is not a call stops the run, by line and key, and commits nothing", async () => {
  const file = 22;
  await defineStaff(file);
  const input = asLines([{ cmd: "E1", file, isn: 1 }, { cmd: "E1", file, isn: "two" }, { cmd: "ET" }]);
  expect(await platform.inverta(["call"], { input })).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/line 2, field isn/),
  });
  expect(await call([{ cmd: "L4", file, isn: 1, op1: "R", fb: "AA." }])).toMatchObject([{ rsp: 0 }]);
});

test("the demo shows every stage, and can be run again", async () => {
  await inverta("demo");
  expect(await inverta("demo")).toMatch(
    /Direct calls.*\nChange event.*"u".*\nFlat file.*4 Total.*\nStatistic.*A1 × \d.*\nTrace.*nucleus → plog → cdc/,
  );
});

describe.skipIf(!samplesFolder)("the EMPLOYEES sample", () => {
  const sample = (path: string) => join(samplesFolder ?? "", path);

  test("loads, unloads unchanged, and answers searches and derived descriptors", async () => {
    const file = 11;
    await inverta([
      "file",
      "define",
      "--file",
      "11",
      "--name",
      "EMPLOYEES",
      "--fdt",
      sample("fdt/employees.fdt"),
    ]);
    await inverta(["load", "--file", "11", sample("data/employees.jsonl")]);
    expect(await inverta("unload --file 11")).toBe(readFileSync(sample("data/employees.jsonl"), "utf8"));

    const derived = linesOf(readFileSync(sample("data/employees-derived.jsonl"), "utf8"));
    const [smith, ...rest] = await call([
      { cmd: "S1", file, sb: "AE,5.", vb: "SMITH", fb: "AA." },
      ...derived.map((_, index) => ({ cmd: "L1", file, isn: index + 1, fb: "H1,S1,S2." })),
      ...Array(805).fill({ cmd: "L9", file, cid: "NAME", add1: "AE", fb: "AE." }),
    ]);
    expect(smith).toMatchObject({ rsp: 0, isq: 19 });
    expect(rest.slice(0, 20).map(({ rb }) => rb.trimEnd())).toEqual(
      derived.map(({ H1, S1, S2 }) => H1 + S1 + S2),
    );
    const values = rest.slice(20);
    expect(values.findIndex(({ rsp }) => rsp !== 0)).toBe(804);
    expect(values.reduce((sum, { isq }) => sum + isq, 0)).toBe(1107);
  });
});
