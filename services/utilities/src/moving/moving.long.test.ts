import { readFileSync } from "node:fs";
import { join } from "node:path";
import { type Client, Code } from "@connectrpc/connect";
import { AccessService } from "@inverta/api/access/v1/access";
import { Right } from "@inverta/api/access/v1/right";
import { DataFormat } from "@inverta/api/utilities/v1/data_form";
import { UtilityJobService } from "@inverta/api/utilities/v1/job";
import { UtilitiesService } from "@inverta/api/utilities/v1/utilities";
import { connectTo } from "@inverta/service";
import {
  Random,
  samplesFolder,
  startNucleus,
  startService,
  type TestNucleus,
  waitFor,
} from "@inverta/test/support";
import { beforeAll, describe, expect, test } from "vitest";
import { everyFormatFdt, everyFormatRecords, losslessForms, separatedForm } from "./fixtures.ts";
import { jsonLines } from "./formats/fixtures.ts";

const { CSV, MAINFRAME, OPEN_SYSTEMS, COMPRESSED } = DataFormat;
let nucleus: TestNucleus;
let utilities: Client<typeof UtilitiesService>;
let address: string;
let access: Client<typeof AccessService>;
let jobs: Client<typeof UtilityJobService>;

beforeAll(async () => {
  nucleus = await startNucleus();
  const service = await startService("utilities", { INVERTA_POSTGRES_URL: nucleus.postgresUrl });
  const { token } = service;
  ({ address } = service);
  access = connectTo(AccessService, address, token);
  [utilities, jobs] = [
    connectTo(UtilitiesService, address, token),
    connectTo(UtilityJobService, address, token),
  ];
});

async function* upload(start, input = "") {
  const bytes = Buffer.from(Array.isArray(input) ? jsonLines(input) : input);
  yield { step: { case: "start", value: start } };
  yield { step: { case: "data", value: bytes } };
  yield { step: { case: "end", value: { byteCount: BigInt(bytes.length) } } };
}

const bytesOf = async (parts) => Buffer.concat(await Array.fromAsync(parts, ({ data }) => data));
const load = (file, input, rest = {}) => utilities.load(upload({ database: 1, file, ...rest }, input));
const unloaded = (file, rest = {}) => bytesOf(utilities.unload({ database: 1, file, ...rest }));
const unload = async (...request) =>
  String(await unloaded(...request))
    .split("\n")
    .slice(0, -1)
    .map(JSON.parse);
const isnsOf = async (...request) => (await unload(...request)).map(({ ISN }) => ISN);
const exported = (...files) => bytesOf(utilities.exportFiles({ database: 1, files }));
const importFiles = (bytes, rest = {}) => utilities.importFiles(upload({ database: 1, ...rest }, bytes));

async function filled(fdt, records, parameters = {}) {
  const file = await nucleus.defineFile(fdt, parameters);
  await load(file, records);
  return file;
}

async function massUpdate(file, deleteRanges, input, rest = {}) {
  const start = { load: { database: 1, file, ...rest }, deleteRanges, saveDeleted: { format: COMPRESSED } };
  const steps = await Array.fromAsync(utilities.massUpdate(upload(start, input)), ({ step }) => step);
  const saved = Buffer.concat(steps.filter((step) => step.case === "deletedData").map(({ value }) => value));
  return { ...steps.at(-1).value, saved };
}

describe.skipIf(!samplesFolder)("the real EMPLOYEES file survives a round trip through", () => {
  const sample = (name) => readFileSync(join(samplesFolder, name), "utf8");
  let source: number;
  beforeAll(async () => {
    source = await filled(sample("fdt/employees.fdt"), sample("data/employees.jsonl"));
  });

  test.each(
    Object.entries({
      ...losslessForms,
      "separated values": separatedForm,
      "EBCDIC without ISNs": { format: MAINFRAME },
      "ASCII lines": { format: OPEN_SYSTEMS, framing: "lf" },
    }),
  )("%s", async (_, form) => {
    const copy = await nucleus.defineFile(sample("fdt/employees.fdt"));
    await load(copy, await unloaded(source, { form }), { form });
    expect(String(await unloaded(copy))).toBe(sample("data/employees.jsonl"));
  });

  test("an export, and a file that stores EBCDIC", async () => {
    await importFiles(await exported(source), { newFiles: [900] });
    await nucleus.management.defineFile({
      file: 901,
      name: "EBCDIC",
      fdt: sample("fdt/employees.fdt"),
      codePage: 37,
    });
    const bytes = await unloaded(900, { form: { format: MAINFRAME } });
    expect(bytes.subarray(4, 18).toString("hex")).toBe("f5f0f0f0f5f8f0f0e2c9d4d6d5c5");
    await load(901, bytes, { form: { format: MAINFRAME } });
    expect(String(await unloaded(901))).toBe(sample("data/employees.jsonl"));
    expect(
      await isnsOf(901, { searchBuffer: "AE.", values: { case: "valueText", value: "SMITH" } }),
    ).toHaveLength(19);
  });
});

