import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { NucleusService } from "@inverta/api/nucleus/v1/nucleus";
import { type Catalog, openCatalog } from "@inverta/catalog";
import { connectTo } from "@inverta/service/client";
import { startPlatform, type TestPlatform, temporaryFolder, waitFor } from "@inverta/test/support";
import { afterAll, beforeAll, describe, expect, test } from "vitest";

const folder = temporaryFolder();
let platform: TestPlatform;
let catalog: Catalog;

const lines = (values) => values.map((value) => `${JSON.stringify(value)}\n`).join("");
const attempt = (line, input?) =>
  platform.inverta(Array.isArray(line) ? line : line.split(" "), { input: input && lines(input) });

async function run(line, input?) {
  const { code, stdout, stderr } = await attempt(line, input);
  expect(code, stderr).toBe(0);
  return stdout;
}

const jsonLines = async (line) => (await run(`${line} --json`)).split("\n").filter(Boolean).map(JSON.parse);
const json = async (line) => (await jsonLines(line))[0];

async function define(file, fdt, flags, records) {
  writeFileSync(join(folder, "fdt"), fdt);
  await run(`file define --file ${file} --name F${file} --fdt ${join(folder, "fdt")} ${flags}`);
  await run(`load --file ${file} -`, records);
}

async function tablesOf(file) {
  const { generation } = await catalog.files.find(1, file);
  return { records: `inverta_data.records_${generation}`, list: `inverta_data.inverted_${generation}` };
}

beforeAll(async () => {
  platform = await startPlatform();
  catalog = openCatalog(platform.endpoints.postgres);
  const fdt = "1,ID,4,A,DE,UQ,NC,NN\n1,NM,9,A,DE,NU\n1,QT,3,P,DE\n1,PG,PE\n2,MF,2,U,MU,DE,NU\n1,TX,0,A,LB,NU";
  await define(1, fdt, "--code-page 37 --isn-reuse", [
    { ISN: 2, ID: "A", NM: "MÜLLER", QT: -12, PG: [{ MF: [1] }, { MF: [2, 3] }], TX: "x".repeat(20_000) },
    { ISN: 3, ID: "B", NM: "MÜLLER", QT: 5 },
    { ISN: 7, ID: "C", NM: "ADLER", QT: 40 },
  ]);
  await define(2, "1,FK,4,A,DE,NC\nRC=REFINT(FK,1,ID/DX,UX)", "--code-page 37 --couple FK=1/ID", [
    { ISN: 5000, FK: "B" },
  ]);
});

afterAll(() => catalog?.close());

describe("report", () => {
  test("has each file's counts, ISNs, space, options, relations and fields, with the latest ET", async () => {
    await run("call", [{ cmd: "N2", file: 1, isn: 9, fb: "ID.", rb: "D   " }, { cmd: "ET" }]);
    const { files, ...database } = await json("report");
    expect(database).toMatchObject({ db: 1, edition: "open", active: true, fileCount: 2 });
    expect(database.flushedPosition).toBe(database.endPosition);
    expect(database.indexBytes).toBe(files[0].indexBytes + files[1].indexBytes);
    expect(files[0]).toMatchObject({
      ...{ file: 1, records: 4, firstIsn: 2, lastIsn: 9, topIsn: 9, codePage: 37, largeObjectBytes: 20_000 },
      parameters: { isnReuse: true, programRefresh: false },
      lastUtility: { checkpoint: "SYNP", file: 1 },
      relations: [
        { kind: "coupled", descriptor: "ID", otherFile: 2, otherDescriptor: "FK" },
        { kind: "referred", descriptor: "ID", otherFile: 2, constraint: "RC" },
      ],
    });
    expect(files[0].recordBytes).toBeGreaterThanOrEqual(8192);
    expect(files[0].fdt.fields.map(({ name }) => name)).toEqual(["ID", "NM", "QT", "PG", "MF", "TX"]);

    const text = await run("report --checkpoints");
    expect(text).toMatch(/^ +1 +F1 +4 +9 +\d+ +ISNREUSE$/m);
    expect(text).toContain("\n\nFile 2, F2\n  Records ");
    expect(text).toMatch(/Relation +FK refers to ID of file 1 \(RC\)/);
    expect(text).toMatch(/2 +MF +2 +U +DE,NU,MU/);
    expect(text).toMatch(/Checkpoints\n.*\n +1 +\S+ +SYNP +1 /);
  });

  test("leaves out what it is told to", async () => {
    const counts = async (flags) =>
      (await json(`report ${flags}`)).files.map(({ records, fdt }) => [records, !!fdt]);
    expect(await counts("--limit-count --no-fdt")).toEqual([
      [4, false],
      [null, false],
    ]);
    expect(await counts("--no-count --file 2")).toEqual([[null, true]]);
    expect(await counts("--no-files")).toEqual([]);
  });
});

