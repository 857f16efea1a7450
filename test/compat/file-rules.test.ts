import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { startNucleus, type TestNucleus, waitFor } from "../support/index.ts";
import { temporaryFolder } from "../support/resources.ts";
import { type Row, Stage, scenarios, sequence } from "./scenario.ts";

let nucleus: TestNucleus;
beforeAll(async () => {
  nucleus = await startNucleus({ env: { INVERTA_LEASE_MS: "1500" } });
});

const cid = "SEQ1";
const fb = "AA.";

async function restart(stage: Stage): Promise<void> {
  stage.end();
  await stage.nucleus.service.kill();
  await stage.nucleus.service.restart();
  await waitFor(async () => (await stage.call("W L1", { op2: "F" })).rsp === 0);
}

describe("A1 and E1 options", () => {
  scenarios(() => Stage.loaded(nucleus), {
    "X empties the fields that are not named": [
      ["A1", { isn: 1, op1: "X", op2: "H", fb, rb: "K001" }],
      ["L1", { isn: 1, fb: "AA,AB,MFC,GBC,ANS." }, { rb: "K001      \0\0\xff\xff" }],
    ],
    "R, L, U and A4 take the hold": [
      ...[..."RLU"].map((op1, index): Row => ["A1", { isn: index + 1, op1, fb: "AB.", rb: "CLARK " }]),
      ["A4", { isn: 5, fb: "AB.", rb: "CLARK " }],
      ["E4", { isn: 5 }],
      ["S1", { sb: "AB.", vb: "CLARK " }, { isq: 3 }],
    ],
    "V finds the record by its key": [
      ["A1", { op1: "H", op2: "V", sb: "AA.", vb: "K002", fb: "AB.", rb: "CLARK " }, { isn: 2 }],
      ["E1", { op2: "V", sb: "AB.", vb: "ADAMS " }, { rsp: 113 }],
      ["E1", { op2: "V", sb: "AA.", vb: "K004" }, { rsp: 113 }],
      ["E1", { op2: "V", sb: "AB.", vb: "CLARK " }, { isn: 2 }],
      ...sequence("L2", { cid, fb }, [1, 3, 5]),
    ],
  });
});

describe("ISN reuse", () => {
  const reusing = () => Stage.loaded(nucleus, true, { isnReuse: true });
  scenarios(reusing, {
    "N1 takes an ISN once its delete is committed": [
      ["E1", { isn: 2 }],
      ["V N1", { fb, rb: "K006" }, { isn: 6 }],
      ["ET"],
      ["N1", { fb, rb: "K001" }, { rsp: 98 }],
      ["N1", { fb, rb: "K007" }, { isn: 2 }],
      ["N1", { fb, rb: "K008" }, { isn: 7 }],
    ],
    "a backed-out delete frees nothing, and a backed-out store its ISN": [
      ["E1", { isn: 2 }],
      ["N1", { fb, rb: "K006" }, { isn: 6 }],
      ["BT"],
      ["N1", { fb, rb: "K007" }, { isn: 6 }],
      ["L1", { isn: 2, fb }, { rb: "K002" }],
    ],
  });

  test("gaps are found again after a restart", async () => {
    const stage = await reusing();
    await stage.play([["E1", { isn: 2 }], ["ET"]]);
    await restart(stage);
    await stage.play([2, 4, 6].map((isn): Row => ["N1", { fb, rb: `N00${isn}` }, { isn }]));
    stage.end();
  });
});

describe("refresh by E1", () => {
  test("needs the file's permission", async () => {
    await (await Stage.loaded(nucleus)).play([["E1", { isn: 0 }, { rsp: 114, sub: 1 }]]);
  });

  test("empties the file for good, and starts its ISNs again", async () => {
    const stage = await Stage.loaded(nucleus, false, { programRefresh: true });
    await stage.play([
      ["E1", { isn: 0, cid }, { rsp: 114, sub: 1 }],
      ["HI", { isn: 1 }],
      ["E1", { isn: 0 }, { rsp: 114, sub: 2 }],
      ["V E1", { isn: 0 }, { rsp: 114, sub: 3 }],
      ["BT"],
      ["V L3", { cid, add1: "AA", fb }, { isn: 1 }],
      ["E1", { isn: 0 }],
      ["BT"],
      ["V L3", { cid, fb }, { rsp: 3 }],
      ["N1", { fb, rb: "K002" }, { isn: 1 }],
      ["ET"],
    ]);
    await restart(stage);
    await stage.play([...sequence("L2", { cid, fb }, [1]), ["L1", { op2: "F" }, { isn: 2 }]]);
    stage.end();
  });
});

