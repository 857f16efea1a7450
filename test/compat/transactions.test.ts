import { beforeAll, describe, expect, test } from "vitest";
import { startNucleus, type TestNucleus, waitFor } from "../support/index.ts";
import { Stage, scenarios } from "./scenario.ts";

let nucleus: TestNucleus;
beforeAll(async () => {
  nucleus = await startNucleus({
    env: { INVERTA_HOLDS_PER_SESSION_MAX: "6", INVERTA_TRANSACTION_BYTES_MAX: "4000" },
  });
});

const fb = "AA.";
const loaded = () => Stage.loaded(nucleus);

describe("updates", () => {
  scenarios(loaded, {
    "N1 takes the next ISN, which BT does not give back": [
      ["N1", { fb, rb: "K006" }, { isn: 6 }],
      ["BT"],
      ["L1", { isn: 6, fb }, { rsp: 113 }],
      ["N1", { fb, rb: "K006" }, { isn: 7 }],
      ["ET", {}, { cid: 1 }],
      ["ET", {}, { cid: 0 }],
      ["V S1", { sb: "AA.", vb: "K006" }, { isn: 7, isq: 1 }],
    ],
    "N2 takes a free ISN and raises the top ISN": [
      ["N2", { isn: 2, fb, rb: "K009" }, { rsp: 113 }],
      ["N2", { isn: 0, fb, rb: "K009" }, { rsp: 113 }],
      ["N2", { isn: 4_294_967_294, fb, rb: "K009" }, { isn: 4_294_967_294 }],
      ["ET"],
      ["S1", { sb: "AA.", vb: "K009", ibl: 4 }, { isns: [4_294_967_294] }],
      ["N1", { fb, rb: "K010" }, { rsp: 78 }],
    ],
    "A1 needs the hold, or takes it with H": [
      ["A1", { isn: 1, fb: "AB.", rb: "CLARK " }, { rsp: 144 }],
      ["L4", { isn: 1, fb }],
      ["A1", { isn: 1, fb: "AB.", rb: "CLARK " }],
      ["A1", { isn: 2, op2: "H", fb: "MF4,MV3.", rb: "QQQQ" }],
      ["A1", { isn: 4, op1: "H", fb, rb: "K004" }, { rsp: 113 }],
      ["L1", { isn: 1, fb: "AA,AB,SP." }, { rb: "K001CLARK CL01" }],
      ["L1", { isn: 2, fb: "MF1-N,MV1-N." }, { rb: "YYQQ    QQ" }],
    ],
    "others see uncommitted changes, and BT restores records and indexes": [
      ["A1", { isn: 1, op1: "H", fb: "AB.", rb: "CLARK " }],
      ["A1", { isn: 1, fb: "AB.", rb: "DAVIS " }],
      ["E1", { isn: 5 }],
      ["V L1", { isn: 1, fb: "AB." }, { rb: "DAVIS " }],
      ["V S1", { sb: "AB.", vb: "ADAMS " }, { isq: 0 }],
      ["BT"],
      ["V S1", { sb: "AB.", vb: "ADAMS ", ibl: 8, fb: "AB." }, { isns: [1, 5], rb: "ADAMS " }],
      ["V S1", { sb: "AB,GE.", vb: "C     " }, { isq: 0 }],
    ],
    "a failed command changes nothing and leaves the transaction open": [
      ["A1", { isn: 2, op1: "H", fb: "AB.", rb: "CLARK " }],
      ["A1", { isn: 1, op1: "H", fb: "AB,AC.", rb: "DAVIS \x00\x1f\x0c" }, { rsp: 55, field: "AC" }],
      ["N1", { fb: "AA,AB.", rb: "K007" }, { rsp: 53 }],
      ["E1", { isn: 4 }, { rsp: 113 }],
      ["ET", {}, { cid: 1 }],
      ["S1", { sb: "AB.", vb: "ADAMS " }, { isq: 2 }],
      ["S1", { sb: "AB.", vb: "CLARK " }, { isq: 1 }],
      ["L1", { op2: "F" }, { isn: 6 }],
    ],
    "a transaction past its size limit is backed out": [
      ["A1", { isn: 2, op1: "H", fb: "AB.", rb: "CLARK " }],
      ["N1", { fb: "AA,LO,5000.", rb: "K007".padEnd(5004, "x") }, { rsp: 9, sub: 3 }],
      ["L1", { isn: 2, fb: "AB." }, { rb: "BAKER " }],
    ],
  });
});

