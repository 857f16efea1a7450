import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { connect } from "@inverta/client";
import { afterAll, expect, test } from "vitest";
import { samplesFolder, startPlatform, temporaryFolder } from "../support/index.ts";

const platform = await startPlatform();
const folder = temporaryFolder();
const client = connect({ home: platform.home });
afterAll(() => client.close());

const run = (command, input = "") => platform.inverta(command.split(" "), { input, cwd: folder });
const jsonLines = (text) =>
  text
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));

async function output(command, input = "") {
  const result = await run(command, input);
  expect(result).toMatchObject({ code: 0 });
  return result.stdout;
}

writeFileSync(join(folder, "fees.fdt"), "1,AA,4,A,DE,UQ\n1,AB,4,P\n1,AC,4,P,NU\n");
const ddm = "DB: 1 FILE: 5 - FEES\r\n1 AA PAYER A 4 U\r\n1 AB AMOUNT P 5.2\r\n1 AC PAID-ON D N\r\n";
writeFileSync(join(folder, "fees.nsd"), `\ufeff${ddm}`, "utf16le");

test("long names, decimals and dates go from load through the client to every output", async () => {
  await output("file define --file 5 --name FEES --fdt fees.fdt --ddm fees.nsd");
  await output(
    "load --file 5 -",
    '{"PAYER":"KIM","AMOUNT":12.5,"PAID-ON":"2024-02-29"}\n{"AA":"LEE","AB":7}\n',
  );
  expect((await run("load --file 5 -", '{"PAYER":"KIM"}')).stderr).toContain(
    "line 1, field PAYER: the descriptor is unique",
  );
  await output("cdc subscribe fees --file 5");
  const session = client.session();
  await session.transaction(() => session.file(5).update(1, { AMOUNT: "-0.05" }));

  const after = { ISN: 1, PAYER: "KIM", AMOUNT: "-0.05", "PAID-ON": "2024-02-29" };
  const [long, short, events, types, offlineTypes] = await Promise.all([
    output("unload --file 5"),
    output("unload --file 5 --names short"),
    output("cdc tail fees --from start --count 1 --json"),
    output("types --file 5"),
    output("types --fdt fees.fdt --ddm fees.nsd"),
    output("post run --file 5 --mode delta --format jsonl --out out"),
  ]);
  expect(jsonLines(long)).toEqual([after, { ISN: 2, PAYER: "LEE", AMOUNT: "0.07", "PAID-ON": "" }]);
  expect(jsonLines(short)[0]).toEqual({ ISN: 1, AA: "KIM", AB: -5, AC: 739309 });
  expect(jsonLines(events)).toMatchObject([{ before: { ...after, AMOUNT: "12.50" }, after }]);
  expect(jsonLines(readFileSync(join(folder, "out/5.jsonl"), "utf8"))).toMatchObject([{ record: after }]);
  expect(types).toContain("export interface Fees {");
  expect(types).toBe(offlineTypes);
});

test("a DDM alone is shown and defines a file, and one of another file is refused", async () => {
  writeFileSync(join(folder, "other.fdt"), "1,AA,4,P\n");
  const [shown, refused] = await Promise.all([
    output("fdt show fees.nsd --json"),
    run("file define --file 6 --name OTHER --fdt other.fdt --ddm fees.nsd"),
  ]);
  expect(JSON.parse(shown).fields[1]).toMatchObject({
    name: "AB",
    format: "P",
    length: 4,
    longName: "AMOUNT",
  });
  expect(refused).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(
      /fees.nsd: the DDM seems to be of another file.*line 2, field AA: PAYER has format A/s,
    ),
  });
  await output("file define --file 6 --name SEEDED --ddm fees.nsd");
  expect(await client.session().file(6).count({ AMOUNT: "1.00" })).toBe(0);
});