test("a file with every field format and large values survives each kind of format", async () => {
  const records = everyFormatRecords(new Random(3), 60);
  records[5].LB = `="é"\n`.repeat(100_000);
  const source = await filled(everyFormatFdt, records);
  const binary = { withIsn: true, nullIndicators: true, framing: "e4length" };
  for (const form of [
    {},
    { format: CSV },
    { format: COMPRESSED },
    { format: MAINFRAME, ...binary },
    { format: OPEN_SYSTEMS, ...binary },
  ]) {
    const copy = await nucleus.defineFile(everyFormatFdt);
    await load(copy, await unloaded(source, { form }), { form });
    expect(await unload(copy)).toEqual(records);
  }
  await load(910, await unloaded(source, { form: { format: COMPRESSED } }), { create: true, name: "COPY" });
  expect(await unload(910)).toEqual(records);
});

describe("load", () => {
  const fdt = "1,AA,8,A,DE,UQ,NU\n1,AB,3,U";
  const faulty = [{ AA: "A" }, { AB: "x" }, { AA: "OLD" }, { ISN: 1 }, { AA: "A" }, { AA: "B" }];

  test("reports rejects of every kind at once, in a test too, and tolerates as many as it is told", async () => {
    const file = await filled(fdt, [{ AA: "OLD" }]);
    const all =
      /line 2, field AB.*\nline 3, field AA.* ISN 1 .*\nline 4, field ISN.*\nline 5, field AA.*line 1 .*\n4 records/;
    for (const rest of [{}, { test: true }, { intake: { rejectsMax: 3 } }])
      await expect(load(file, faulty, rest)).rejects.toThrow(all);
    const intake = { rejectsMax: 4 };
    expect((await load(file, faulty, { intake, test: true })).recordsLoaded).toBe(2n);
    expect(await isnsOf(file)).toEqual([1]);
    const { report, recordsLoaded, jobId } = await load(file, faulty, { intake });
    expect([recordsLoaded, report.conditionCode]).toEqual([2n, 4]);
    expect(String(Buffer.from(report.rejectedData))).toBe(jsonLines(faulty.slice(1, 5)));
    expect((await unload(file)).map(({ AA }) => AA)).toEqual(["OLD", "A", "B"]);
    expect((await jobs.getJob({ id: jobId })).job).toMatchObject({
      conditionCode: 4,
      result: { loaded: 2, rejected: 4 },
    });
  });

  test("keeps to the file's ISN range and longest record, and assigns ISNs as told", async () => {
    const file = await filled(fdt, [{}, { ISN: 13 }], { minIsn: 10, maxIsn: 15, recordBytesMax: 10 });
    await expect(load(file, [{ ISN: 9 }, { ISN: 16 }, { AA: "TOO LONG" }])).rejects.toThrow(
      /10 to 15\n.*10 to 15\n.*file allows 10/,
    );
    await expect(load(file, [{}], { form: { withIsn: true } })).rejects.toThrow("has no ISN");
    await load(file, [{ ISN: 1 }], { newIsns: true });
    await load(file, [{}], { isnReuse: true });
    await load(file, [{}, {}, {}], { intake: { skip: 1n, count: 1n } });
    expect(await isnsOf(file)).toEqual([10, 11, 13, 14, 15]);
    await expect(load(file, [{}])).rejects.toThrow("no ISN is left above 15");
  });
});