test("deleted fields and descriptors are marked, and still checked", async () => {
  await define(3, "1,AA,2,A,DE\n1,AB,2,A\n1,PG,PE\n2,PA,1,A\n2,PB,1,A\nSB=AA(1,1)", "--db 1", [
    { AA: "A", AB: "B", PG: [{ PA: "1", PB: "2" }] },
  ]);
  const nucleus = connectTo(NucleusService, platform.service("nucleus").address, platform.token);
  for (const kind of [
    { case: "deleteFields", value: { names: ["AB", "PA"] } },
    { case: "deleteDescriptors", value: { names: ["AA", "SB"] } },
  ])
    await nucleus.changeFile({ file: 3, change: { kind } });
  expect(await run("report --file 3")).toMatch(
    /AA +2 +A +DE \(descriptor deleted\)\n.*AB +2 +A +\(deleted\)\n.*SB=AA\(1,1\) \(descriptor deleted\)/s,
  );
  expect((await json("verify --file 3 --descriptor SB")).checked).toMatchObject([
    { entries: 1, findings: 0 },
  ]);
  const { values, entries } = await json("inspect record --file 3 --isn 1");
  expect([...values, ...entries].map(({ name, value }) => name + value).join()).toBe(
    'AA"A",PB"2",AA"A",SB"A"',
  );
  await nucleus.deleteFile({ file: 3 });
});

describe("inspect", () => {
  test("record shows each value with its bytes, and the entries that belong to it", async () => {
    const [record, ...others] = await jsonLines("inspect record --file 1 --isn 2-3");
    expect(others.map(({ isn }) => isn)).toEqual([3]);
    expect(record.values).toEqual([
      { name: "ID", value: '"A"', hex: "C1" },
      { name: "NM", value: '"MÜLLER"', hex: "D4FCD3D3C5D9" },
      { name: "QT", value: "-12", hex: "012D" },
      { name: "MF", occurrence: 1, position: 1, value: "1", hex: "1C" },
      { name: "MF", occurrence: 2, position: 1, value: "2", hex: "2C" },
      { name: "MF", occurrence: 2, position: 2, value: "3", hex: "3C" },
      { name: "TX", value: expect.stringContaining("bytes: 20000"), hex: "" },
    ]);
    expect(record.entries.map(({ name, value }) => name + value).join()).toBe(
      'ID"A",NM"MÜLLER",QT-12,MF1,MF2,MF3',
    );
    expect(await run("inspect record --file 1 --isn 2")).toMatch(
      /MF2\(2\) +3 +3C\n.*000000 {2}01000102 C107D4FC/s,
    );
  });

  test("index, histogram and descriptors describe an inverted list", async () => {
    const values = async (line) =>
      (await json(`inspect ${line} --file 1`)).values.map(({ value, count, isns }) =>
        [value, count, isns].join(" ").trim(),
      );
    expect(await values("index --descriptor NM")).toEqual(['"ADLER" 1 7', '"MÜLLER" 2 2,3']);
    expect(await values("index --descriptor NM --from MÜ --isns 1")).toEqual(['"MÜLLER" 2 2']);
    expect(await values("histogram --descriptor QT --from -11 --limit 2")).toEqual(["0 1", "5 1"]);
    expect(await run("inspect histogram --file 1 --descriptor NM --top")).toMatch(
      /"MÜLLER" +2 +█{40}\n"ADLER" +1 +█{20}\n/,
    );
    expect(await json("inspect descriptors --file 1 --descriptor NM")).toEqual({
      descriptors: [
        { name: "NM", entries: 3, values: 2, entriesOfValueMax: 2, keyBytes: 23, keyBytesMax: 8 },
      ],
    });
  });
});