describe("unique descriptors", () => {
  scenarios(loaded, {
    "a duplicate is refused and uses no ISN": [
      ["N1", { fb, rb: "K001" }, { rsp: 98, field: "AA" }],
      ["A1", { isn: 2, op1: "H", fb, rb: "K001" }, { rsp: 98 }],
      ["A1", { isn: 1, op1: "H", fb, rb: "K001" }],
      ["N1", { fb, rb: "K006" }, { isn: 6 }],
    ],
    "a value that an open transaction added or removed is its own until it ends": [
      ["N1", { fb, rb: "K006" }],
      ["E1", { isn: 1 }],
      ["V N1", { fb, rb: "K006" }, { rsp: 98, sub: 2 }],
      ["V N1", { fb, rb: "K001" }, { rsp: 98, sub: 2 }],
      ["A1", { isn: 2, op1: "H", fb, rb: "K001" }],
      ["BT"],
      ["V N1", { fb, rb: "K001" }, { rsp: 98, sub: 1 }],
      ["V N1", { fb, rb: "K006" }],
      ["E1", { isn: 1 }],
      ["ET"],
      ["V N1", { fb, rb: "K001" }],
    ],
  });

  scenarios(() => Stage.empty(nucleus, "1,GA,PE\n2,AA,1,A,DE,UQ,NU\n2,AB,1,A,DE,UQ,XI,NU"), {
    "in a periodic group the occurrence is part of the value, unless XI": [
      ["N1", { fb: "AA1,AB1,AB2.", rb: "XYY" }],
      ["N1", { fb: "AA2.", rb: "X" }],
      ["N1", { fb: "AA1.", rb: "X" }, { rsp: 98, field: "AA" }],
      ["N1", { fb: "AB3.", rb: "Y" }, { rsp: 98, field: "AB" }],
    ],
  });

  test("of many users who store one value at once, exactly one succeeds", async () => {
    const stage = await loaded();
    const replies = await Promise.all(
      [..."ABCDEFGHIJ"].map((user) => stage.call(`${user} N1`, { fb, rb: "SAME" })),
    );
    expect(replies.map(({ rsp }) => rsp).sort()).toEqual([0, ...Array(9).fill(98)]);
    stage.end();
  });
});