describe("a mass update", () => {
  test("deletes and adds in one step, and saves what it deletes", async () => {
    const records = ["A", "B", "C", "D"].map((AA, at) => ({ ISN: at + 1, AA, LB: AA.repeat(20_000) }));
    const file = await filled("1,AA,1,A,DE,UQ\n1,LB,0,A,LB", records);
    await expect(massUpdate(file, [2, 3], [{ AA: "A" }])).rejects.toThrow("is unique");
    await expect(massUpdate(file, [1, 3, 3, 4], [])).rejects.toThrow("ISN 3 is named twice");
    expect((await massUpdate(file, [2, 3], [{ AA: "B" }], { test: true })).recordsDeleted).toBe(2n);
    expect(await unload(file)).toEqual(records);
    const result = await massUpdate(file, [50, 99, 2, 3], [{ ISN: 3, AA: "B" }]);
    expect(result).toMatchObject({ recordsDeleted: 2n, recordsLoaded: 1n, topIsn: 4n });
    expect(await unload(file)).toEqual([records[0], { ISN: 3, AA: "B", LB: "" }, records[3]]);
    const found = await nucleus.client
      .session()
      .call({ command: "S1", file, searchBuffer: "AA,S,AA.", valueBuffer: "BC" });
    expect([found.isnQuantity, found.isn]).toEqual([1, 3]);
    const objects = () =>
      nucleus.catalog
        .sql`select from inverta.large_objects where file = ${file} and released_position is null`;
    await waitFor(async () => (await objects()).length === 2);
    await massUpdate(file, [3, 3], result.saved);
    expect(await unload(file)).toEqual(records);
  });

  test("keeps referential constraints, in both directions", async () => {
    const primary = await filled("1,AA,1,A,DE,UQ,NC,NN", [{ AA: "A" }, { AA: "B" }]);
    const foreign = await filled(`1,FK,1,A,DE,NC\nRC=REFINT(FK,${primary},AA/DX,UX)`, [{ FK: "A" }]);
    const refused = { code: Code.FailedPrecondition };
    await expect(massUpdate(primary, [1, 1], [])).rejects.toMatchObject(refused);
    await massUpdate(primary, [1, 2], [{ AA: "A" }]);
    await expect(massUpdate(foreign, [1, 1], [{ FK: "B" }])).rejects.toMatchObject(refused);
    expect([await isnsOf(primary), await isnsOf(foreign)]).toEqual([[3], [1]]);
  });
});

test("an unload is ordered, selected and limited", async () => {
  const records = [
    { AA: "B", MF: ["Z", "M"], AB: 3 },
    { AA: "", MF: [], AB: 2 },
    { AA: "A", MF: ["N"], AB: 1 },
  ];
  const file = await filled("1,AA,4,A,DE,NU\n1,MF,1,A,MU,DE\n1,AB,2,B", records);
  const text = (value) => ({ case: "valueText", value });
  for (const [request, isns] of [
    [{ order: "physical" }, [1, 2, 3]],
    [{ order: "aa" }, [3, 1, 2]],
    [{ order: "MF" }, [1, 3, 2]],
    [{ order: "MF", eachValue: true }, [1, 3, 1]],
    [{ order: "AA", startIsn: 2n, count: 1n }, [3]],
    [{ startIsn: 2n }, [2, 3]],
    [{ count: 0n }, []],
    [{ searchBuffer: "MF,R,AA", values: text("ZA") }, [1, 3]],
    [{ searchBuffer: "AB,GE.", values: { case: "valueBuffer", value: Uint8Array.of(2, 0) } }, [1, 2]],
  ]) {
    expect(await isnsOf(file, request)).toEqual(isns);
  }
  const parts = (request) => Array.fromAsync(utilities.unload({ database: 1, file, ...request }));
  expect((await parts({ order: "MF", eachValue: true, listIsns: true })).flatMap(({ isns }) => isns)).toEqual(
    [1, 3],
  );
  expect((await parts({ searchBuffer: "AA.", values: text("X") })).at(-1).warnings).toHaveLength(1);
  await expect(unload(file, { order: "AB" })).rejects.toThrow("AB is no descriptor");
  await expect(unload(file, { searchBuffer: "ZZ.", values: text("X") })).rejects.toThrow("response 61");
});

test("compress and decompress work as calls, and unload after fields were added", async () => {
  const file = await filled("1,AA,4,A", [{ AA: "OLD" }]);
  await nucleus.management.addFields({ file, fields: "1,AB,2,U" });
  const bytes = await bytesOf(
    utilities.compress(upload({ database: 1, file, form: { format: CSV } }, "aa;ab\nNEW;7")),
  );
  await load(file, bytes);
  const all = await unloaded(file, { form: { format: COMPRESSED } });
  expect(String(await bytesOf(utilities.decompress(upload({ form: { format: CSV } }, all))))).toBe(
    "ISN,AA,AB\r\n1,OLD,0\r\n2,NEW,7\r\n",
  );
});

