import { beforeAll, expect, test } from "vitest";
import { startNucleus, type TestNucleus } from "../support/index.ts";
import { type Row, Stage } from "./scenario.ts";

let nucleus: TestNucleus;
beforeAll(async () => {
  nucleus = await startNucleus();
});

const fb = "ID.";
const childFdt = (parent: number, rules: string) =>
  `1,ID,2,A,DE,UQ\n1,FK,2,A,DE,NC\nRC=REFINT(FK,${parent},ID/${rules})`;

/** Parents P1 and P2, and the children C1 and C2 of P1. Rows without a file are for the parents. */
async function play(
  rules: string,
  rows: (file: number, stage: Stage) => Row[] | Promise<Row[]>,
): Promise<void> {
  const stage = await Stage.empty(nucleus, "1,ID,2,A,DE,UQ\n1,TX,2,A", { programRefresh: true });
  const file = await nucleus.defineFile(childFdt(stage.file, rules));
  await stage.play([
    ["N1", { fb, rb: "P1" }],
    ["N1", { fb, rb: "P2" }],
    ["N1", { file, fb: "ID,FK.", rb: "C1P1" }],
    ["N1", { file, fb: "ID,FK.", rb: "C2P1" }],
    ["ET"],
  ]);
  await stage.play(await rows(file, stage)).finally(() => stage.end());
}

test("a foreign key needs its primary key, unless it is null", () =>
  play("DX,UX", (file) => [
    ["N1", { file, fb: "ID,FK.", rb: "C3P9" }, { rsp: 196, field: "FK" }],
    ["A1", { file, isn: 1, op1: "H", fb: "FK.", rb: "P9" }, { rsp: 196 }],
    ["N1", { file, fb, rb: "C3" }, { isn: 3 }],
    ["A1", { file, isn: 1, op1: "H", fb: "FK.", rb: "P2" }],
  ]));

test("a primary key in use can be neither deleted nor changed", () =>
  play("DX,UX", () => [
    ["E1", { isn: 1 }, { rsp: 196, field: "ID" }],
    ["A1", { isn: 1, op1: "H", fb, rb: "P3" }, { rsp: 196 }],
    ["E1", { isn: 0 }, { rsp: 196 }],
    ["A1", { isn: 1, op1: "H", fb: "TX.", rb: "ok" }],
    ["E1", { isn: 2 }],
  ]));

test("changes cascade, and BT takes them all back", () =>
  play("DC,UC", (file) => [
    ["A1", { isn: 1, op1: "H", fb, rb: "P3" }, { isn: 1 }],
    ["S1", { file, sb: "FK.", vb: "P3" }, { isq: 2 }],
    ["E1", { isn: 1 }],
    ["L2", { file, cid: "ALL", fb }, { rsp: 3 }],
    ["BT"],
    ["S1", { file, sb: "FK.", vb: "P1" }, { isq: 2 }],
  ]));

test.each<Row>([
  ["E1", { isn: 1 }],
  ["A1", { isn: 1, op1: "H", fb, rb: "P3" }],
])("%s sets foreign keys to null", (...row) =>
  play("DN,UN", (file) => [row, ["S1", { file, sb: "FKS.", vb: "\xff\xff" }, { isq: 2 }]]),
);

test("a cascade that is refused further down changes nothing", () =>
  play("DC,UC", async (file) => {
    const grandchildren = await nucleus.defineFile(childFdt(file, "DX,UX"));
    return [
      ["N1", { file: grandchildren, fb: "ID,FK.", rb: "G1C2" }],
      ["E1", { isn: 1 }, { rsp: 196 }],
      ["ET"],
      ["L1", { isn: 1, fb }],
      ["S1", { file, sb: "FK.", vb: "P1" }, { isq: 2 }],
      ["S1", { file: grandchildren, sb: "FK.", vb: "C2" }, { isq: 1 }],
    ];
  }));

test("a primary record waits for a transaction that drops its references, which may yet back out", () =>
  play("DX,UX", (file) => [
    ["V E1", { file, isn: 1 }],
    ["V E1", { file, isn: 2 }],
    ["V RI", { isn: 1 }, { rsp: 113 }],
    ["E1", { isn: 1 }, "waits"],
    ["V BT"],
    ["U ...", {}, { rsp: 196 }],
  ]));

test("a reference waits for a primary record that is not committed", () =>
  play("DX,UX", (file) => [
    ["V N1", { fb, rb: "P3" }],
    ["N1", { file, fb: "ID,FK.", rb: "C3P3" }, "waits"],
    ["V BT"],
    ["U ...", {}, { rsp: 196 }],
  ]));

test("a cascade waits for a held record, or with option R gives up whole", () =>
  play("DC,UC", (file) => [
    ["V HI", { file, isn: 2 }],
    ["E1", { isn: 1, op1: "R" }, { rsp: 145 }],
    ["S1", { file, sb: "FK.", vb: "P1" }, { isq: 2 }],
    ["E1", { isn: 1 }, "waits"],
    ["V A1", { file, isn: 2, fb: "FK.", rb: "P2" }],
    ["V ET"],
    ["U ..."],
    ["S1", { file, sb: "ID,GE.", vb: "C1", ibl: 8 }, { isns: [2] }],
  ]));

test("a file may refer to itself, down to a limit", async () => {
  const next = (await nucleus.defineFile("1,AA,1,A")) + 1;
  const stage = await Stage.empty(nucleus, `1,ID,2,B,DE,UQ\n1,FK,2,B,DE,NC\nRC=REFINT(FK,${next},ID/DC,UC)`);
  const pair = "ID,3,U,FK,3,U.";
  const store = (id: number, parent: number): Row => [
    "N1",
    { fb: pair, rb: [id, parent].map((n) => `${n}`.padStart(3, "0")).join("") },
  ];
  await stage.play([
    store(1, 1),
    ...Array.from({ length: 102 }, (_, index) => store(index + 2, index + 1)),
    ["A1", { isn: 1, fb: "ID,3,U.", rb: "999" }],
    ["L1", { isn: 1, fb: pair }, { rb: "999999" }],
    ["L1", { isn: 2, fb: pair }, { rb: "002999" }],
    ["E1", { isn: 1 }, { rsp: 196, message: expect.stringMatching(/more than 100 deep/) }],
    ["E1", { isn: 50 }],
    ["E1", { isn: 1 }],
    ["L2", { cid: "ALL", fb }, { rsp: 3 }],
  ]);
  stage.end();
});

test.each([
  ["1,ID,2,A,DE", /unique/],
  ["1,ID,2,P,DE,UQ", /field RC/],
  ["1,XX,2,A,DE,UQ", /ID/],
])("a constraint cannot refer to %s", async (fdt, message) => {
  await expect(nucleus.defineFile(childFdt(await nucleus.defineFile(fdt), "DX,UX"))).rejects.toThrow(message);
});

test("a constraint cannot refer to a missing file", async () => {
  await expect(nucleus.defineFile(childFdt(999, "DX,UX"))).rejects.toThrow("there is no file 999");
});