describe("holds", () => {
  scenarios(loaded, {
    "with option R a held record gives 145 at once": [
      ["L4", { isn: 1, fb }],
      ["V L4", { isn: 1, op1: "R", fb }, { rsp: 145, sub: 2 }],
      ["V HI", { isn: 1, op1: "R" }, { rsp: 145 }],
      ["V E1", { isn: 1, op1: "R" }, { rsp: 145 }],
      ["V S4", { op1: "R", sb: "AA.", vb: "K001" }, { rsp: 145 }],
      ["V L5", { cid: "SEQ1", op1: "R", fb }, { rsp: 145 }],
      ["V L1", { isn: 1, fb }],
      ["ET"],
      ["V L5", { cid: "SEQ1", op1: "R", fb }, { isn: 1 }],
      ["L6", { cid: "SEQ1", op1: "R", add1: "AA", fb }, { rsp: 145 }],
    ],
    "waiters are served in order and read the record afresh": [
      ["A1", { isn: 1, op1: "H", fb: "AB.", rb: "CLARK " }],
      ["V L4", { isn: 1, fb: "AB." }, "waits"],
      ["W L4", { isn: 1, fb: "AB." }, "waits"],
      ["X L1", { isn: 2, fb }],
      ["V L1", { isn: 2, fb }, { rsp: 153 }],
      ["BT"],
      ["V ...", {}, { rb: "ADAMS " }],
      ["V E1", { isn: 1 }],
      ["V ET"],
      ["W ...", {}, { rsp: 113 }],
    ],
    "a sequence or search passes over a record that moved while it waited": [
      ["HI", { isn: 1 }],
      ["V L6", { cid: "SEQ1", add1: "AB", fb }, "waits"],
      ["A1", { isn: 1, fb: "AB.", rb: "ZIMMER" }],
      ["ET"],
      ["V ...", {}, { isn: 5 }],
      ["V BT"],
      ["HI", { isn: 2, op1: "R" }],
      ["V S4", { sb: "MF.", vb: "YY", isl: 1, fb }, "waits"],
      ["E1", { isn: 2 }],
      ["ET"],
      ["V ...", {}, { isq: 0 }],
      ["L4", { isn: 1, op1: "R", fb }],
    ],
    "the user who would close a cycle is backed out": [
      ["HI", { isn: 1 }],
      ["V HI", { isn: 2 }],
      ["W A1", { isn: 3, op1: "H", fb: "AB.", rb: "CLARK " }],
      ["L4", { isn: 2, fb }, "waits"],
      ["V L4", { isn: 3, fb: "AB." }, "waits"],
      ["W L4", { isn: 1, fb }, { rsp: 9, sub: 6 }],
      ["V ...", {}, { rb: "      " }],
      ["V ET"],
      ["U ...", {}, { rb: "K002" }],
    ],
    "RI frees a record unless it was changed": [
      ["HI", { isn: 1 }],
      ["HI", { isn: 3 }],
      ["A1", { isn: 2, op1: "H", fb: "AB.", rb: "CLARK " }],
      ["V HI", { isn: 1 }, "waits"],
      ["RI", { isn: 1 }],
      ["V ..."],
      ["RI", { isn: 2 }, { rsp: 113 }],
      ["RI", { isn: 0 }, { rsp: 2, sub: 5 }],
      ["V HI", { isn: 3, op1: "R" }],
      ["V HI", { isn: 2, op1: "R" }, { rsp: 145 }],
      ["CL"],
      ["V L4", { isn: 2, op1: "R", fb: "AB." }, { rb: "CLARK " }],
    ],
    "shared holds coexist, and two upgrades are a deadlock": [
      ["L4", { isn: 1, op3: "S", fb }],
      ["V L4", { isn: 1, op3: "S", fb }],
      ["V A1", { isn: 1, op1: "R", op2: "H", fb: "AB.", rb: "CLARK " }, { rsp: 145 }],
      ["HI", { isn: 1 }, "waits"],
      ["V HI", { isn: 1 }, { rsp: 9, sub: 6 }],
      ["U ..."],
    ],
    "a session's holds are limited": [
      ...[1, 2, 3, 4, 5, 6].map((isn): [string, object] => ["HI", { isn }]),
      ["HI", { isn: 7 }, { rsp: 47 }],
      ["HI", { isn: 6 }],
    ],
    "a transaction that passes its time limit is backed out, and told once": [
      ["OP", { isq: 1, rb: "." }],
      ["A1", { isn: 1, op1: "H", fb: "AB.", rb: "CLARK " }],
      ["V L4", { isn: 1, fb: "AB." }, { rb: "ADAMS " }],
      ["ET", {}, { rsp: 9, sub: 0 }],
      ["ET"],
    ],
  });

  test("a session that vanishes is backed out, also while it waits", async () => {
    const stage = await loaded();
    await stage.play([
      ["HI", { isn: 2 }],
      ["V A1", { isn: 1, op1: "H", fb: "AB.", rb: "CLARK " }],
      ["V HI", { isn: 2 }, "waits"],
    ]);
    stage.abandon("V");
    await stage.play([["L4", { isn: 1, fb: "AB." }, { rb: "ADAMS " }]]);
    stage.end();
    await waitFor(async () => (await nucleus.management.getStatus({})).sessions === 0);
    expect(await nucleus.management.getStatus({})).toMatchObject({ heldRecords: 0, waitingCalls: 0 });
  });
});

describe("sessions", () => {
  scenarios(loaded, {
    "OP within a transaction backs it out": [
      ["E1", { isn: 1 }],
      ["OP", { rb: "UPD." }, { rsp: 9, sub: 8 }],
      ["L1", { isn: 1, fb }],
      ["OP", { rb: "NONSENSE." }, { rsp: 50 }],
    ],
    "ET data and the sequence number belong to the user ID": [
      ["OP", { add1: "CLERK", rb: "." }, { cid: 0 }],
      ["V OP", { add1: "CLERK", rb: "." }, { rsp: 48 }],
      ["N1", { fb, rb: "K006" }],
      ["ET", { op2: "E", rb: "STEP1" }, { cid: 1 }],
      ["OP", { add1: "CLERK", op2: "E", rb: "." }, { cid: 1, rb: expect.stringMatching(/^STEP1/) }],
      ["CL", {}, { cid: 2 }],
      ["V OP", { add1: "CLERK", op2: "E", rb: "." }, { cid: 0, rb: expect.stringMatching(/^STEP1/) }],
    ],
    "OP sets the encoding of record and value buffers": [
      ["OP", { rb: "ARC=2." }],
      ["S1", { sb: "AA.", vb: "\xd2\xf0\xf0\xf1", fb: "AA,AC,2,F." }, { rb: "\xd2\xf0\xf0\xf1\x00\x78" }],
      ["CL"],
      ["L1", { isn: 1, fb: "AA,AC,2,F." }, { rb: "K001\x78\x00" }],
    ],
    "an access-only user cannot hold or update": [
      ["OP", { rb: "ACC." }],
      ["L1", { isn: 1, fb }],
      ["L4", { isn: 1, fb }, { rsp: 19 }],
      ["N1", { fb, rb: "K006" }, { rsp: 19 }],
      ["BT", {}, { rsp: 22 }],
    ],
  });
});
