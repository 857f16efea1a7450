import { beforeAll, expect, test } from "vitest";
import { startNucleus, type TestNucleus, waitFor } from "../support/index.ts";
import { Stage, sequence } from "./scenario.ts";

let nucleus: TestNucleus;
beforeAll(async () => {
  nucleus = await startNucleus({ env: { INVERTA_FLUSH_DELAY_MS: "3600000", INVERTA_LEASE_MS: "2000" } });
});

const cid = "SEQ1";
const fb = "AA.";

async function restart(stage: Stage): Promise<void> {
  stage.end();
  await nucleus.service.kill();
  await nucleus.service.restart();
  await waitFor(async () => (await stage.call("W RC")).rsp === 0);
}

test("added fields are empty in stored records, whose sequences and indexes go on", async () => {
  const stage = await Stage.empty(nucleus, "1,AA,2,A,DE,UQ\n1,GA,PE\n2,AB,1,A,DE\nS1=AA(2,2)");
  const { file } = stage;
  await stage.play([
    ["N1", { fb: "AA,AB1-2.", rb: "K1ab" }],
    ["N1", { fb: "AA,AB1.", rb: "K2c" }],
    ["N1", { fb, rb: "K3" }],
    ["ET"],
    ["L3", { cid, add1: "AA", fb }, { isn: 1 }],
  ]);
  await nucleus.management.addFields({ file, fields: "2,AC,1,U\n1,AD,2,A,NC" });
  const { definition } = await nucleus.management.addFields({ file, fields: "1,ae,1,a,mu" });
  expect(definition?.fdtVersion).toBe(3);
  await stage.play([
    ["L1", { isn: 1, fb: "AA,GA1-2,ADS,AD,AEC." }, { rb: "K1a0b0\xff\xff  \0" }],
    ["A1", { isn: 1, op1: "H", fb: "AA,AC2,AD.", rb: "K97xy" }],
    ["E1", { isn: 3 }],
    ["ET"],
    ...sequence("L3", { cid, fb }, [2, 1]),
  ]);
  await restart(stage);
  await stage.play([
    ["L1", { isn: 1, fb: "AA,GA1-2,AD." }, { rb: "K9a0b7xy" }],
    ["S1", { sb: "ADS.", vb: "\xff\xff", fb: "GA1." }, { isq: 1, rb: "c0" }],
    ...sequence("L3", { cid, add1: "S1", fb }, [2, 1]),
  ]);
  stage.end();
});

test.each([
  ["1,AA,2,A", "line 1, field AA: the name is already defined in the file"],
  ["1,AB,2,A\n3,AC,2,A", "line 2, field AC: level 3 needs a group"],
  ["1,AB,2,A,DE", "an added field that is a descriptor needs a rebuild"],
  ["1,AB,2,A,NC,NN", "field AB: an added field cannot be NN"],
  ["S1=AA(1,1)", "field S1: only fields and groups"],
  ["; nothing", "there is no field to add"],
])("adding %j is refused, and leaves the file in use", async (fields, message) => {
  const stage = await Stage.empty(nucleus, "1,AA,2,A");
  await expect(nucleus.management.addFields({ file: stage.file, fields })).rejects.toThrow(message);
  await stage.play([["N1", { fb, rb: "K1" }]]);
  stage.end();
});

test("a refresh waits for open transactions, and refuses new ones", async () => {
  const stage = await Stage.loaded(nucleus);
  await stage.play([["HI", { isn: 1 }]]);
  const refreshed = nucleus.management.refreshFile({ file: stage.file });
  await waitFor(async () => (await stage.call("V L4", { isn: 2, op3: "C", fb })).rsp === 17);
  await stage.play([["N1", { fb, rb: "K006" }], ["ET"]]);
  await refreshed;
  await stage.play([
    ["L2", { cid, fb }, { rsp: 3 }],
    ["N1", { fb, rb: "K006" }, { isn: 1 }],
  ]);
  stage.end();
});

test("a deleted file loses its tables, and its number can be defined again", async () => {
  const stage = await Stage.loaded(nucleus);
  const { file } = stage;
  const { generation } = (await nucleus.catalog.files.find(1, file)) ?? {};
  await stage.play([["L3", { cid, add1: "AB", fb }]]);
  await nucleus.management.deleteFile({ file });
  await stage.play([["L1", { isn: 1, fb }, { rsp: 17, sub: 5 }]]);
  await waitFor(
    async () =>
      (await nucleus.catalog.sql`select from pg_tables where tablename = ${`records_${generation}`}`)
        .length === 0,
  );
  await expect(nucleus.management.deleteFile({ file })).rejects.toThrow(`has no file ${file}`);

  const { definition } = await nucleus.management.defineFile({ file, name: "AGAIN", fdt: "1,AA,1,U,DE" });
  expect(definition?.fdtVersion).toBe(2);
  await stage.play([
    ["L3", { cid, add1: "AA", fb }, { rsp: 21 }],
    ["N1", { fb, rb: "7" }, { isn: 1 }],
    ["ET"],
  ]);
  await restart(stage);
  await stage.play([["S1", { sb: "AA.", vb: "7", fb }, { isq: 1, rb: "7" }]]);
  stage.end();
});

test("a file that others depend on stays", async () => {
  const { management } = nucleus;
  const file = await nucleus.defineFile("1,ID,2,A,DE,UQ");
  const child = await nucleus.defineFile(`1,FK,2,A,DE\nRC=REFINT(FK,${file},ID/DX,UX)`);
  const coupled = await nucleus.defineFile("1,AA,2,A,DE", {
    couplings: [{ descriptor: "AA", otherFile: file, otherDescriptor: "ID" }],
  });
  await expect(management.refreshFile({ file })).rejects.toThrow(
    `constraint RC of file ${child} refers to it`,
  );
  await expect(management.deleteFile({ file })).rejects.toThrow(
    `constraint RC of file ${child} refers to it`,
  );
  await management.deleteFile({ file: child });
  await expect(management.deleteFile({ file })).rejects.toThrow(`file ${coupled} is coupled to it`);
  await management.deleteFile({ file: coupled });
  await management.deleteFile({ file });
});