describe("checkpoints", () => {
  const names = async (flags) =>
    (await jsonLines(`log checkpoints${flags}`))
      .map(({ checkpoint, file }) => checkpoint + (file ?? ""))
      .join();

  test("are chosen by name, file and time, shown in full, and deleted through a time", async () => {
    await run("log checkpoint EOD1");
    await run("log switch");
    await run("log checkpoint EOD2");
    const [first, second] = await jsonLines("log checkpoints EOD* --extended");
    expect(first).toMatchObject({ checkpoint: "EOD1", session: expect.any(String) });
    expect(first.segment).toMatch(/\.plog$/);
    expect(second).toMatchObject({ checkpoint: "EOD2", session: expect.any(String) });
    expect(await names(" --file 2")).toBe("SYNP2,SYNP2");
    expect(await names(` --from ${first.time} --to ${first.time}`)).toBe("EOD1");
    expect(await names(` EOD2 --to ${second.time.slice(0, 10)}`)).toBe("EOD2");

    expect(await attempt(`log delete-checkpoints --to ${first.time}`)).toMatchObject({ code: 2 });
    expect(await json(`log delete-checkpoints --to ${first.time} --yes`)).toEqual({ db: 1, deleted: 10 });
    expect(await names("")).toBe("EOD2");
    await run("log checkpoint LAST");
    expect(await json("log delete-checkpoints --to 9999-12-31 --yes")).toEqual({ db: 1, deleted: 2 });
    expect(await names("")).toBe("");
  });
});

test("version names the formats that are really written", async () => {
  await run(["review", "start", "Command Logging"]);
  await run("call", [{ cmd: "L1", file: 1, isn: 3, fb: "ID." }]);
  const bytesOf = (ending) =>
    waitFor(() => {
      const name = readdirSync(platform.home, { recursive: true }).find((path) => path.endsWith(ending));
      const bytes = readFileSync(join(platform.home, name));
      return bytes.length > 16 && bytes;
    });
  const written = async (command) => {
    await run([command, join(folder, command)]);
    return readFileSync(join(folder, command));
  };
  const { imageHex } = await json("inspect record --file 1 --isn 3");
  const [{ version }] = await catalog.sql`select current_setting('server_version') as version`;
  const migrations = readdirSync(join(import.meta.dirname, "../../../../libs/catalog/migrations"));
  expect(await json("version")).toMatchObject({
    product: (await run("--version")).trim(),
    postgres: version,
    schema: migrations.filter((name) => name.endsWith(".sql")).length,
    formats: {
      "record image": Buffer.from(imageHex, "hex")[0],
      "log segment": (await bytesOf(".plog")).readUInt32BE(8),
      "command log": (await bytesOf(".clog")).readUInt32BE(12),
      save: (await written("save")).readUInt32BE(8),
      export: (await written("export")).readUInt16BE(8),
    },
  });
});

test("verify exits with 1 on findings and rebuilds a bad index, and a damaged record can still be dumped", async () => {
  expect(await run("verify")).toMatch(/^Checked 2 files of database 1 at position \d+: no findings\.$/m);
  const { list } = await tablesOf(1);
  await catalog.sql.unsafe(`update ${list} set isn = 3 where isn = 7 and descriptor = ${0x4e4d}`);
  const found = await attempt("verify");
  expect(found.code).toBe(1);
  expect(found.stdout).toContain('+ file 1, ISN 3, NM = "ADLER"');
  expect(found.stdout).toContain('- file 1, ISN 7, NM = "ADLER"');
  await run("verify --file 1 --isn 4-6");
  expect(await json("verify --rebuild")).toMatchObject({
    ...{ rebuilt: [1], findings: [] },
    findingsBefore: [{ kind: "extra-entry" }, { kind: "missing-entry" }],
  });

  const { records } = await tablesOf(1);
  await catalog.sql.unsafe(`update ${records} set image = substring(image for 7) where isn = 3`);
  expect(await run("inspect record --file 1 --isn 3")).toMatch(/damaged at byte 6.*01000102 C207D4/s);
});

test.each([
  ["verify --isn 9-3", 2, "lower ISN must come first"],
  ["verify --descriptor AA;x", 2, "short names"],
  ["report --file 1,77", 1, "database 1 has no file 77"],
  ["inspect record --file 1 --isn 4", 1, "no record with ISN 4"],
  ["inspect index --file 1 --descriptor TX", 1, "it has ID, NM, QT, MF"],
  ["inspect index --file 1 --descriptor QT --from 1.5", 1, "must be a whole number"],
  ["log checkpoints --to 2031-02-30", 2, "must be a time"],
])("%s is refused", async (line, code, message) => {
  expect(await attempt(line)).toMatchObject({ code, stderr: expect.stringContaining(message) });
});
