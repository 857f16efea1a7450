import type { Edition } from "@inverta/call";
import { beforeAll, describe, test } from "vitest";
import { startNucleus, type TestNucleus } from "../support/index.ts";
import { type Row, Stage, scenarios, sequence, words } from "./scenario.ts";

const cid = "SEQ1";
const fb = "AA.";

describe.each<Edition>(["open", "mainframe"])("the %s edition", (edition) => {
  let nucleus: TestNucleus;
  beforeAll(async () => {
    nucleus = await startNucleus({ edition });
  });
  const either = <Value>(open: Value, mainframe: Value): Value => (edition === "open" ? open : mainframe);

  scenarios(() => Stage.loaded(nucleus), {
    "announces its platform": [
      [
        "OP",
        { rb: "." },
        either({ isl: 0x2102_0000, isq: 0x0700_0000 }, { isl: 0x0400_0000, isq: 0x0802_0000 }),
      ],
    ],
    "orders text by its code": [
      ["N1", { fb, rb: "k001" }, { isn: 6 }],
      ["N1", { fb, rb: "1001" }, { isn: 7 }],
      ...sequence("L3", { cid, add1: "AA", fb }, either([7, 1, 2, 3, 5, 6], [6, 1, 2, 3, 5, 7])),
      ["S1", { sb: "AA,S,AA.", vb: "K\0\0\0K\xff\xff\xff" }, { isq: 4 }],
    ],
    "has its plus sign": [["L1", { isn: 1, fb: "AC." }, { rb: either("\0\x12\x0c", "\0\x12\x0f") }]],
    "refuses a duplicate": [["N1", { fb, rb: "K001" }, { rsp: either(98, 198), sub: 1 }]],
    "ends a deadlock": [
      ["HI", { isn: 1 }],
      ["V E1", { isn: 2 }],
      ["HI", { isn: 2 }, "waits"],
      ["V HI", { isn: 1 }, either({ rsp: 9, sub: 6 }, { rsp: 145, sub: 9 })],
      ["W L1", { isn: 2, fb }, { rsp: either(0, 113) }],
      ["V BT"],
      ["U ..."],
    ],
    "ends two upgrades": [
      ["HI", { isn: 1, op3: "S" }],
      ["V HI", { isn: 1, op3: "S" }],
      ["HI", { isn: 1 }, "waits"],
      ["V HI", { isn: 1 }, either({ rsp: 9, sub: 6 }, { rsp: 145, sub: 8 })],
      ["V BT"],
      ["U ..."],
    ],
    "reads all of no values": [["L1", { isn: 3, fb: "MFC,MF1-N." }, { rb: either("\0", "\0  ") }]],
    "searches an empty NU non-descriptor": [["S1", { sb: "DA.", vb: "00000000" }, { isq: either(0, 3) }]],
    "treats an option that means nothing": [["N1", { op2: "D", fb, rb: "K006" }, { rsp: either(0, 34) }]],
    "ignores the option that the public clients send": [["N1", { op2: "I", fb, rb: "K007" }, { rsp: 0 }]],
    "treats text that is too long": [
      ["L1", { isn: 1, fb: "AB,3." }, either({ rsp: 55, sub: 1 }, { rb: "ADA" })],
    ],
    "treats a bad digit": [["N1", { fb: "AC.", rb: "\0\xaa\x0c" }, { rsp: either(55, 52) }]],
    "sorts by a non-descriptor, or not": [
      ["S2", { sb: "AA,GE.", vb: "K001", add1: "MV" }, { rsp: either(0, 28) }],
    ],
    "reads in the order of a periodic descriptor, or not": [
      ["L3", { cid, add1: "BA", fb }, { rsp: either(0, 28) }],
    ],
    "takes the hold for A1 with option R, or not": [
      ["A1", { isn: 1, op1: "R", fb, rb: "K009" }, { rsp: either(0, 144) }],
    ],
    "gives L9's option I the ISNs, or ignores it": [
      [
        "L9",
        { cid, op2: "I", add1: "AB", fb: "AB." },
        { isq: 2, rb: either("ADAMS ", words(1, 5).toString("latin1")) },
      ],
    ],
    "numbers the causes of a backout": [
      ["HI", { isn: 1 }],
      ["OP", { rb: "." }, { rsp: 9, sub: either(8, 63) }],
    ],
    "refuses a user ID in use": [
      ["V OP", { add1: "TWICE", rb: "." }],
      ["OP", { add1: "TWICE", rb: "." }, either({ rsp: 48 }, { rsp: 9, sub: 64 })],
    ],
    "cuts ET data": [
      ["ET", { op2: "E", rb: "STEP1" }],
      ["RE", { rbl: 4 }, { rsp: either(2, 0), rb: "STEP" }],
    ],
    "limits C5": [["C5", { rb: "x".repeat(2001) }, { rsp: either(54, 0) }]],
    "accepts what only the other has": [
      ["S1", { sb: "AA,GT,S,AA,LT.", vb: "K001K005" }, { isq: 2 }],
      ["L1", { isn: 2, fb: "(AC>0) AA,(AB='BAKER') AB." }, { rb: "BAKER " }],
      ["OP", { op1: "S", rb: "." }],
      ["A1", { isn: 1, op1: "X", op2: "H", fb, rb: "K001" }],
      ["ET", { op1: "S" }, { cid: 1 }],
    ],
  });

  test("updates a file that OP named for access, or not", async () => {
    const stage = await Stage.loaded(nucleus);
    const rows: Row[] = [
      ["OP", { rb: `ACC=${stage.file},UPD.` }],
      ["E1", { isn: 1 }, { rsp: either(0, 19) }],
    ];
    await stage.play(rows);
  });
});