describe("export and import", () => {
  const statusOf = async (file) =>
    (await nucleus.management.listFiles({})).files.find(({ definition }) => definition.file === file);

  test("carry related files whole, under other numbers and over existing ones", async () => {
    const records = [{ ISN: 1, AA: "A", LB: "x".repeat(600_000) }];
    const primary = await filled("1,AA,1,A,DE,UQ,NC,NN\n1,LB,0,A,LB", [...records, { ISN: 9, AA: "B" }], {
      isnReuse: true,
    });
    await massUpdate(primary, [9, 9], []);
    const foreign = await filled(`1,FK,1,A,DE,NC\nRC=REFINT(FK,${primary},AA/DX,UX)`, [{ FK: "A" }]);
    const bytes = await exported(primary, foreign);
    const moved = { files: [primary, foreign], newFiles: [922, 921] };
    await importFiles(bytes, { ...moved, test: true });
    expect(await statusOf(922)).toBeUndefined();
    await importFiles(bytes, moved);
    expect(await statusOf(922)).toMatchObject({ topIsn: 9n, parameters: { isnReuse: true } });
    expect((await statusOf(921)).definition.fdt).toContain("REFINT(FK,922,");
    await load(922, [{ AA: "N" }]);
    await load(921, [{ FK: "N" }]);
    await expect(importFiles(bytes, moved)).rejects.toMatchObject({ code: Code.AlreadyExists });
    await importFiles(bytes, { ...moved, overwrite: true });
    expect([await unload(922), await unload(921)]).toEqual([records, [{ ISN: 1, FK: "A" }]]);
    await expect(importFiles(bytes, { files: [5000] })).rejects.toThrow("the export has no file 5000");
    await expect(load(922, bytes, { newIsns: true, intake: { rejectsMax: 9 } })).rejects.toThrow(
      "use import",
    );
  });

  test("keep an expanded file's members alike, and an unload of the anchor names the others", async () => {
    const change = (file, kind, value) =>
      nucleus.management.changeFile({ file, change: { kind: { case: kind, value } } });
    const anchor = await filled("1,AA,1,A", [{ AA: "A" }], { maxIsn: 3 });
    const member = await filled("1,AA,1,A", [{ AA: "B" }], { minIsn: 4, maxIsn: 9 });
    await change(member, "joinChain", anchor);
    const [one, both] = [await exported(anchor), await exported(anchor, member)];
    await importFiles(one, { overwrite: true });
    await change(anchor, "addFields", { definitions: "1,AB,1,A" });
    await expect(importFiles(one, { overwrite: true })).rejects.toThrow(`another FDT than file ${member}`);
    await importFiles(both, { overwrite: true });
    expect(await unload(member)).toEqual([{ ISN: 4, AA: "B" }]);
    const parts = await Array.fromAsync(utilities.unload({ database: 1, file: anchor }));
    expect(parts.at(-1).warnings).toEqual([expect.stringContaining(`other members too: ${member}`)]);
  });

  test("a cut or damaged export changes no file", async () => {
    const files = [await filled("1,AA,1,A", [{ AA: "A" }]), await filled("1,AA,1,A", [{ AA: "B" }])];
    const bytes = await exported(...files);
    await load(files[0], [{ AA: "C" }]);
    const damaged = Buffer.from(bytes);
    damaged[bytes.length - 30] ^= 1;
    await expect(importFiles(bytes.subarray(0, -1), { overwrite: true })).rejects.toThrow("cut short");
    await expect(importFiles(damaged, { overwrite: true })).rejects.toThrow("damaged");
    expect(await isnsOf(files[0])).toEqual([1, 2]);
  });
});

test("the right to read a file allows its unload and export, and no other's", async () => {
  const [own, other] = [await filled("1,AA,1,A", [{ AA: "A" }]), await filled("1,AA,1,A", [{ AA: "B" }])];
  await access.createRole({ name: "one-file", grants: [{ right: Right.READ, database: 1, file: own }] });
  const { secret } = await access.createToken({ name: "one-file", roles: ["one-file"] });
  const reader = connectTo(UtilitiesService, address, secret);
  expect(String(await bytesOf(reader.unload({ database: 1, file: own })))).toBe('{"ISN":1,"AA":"A"}\n');
  expect(await bytesOf(reader.exportFiles({ database: 1, files: [own] }))).toEqual(await exported(own));
  for (const call of [
    () => bytesOf(reader.unload({ database: 1, file: other })),
    () => bytesOf(reader.exportFiles({ database: 1, files: [own, other] })),
    () => bytesOf(reader.exportFiles({ database: 1 })),
    () => reader.load(upload({ database: 1, file: own }, [{}])),
  ]) {
    await expect(call()).rejects.toMatchObject({ code: Code.PermissionDenied });
  }
});
