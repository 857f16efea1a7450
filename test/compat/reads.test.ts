import { beforeAll, describe } from "vitest";
import { startNucleus, type TestNucleus } from "../support/index.ts";
import { Stage, scenarios, sequence } from "./scenario.ts";

let nucleus: TestNucleus;
beforeAll(async () => {
  nucleus = await startNucleus({ env: { INVERTA_FLUSH_DELAY_MS: "3600000" } });
});

const cid = "SEQ1";
const fb = "AA.";

describe.each([
  ["in the tables", true],
  ["committed but not flushed", false],
])("with the records %s", (_, flushed) => {
  scenarios(() => Stage.loaded(nucleus, flushed), {
    "L1 reads by ISN": [
      ["L1", { isn: 1, fb: "AA,AB,AC." }, { isn: 1, rb: "K001ADAMS \x00\x12\x0c" }],
      ["L1", { isn: 1, fb: "AA,AB,AC.", rbl: 12 }, { rsp: 53, rb: "" }],
      ["L1", { isn: 4, fb }, { rsp: 113, isn: 4 }],
      ["L1", { isn: 0, fb }, { rsp: 113 }],
      ["L1", { isn: 2 ** 40 + 1, fb }, { rsp: 113 }],
    ],
    "L1 finds the next ISN, the previous one and the first unused": [
      ["L1", { isn: 4, op2: "I", fb }, { isn: 5, rb: "K005" }],
      ["L1", { isn: 0, op2: "I", fb }, { isn: 1 }],
      ["L1", { isn: 6, op2: "I", fb }, { rsp: 3 }],
      ["L1", { isn: 4, op2: "J", fb }, { isn: 3 }],
      ["L1", { isn: 4, isq: 4, op2: "K", fb }, { rsp: 3 }],
      ["L1", { op2: "F" }, { isn: 6 }],
    ],
    "L2 reads all records, and starts over after the end": [
      ...sequence("L2", { cid, fb }, [1, 2, 3, 5]),
      ...sequence("L2", { cid, fb, isn: 2 }, [3, 5]),
      ["L2", { cid, fb, isn: 4 }, { rsp: 23 }],
      ["L2", { fb }, { rsp: 20 }],
    ],
    "L3 reads in a descriptor's order, without empty NU values": [
      ...sequence("L3", { cid, fb, add1: "AB", op2: "A" }, [1, 5, 2]),
      ...sequence("L3", { cid, fb, add1: "AB", op2: "D" }, [2, 5, 1]),
      ...sequence("L3", { cid, fb, add1: "AC" }, [2, 3, 1, 5]),
      ["L3", { fb, add1: "AB" }, { rsp: 20 }],
      ["L3", { cid, fb, add1: "MV" }, { rsp: 28 }],
    ],
    "L3 starts at a value, and within it after an ISN": [
      ...sequence("L3", { cid, fb, add1: "AC", op2: "D", sb: "AC,3,U.", vb: "120" }, [1, 3, 2]),
      ...sequence("L3", { cid, fb, add1: "AB", op2: "V", sb: "AB.", vb: "ADAMS ", isn: 1 }, [5, 2]),
      ...sequence("L3", { cid, fb, add1: "AA", op2: "A", sb: "AA,S,AA.", vb: "K002K004" }, [2, 3]),
      ...sequence("L3", { cid, fb, add1: "AA", op2: "D", sb: "AA,S,AA.", vb: "K002K003" }, [3, 2]),
    ],
    "L3 meets a record once for each MU value": sequence(
      "L3",
      { cid, fb, add1: "MF", op2: "A" },
      [1, 1, 2, 1, 5],
    ),
    "L3 repositions when additions 1 is blanked, and turns round": [
      ["L3", { cid, fb, add1: "AA", op2: "A" }, { isn: 1 }],
      ["L3", { cid, fb, add1: "AA" }, { rsp: 29 }],
      ["L3", { cid, fb, add1: "AA", op2: "V", sb: "AA.", vb: "K004" }, { isn: 5 }],
      ...sequence("L3", { cid, fb, op2: "D" }, [3, 2, 1]),
    ],
    "L3 sees changes made after it read ahead": [
      ["L3", { cid, fb: "AA,AB.", add1: "AA" }, { isn: 1 }],
      ["V E1", { isn: 2 }],
      ["V A1", { isn: 3, op1: "H", fb: "AB.", rb: "CLARK " }],
      ["V N1", { fb, rb: "K004" }, { isn: 6 }],
      ["V A1", { isn: 1, op1: "H", fb, rb: "K009" }],
      ["L3", { cid, fb: "AA,AB." }, { rb: "K003CLARK " }],
      ...sequence("L3", { cid, fb }, [6, 5, 1]),
    ],
    "L9 counts the records of each value": [
      ["L9", { cid, fb: "AB.", add1: "AB" }, { rb: "ADAMS ", isq: 2, isl: 1 }],
      ["L9", { cid, fb: "AB." }, { rb: "BAKER ", isq: 1, isl: 2 }],
      ["L9", { cid, fb: "AB." }, { rsp: 3 }],
      ["L9", { cid, fb: "SP.", op2: "D", sb: "SP.", vb: "AD99" }, { rb: "AD05" }],
      ["L9", { cid, fb: "SP.", op2: "D" }, { rb: "AD01" }],
      ["L9", { cid: "BAD", fb: "MV.", add1: "MV" }, { rsp: 57 }],
    ],
    "L9 gives each occurrence of a PE value apart": [
      ["L9", { cid, fb: "BA.", add1: "BA" }, { rb: "\x05", isn: 1, isq: 1 }],
      ["L9", { cid, fb: "BA." }, { rb: "\x06", isn: 1, isq: 1, isl: 2 }],
      ["L9", { cid, fb: "BA." }, { rb: "\x06", isn: 2, isq: 1, isl: 1 }],
      ["L9", { cid, fb: "BA." }, { rsp: 3 }],
    ],
    "L9 counts uncommitted changes": [
      ["V A1", { isn: 1, op1: "H", fb: "AB.", rb: "BAKER " }],
      ["L9", { cid, fb: "AB.", add1: "AB" }, { rb: "ADAMS ", isq: 1, isl: 5 }],
      ["V N1", { fb: "AA,AB.", rb: "K006BAKER " }],
      ["L9", { cid, fb: "AB." }, { rb: "BAKER ", isq: 3, isl: 1 }],
    ],
    "multifetch fills the buffers and reports the end as an entry": [
      [
        "L1",
        { op1: "M", op2: "I", isn: 1, isl: 2, fb, mbl: 100 },
        {
          rb: "K001K002",
          mb: [
            [4, 0, 1, 0],
            [4, 0, 2, 0],
          ],
        },
      ],
      ["L2", { cid, op1: "M", fb, mbl: 100, rbl: 13 }, { rb: "K001K002K003" }],
      [
        "L2",
        { cid, op1: "M", fb, mbl: 100 },
        {
          rb: "K005",
          mb: [
            [4, 0, 5, 0],
            [0, 3, 0, 0],
          ],
        },
      ],
      [
        "L9",
        { cid: "VALS", op1: "M", fb: "AB.", add1: "AB", mbl: 36 },
        {
          mb: [
            [6, 0, 0, 2],
            [6, 0, 0, 1],
          ],
        },
      ],
      ["L1", { op1: "M", isn: 1, fb, mbl: 100 }, { rsp: 22, sub: 15 }],
      ["L2", { cid, op1: "M", fb, mbl: 19 }, { rsp: 53, sub: 2 }],
    ],
    "S1 finds by descriptors, ranges and connectors": [
      ["S1", { sb: "AB.", vb: "ADAMS ", fb, ibl: 40 }, { isq: 2, isn: 1, isns: [1, 5], rb: "K001" }],
      ["S1", { sb: "AB.", vb: "      ", fb }, { isq: 0, rb: "" }],
      ["S1", { sb: "AA,S,AA,N,AA.", vb: "K001K005K002", ibl: 40 }, { isns: [1, 3, 5] }],
      ["S1", { sb: "AA,R,AB,D,MF.", vb: "K003ADAMS YY", ibl: 40 }, { isns: [1, 3] }],
      ["S1", { sb: "BA2.", vb: "\x06", ibl: 40 }, { isns: [1] }],
      ["S1", { sb: "SP.", vb: "AD05", ibl: 40 }, { isns: [5] }],
      ["S1", { sb: "AA,GE.", vb: "K001", isl: 2, ibl: 40 }, { isq: 2, isns: [3, 5] }],
    ],
    "S1 searches non-descriptors by reading records": [
      ["S1", { sb: "ANS.", vb: "\xff\xff", ibl: 40 }, { isns: [2, 5] }],
      ["S1", { sb: "BA,D,BB.", vb: "\x0630", ibl: 40 }, { isns: [2] }],
      ["S1", { sb: "AA,R,BB.", vb: "K00520", ibl: 40 }, { isns: [1, 5] }],
    ],
    "ISNs that did not fit come in further portions, or by GET NEXT": [
      ["S1", { cid, sb: "AA,GE.", vb: "K001", ibl: 12 }, { isq: 4, isns: [1, 2, 3] }],
      ["S1", { cid, sb: "AA,GE.", vb: "K001", ibl: 12 }, { isq: 1, isns: [5] }],
      ["S1", { cid, sb: "AA,GE.", vb: "K001", ibl: 4 }, { isq: 4, isns: [1] }],
      ["V E1", { isn: 3 }],
      ...sequence("L1", { cid, op2: "N", fb }, [2, 5]),
      ["L1", { cid, op2: "N", fb }, { rsp: 21 }],
    ],
    "a saved list lasts until RC and can be searched": [
      ["S1", { cid, op1: "H", sb: "AB.", vb: "ADAMS ", ibl: 40 }, { isns: [1, 5] }],
      ["ET"],
      ["S1", { cid, isl: 1, ibl: 40 }, { isq: 1, isns: [5] }],
      ["S1", { sb: "(SEQ1),D,MF.", vb: "YY", ibl: 40 }, { isns: [1] }],
      ["RC", { cid }],
      ["S1", { sb: "(SEQ1)." }, { rsp: 63 }],
    ],
    "a command ID serves one kind of sequence until RC": [
      ["L2", { cid, fb }, { isn: 1 }],
      ["L3", { cid, fb, add1: "AA" }, { rsp: 21, sub: 3 }],
      ["L2", { cid }, { isn: 2, rb: "K002" }],
      ["RC"],
      ["L2", { cid, fb }, { isn: 1 }],
      ["L2", { cid: "\xff\xff\xff\xff", fb }, { cid: 1, isn: 1 }],
      ["L2", { cid: "\x01\0\0\0", fb }, { isn: 2 }],
      ["L2", { cid: "SYNC", fb }, { rsp: 20 }],
    ],
    "bad calls get their response and name the field": [
      ["L1", { isn: 1, fb: "AA" }, { rsp: 40, sub: 1 }],
      ["L1", { isn: 1, fb: "AA,ZZ." }, { rsp: 41, field: "ZZ" }],
      ["S1", { sb: "AA", vb: "K001" }, { rsp: 60 }],
      ["S1", { sb: "ZZ.", vb: "K001" }, { rsp: 61, field: "ZZ" }],
      ["S1", { sb: "AA.", vb: "K" }, { rsp: 62 }],
      ["XX", {}, { rsp: 22, sub: 1 }],
      ["L1", { file: 31_999, isn: 1, fb }, { rsp: 17, sub: 5 }],
      ["L1", { file: 0, isn: 1, fb }, { rsp: 17, sub: 4 }],
      ["L1", { db: 9, isn: 1, fb }, { rsp: 148 }],
      ["L1", { isn: 1, fb, rbl: 2 ** 30 }, { rsp: 146, sub: 2 }],
    ],
  });
});