test("file define passes on the file's parameters", async () => {
  writeFileSync(join(folder, "log.fdt"), "1,AA,4,A,DE\n1,AB,8,A,MU,NU,SY=JOBNAME\n");
  await output("file define --file 7 --name PLAIN --fdt log.fdt");
  await output(
    "file define --file 8 --name LOG --fdt log.fdt --isn-reuse --program-refresh --system-field-values 2 --couple AA=7/AA",
  );
  const session = client.session({ names: { job: "NIGHT" } });
  const [plain, log] = [session.file(7), session.file(8)];
  await session.transaction(() =>
    Promise.all([plain.store({ AA: "K2" }), log.store({ AA: "K1" }), log.store({ AA: "K9" })]),
  );
  await session.transaction(() => log.delete(1));
  await session.transaction(async () => {
    expect(await log.store({ AA: "K0" })).toBe(1);
    for (const AA of ["K1", "K2"]) await log.update(1, { AA });
  });
  expect(await log.read(1)).toEqual({ ISN: 1, AA: "K2", AB: ["NIGHT", "NIGHT"] });
  const coupled = { command: "S1", file: 8, searchBuffer: "/7/AA.", valueBuffer: "K2  " };
  expect(await session.call(coupled)).toMatchObject({ response: 0, isnQuantity: 1, isn: 1 });
  expect(await session.call({ command: "E1", file: 8 })).toMatchObject({ response: 0 });
  expect(await log.readAll().toArray()).toEqual([]);
});

test("a listing and ADAFDU's parameters define a file, whose definition can be written back out", async () => {
  const rows = [
    "1 I AA I 4 I A I DE I",
    "1 I AB I 4 I P I I",
    "1 I AC I 4 I P I NU I",
    "I I I I DELETED FIELD I",
  ];
  writeFileSync(join(folder, "fees.txt"), [...rows, "COL I Y1 I 4 I A I DE I CDX 1,AA I"].join("\n"));
  writeFileSync(join(folder, "fees.fdu"), "name = dues\nreuse = (isn,ds)\n");
  expect(await run("file define --file 9 --fdt fees.txt --ddm fees.nsd --fdu fees.fdu")).toMatchObject({
    stdout: "Defined file 9, DUES, in database 1.\n",
    stderr: expect.stringMatching(/field AC: deleted .*field Y1: .* collation exit 1/s),
  });
  const session = client.session();
  const dues = session.file(9);
  await session.transaction(() => dues.store({ PAYER: "KIM", AMOUNT: "1.50" }));
  await session.transaction(() => dues.delete(1));
  expect(await session.transaction(() => dues.store({ PAYER: "LEE" }))).toBe(1);
  const [fdt, listing] = await Promise.all([
    output("fdt write --file 9"),
    output("fdt write --file 9 --to ddm"),
  ]);
  expect(fdt).toBe("1,AA,4,A,DE\n1,AB,4,P\nY1=COLLATING(AA)\n");
  expect(listing).toMatch(/FILE: 009 +- DUES .*AB AMOUNT +P +5\.2/s);
});

test.skipIf(!samplesFolder)(
  "the published EMPLOYEES file reads alike through unload and the client",
  async () => {
    const sample = (path) => join(samplesFolder ?? "", path);
    const definition = ["--fdt", sample("fdt/employees.fdt"), "--ddm", sample("ddm/employees.systrans")];
    await output("db create --db 2 --edition mainframe");
    const define = (db) =>
      platform.inverta(["file", "define", "--db", db, "--file", "11", "--name", "EMPLOYEES", ...definition]);
    await Promise.all([define("1"), define("2")]);
    const original = readFileSync(sample("data/employees.jsonl"), "utf8");
    await output("load --file 11 -", original);
    const long = await output("unload --file 11");
    await output("load --db 2 --file 11 -", long);
    expect(jsonLines(await output("unload --db 2 --file 11 --names short"))).toEqual(jsonLines(original));
    for (const database of [1, 2]) {
      const employees = client.session({ database }).file(11);
      expect(await employees.readAll().toArray()).toEqual(jsonLines(long));
      expect(await employees.read(1)).toMatchObject({ BIRTH: "1952-01-30" });
      expect(await employees.count({ NAME: "SMITH" })).toBe(19);
      for (const superdescriptor of [
        { "CURRENCY-SALARY": { parts: ["EUR", 963] } },
        { "LEAVE-LEFT": { parts: [19, 5] } },
      ])
        expect(await employees.findOne(superdescriptor)).toMatchObject({ ISN: 1 });
    }
  },
);