describe("system fields", () => {
  test("are set by the nucleus, once or newest first", async () => {
    const stage = await Stage.empty(
      nucleus,
      "1,AA,4,A\n1,CU,8,A,NU,SY=OPUSER,CR\n1,UU,8,A,MU,NU,DE,SY=OPUSER\n1,CT,8,B,NU,DT=E(UNIXTIME),SY=TIME,CR",
      { systemFieldValuesMax: 2 },
    );
    const started = Math.floor(Date.now() / 1000);
    const as = (add1: string): Row[] => [["ET"], ["OP", { add1, rb: "." }]];
    await stage.play([
      ...as("FIRST"),
      ["N1", { fb: "AA,CU.", rb: "K001FORGED  " }],
      ...as("SECOND"),
      ["A1", { isn: 1, op1: "H", fb, rb: "K002" }],
      ...as("THIRD"),
      ["A1", { isn: 1, op1: "X", op2: "H", fb, rb: "K003" }],
      ["L1", { isn: 1, fb: "CU,UU1-N." }, { rb: "FIRST   THIRD   SECOND  " }],
      ["S1", { sb: "UU.", vb: "SECOND  " }, { isq: 1 }],
    ]);
    const created = Number((await stage.call("L1", { isn: 1, fb: "CT,10,U." })).rb);
    expect(created).toBeGreaterThanOrEqual(started);
    expect(created).toBeLessThanOrEqual(Date.now() / 1000);
    stage.end();
  });
});

describe("hyperdescriptors", () => {
  const fdt = "1,AA,20,A\nHW,5,A,MU,NU=HYPER(1,AA)";

  test("cannot be defined without their exit", async () => {
    await expect(nucleus.defineFile(fdt)).rejects.toThrow(/hyperexit1.*INVERTA_HYPEREXIT_MODULE/);
  });

  test("are computed by the operator's module, and survive a restart", async () => {
    const module = join(temporaryFolder(), "exits.mjs");
    writeFileSync(
      module,
      `export function hyperexit1({ parents: { AA } }) {
        if (AA === "throw") throw new Error("no");
        return AA === "bad" ? [{}] : AA.toUpperCase().split(" ");
      }`,
    );
    const own = await startNucleus({
      env: { INVERTA_HYPEREXIT_MODULE: module, INVERTA_FLUSH_DELAY_MS: "3600000", INVERTA_LEASE_MS: "1500" },
    });
    const stage = await Stage.empty(own, fdt);
    const store = (text: string, expected = {}): Row => ["N1", { fb, rb: text.padEnd(20) }, expected];
    await stage.play([
      store("red fox"),
      store("red hen"),
      store("throw", { rsp: 79 }),
      store("bad", { rsp: 86 }),
      ["ET"],
    ]);
    await restart(stage);
    await stage.play([
      ["S1", { sb: "HW.", vb: "RED  " }, { isq: 2 }],
      ["A1", { isn: 1, op1: "H", fb, rb: "old fox".padEnd(20) }],
      ...sequence("L3", { cid, add1: "HW", fb }, [1, 2, 1, 2]),
      ["L1", { isn: 1, fb: "HW." }, { rsp: 41, sub: 24 }],
    ]);
  });
});

test("an MU field and a periodic group take 65,534 values", async () => {
  const stage = await Stage.empty(nucleus, "1,MF,1,A,MU\n1,GA,PE\n2,AA,1,A,NU,DE");
  const rb = "abcdefg".repeat(9362);
  await stage.play([
    ["N1", { fb: "MF1-65534,AA65534.", rb: `${rb}z` }],
    ["ET"],
    ["L1", { isn: 1, fb: "MFC,2,GAC,2,MF1-N,AAN.", rbl: 70_000 }, { rb: `\xfe\xff\xfe\xff${rb}z` }],
    ["L1", { isn: 1, fb: "MFC." }, { rsp: 55, sub: 9 }],
    ["S1", { sb: "AA65534.", vb: "z" }, { isq: 1 }],
    ["A1", { isn: 1, op1: "H", fb: "MFN.", rb: "x" }, { rsp: 45 }],
  ]);
  stage.end();
});
