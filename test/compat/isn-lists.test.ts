import { beforeAll, describe, expect, test } from "vitest";
import { startNucleus, type TestNucleus } from "../support/index.ts";
import { type Row, Stage, scenarios, sequence, words } from "./scenario.ts";

let nucleus: TestNucleus;
beforeAll(async () => {
  nucleus = await startNucleus();
});

const cid = "LIST";
const fb = "AA.";
const ibl = 40;
const all = { sb: "AA,GE.", vb: "K001" };
const loaded = () => Stage.loaded(nucleus);

describe("S2", () => {
  scenarios(loaded, {
    "sorts by up to three fields, with ties by ISN and no value first": [
      ["S2", { ...all, add1: "AB", ibl, fb }, { isns: [3, 1, 5, 2], isn: 3, rb: "K003" }],
      ["S2", { ...all, add1: "AB", op2: "D", ibl }, { isns: [2, 1, 5, 3] }],
      ["S2", { ...all, add1: "ABACAA", op2: "D", ibl }, { isns: [2, 5, 1, 3] }],
      ["S2", { ...all, add1: "MF", ibl }, { isns: [3, 1, 2, 5] }],
      ["S2", { ...all, add1: "DA", ibl }, { isns: [2, 3, 5, 1] }],
      ["S2", { ...all, add1: "ISN", op2: "D", ibl }, { isns: [5, 3, 2, 1] }],
      ["S2", { ...all, add1: "AC", isl: 1, ibl }, { isns: [2, 3, 5] }],
    ],
    "refuses what gives no order": ["", "BA", "ZZ", "LO", "AAABACMF"].map(
      (add1): Row => ["S2", { ...all, add1 }, { rsp: 28 }],
    ),
    "goes on in a saved list after one of its members": [
      ["S2", { ...all, cid, op1: "H", add1: "AC", ibl: 8 }, { isq: 4, isns: [2, 3] }],
      ["S2", { cid, isl: 3, ibl: 8 }, { isq: 2, isns: [1, 5] }],
      ["S2", { cid, isl: 4, ibl: 8 }, { rsp: 25 }],
      ["S2", { cid, ibl: 4 }, { isq: 4, isns: [2] }],
      ["S1", { sb: "(LIST).", ibl }, { isns: [1, 2, 3, 5] }],
      ["S1", { cid, op2: "I", sb: "AA.", vb: "K003", ibl }, { isns: [3] }],
    ],
  });

  test("merges the runs of a long list", async () => {
    const stage = await Stage.empty(nucleus, "1,AA,4,F,DE");
    const count = 13_000;
    const keyOf = (isn: number) => ((isn * 7919) % 1009) - 500;
    const users = [..."ABCDEFGHIJKLMNOPQRST"];
    await Promise.all(
      users.map(async (user, index) => {
        for (let isn = index + 1; isn <= count; isn += users.length)
          await stage.call(`${user} N2`, { isn, fb, rb: words(keyOf(isn)) });
      }),
    );
    const { isns } = await stage.call("S2", { sb: "AA,GE.", vb: words(-500), add1: "AA", ibl: count * 4 });
    stage.end();
    expect(isns).toEqual(
      Array.from({ length: count }, (_, index) => index + 1).sort((a, b) => keyOf(a) - keyOf(b)),
    );
  });
});

describe("S8", () => {
  const two: Row[] = [
    ["S1", { cid: "ONE", op1: "H", sb: "AB.", vb: "ADAMS " }],
    ["S1", { cid: "TWO", op1: "H", sb: "MF.", vb: "YY" }],
  ];
  const add1 = "ONE TWO";
  scenarios(loaded, {
    "combines two lists": [
      ...two,
      ["S8", { add1, op2: "D", ibl }, { isns: [1], isq: 1, isn: 1 }],
      ["S8", { add1, op2: "O", ibl }, { isns: [1, 2, 5] }],
      ["S8", { add1, op2: "N", ibl }, { isns: [5] }],
      ["S8", { add1, op2: "O", isl: 1, cid }, { isq: 2 }],
      ...sequence("L1", { cid, op2: "N", fb }, [2, 5]),
      ["S8", { add1 }, { rsp: 34 }],
    ],
    "puts the result in place of an input": [
      ...two,
      ["S8", { add1, cid: "ONE", op1: "H", op2: "O", ibl: 4 }, { isq: 3, isns: [1] }],
      ["S8", { add1, cid: "ONE", op2: "O", isl: 1, ibl }, { isns: [2, 5] }],
      ["S8", { add1, cid: "ONE", op1: "I", op2: "N", ibl }, { isns: [5] }],
      ["S1", { sb: "(ONE)." }, { rsp: 63 }],
    ],
    "takes generated command IDs, and releases lists that were not saved": [
      ["S1", { cid: "\xff\xff\xff\xff", sb: "AB.", vb: "ADAMS " }, { cid: 1 }],
      ["S1", { cid: "\xff\xff\xff\xff", op1: "H", sb: "MF.", vb: "YY" }, { cid: 2 }],
      ["S8", { add1: words(1, 2), op2: "O", ibl }, { isns: [1, 2, 5] }],
      ["S8", { add1: words(1, 2), op2: "O" }, { rsp: 21, sub: 1 }],
      ["S8", { add1: words(2, 2), op2: "D", ibl }, { isns: [1, 2] }],
    ],
    "needs lists in ISN order": [
      ...two,
      ["S2", { ...all, cid, op1: "H", add1: "AC" }],
      ["S8", { add1: "ONE LIST", op2: "D" }, { rsp: 21, sub: 8 }],
      ["S9", { cid, op1: "H", add1: "ISN", add4: cid }, { isq: 4 }],
      ["S8", { add1: "ONE LIST", op2: "D", ibl }, { isns: [1, 5] }],
    ],
  });

  test("needs lists of the call's file", async () => {
    const [stage, other] = [await loaded(), await loaded()];
    await stage.play([...two, ["S8", { file: other.file, add1, op2: "D" }, { rsp: 21, sub: 6 }]]);
    stage.end();
  });
});

describe("S9", () => {
  scenarios(loaded, {
    "sorts the ISN buffer": [
      ["S9", { ib: words(5, 1, 2, 3), isq: 3, add1: "AC", ibl }, { isns: [2, 1, 5], isq: 3 }],
      ["S9", { ib: words(5, 1, 2), isq: 3, add1: "ISN", ibl }, { isns: [1, 2, 5] }],
      ["S9", { ib: words(5, 1), isq: 3, add1: "ISN", ibl }, { rsp: 26 }],
      ["S9", { ib: words(5, 9), isq: 2, add1: "ISN", ibl }, { rsp: 24 }],
    ],
    "sorts a command ID's list, and leaves that as it was": [
      ["S1", { ...all, cid, op1: "H" }],
      ["S9", { cid: "SORT", add4: cid, add1: "AC", op2: "D" }, { isq: 4, isn: 5 }],
      ...sequence("L1", { cid: "SORT", op2: "N", fb }, [5, 1, 3, 2]),
      ...sequence("L1", { cid, op2: "N", fb }, [1, 2, 3, 5]),
      ["S9", { add4: "NONE", add1: "AC" }, { rsp: 21, sub: 1 }],
    ],
  });
});

describe("coupled files", () => {
  async function people(coupled: boolean) {
    const stage = await loaded();
    const couplings = coupled ? [{ descriptor: "OW", otherFile: stage.file, otherDescriptor: "AA" }] : [];
    const cars = await nucleus.defineFile("1,OW,4,A,DE,MU,NU\n1,MA,4,A,DE\n1,DR,6,A", { couplings });
    await stage.play([
      ["N1", { file: cars, fb: "OW1,MA,DR.", rb: "K001FORDBAKER " }],
      ["N1", { file: cars, fb: "OW1-2,MA.", rb: "K002K005FORD" }],
      ["N1", { file: cars, fb: "OW1,MA,DR.", rb: "K005AUDIADAMS " }],
    ]);
    return { stage, own: stage.file, cars };
  }

  test("a search joins them softly, by descriptors or other fields", async () => {
    const { stage, own, cars } = await people(false);
    await stage.play([
      ["S1", { sb: `(${own},AA,${cars},OW)/${cars}/MA.`, vb: "FORD", ibl }, { isns: [1, 2, 5] }],
      [
        "S1",
        { sb: `(${own},AA,${cars},OW)/${own}/AB,D,/${cars}/MA.`, vb: "ADAMS AUDI", ibl, fb },
        { isns: [5], rb: "K005" },
      ],
      ["S1", { sb: `(${own},AB,${cars},DR)/${cars}/MA.`, vb: "AUDI", ibl }, { isns: [1, 5] }],
      [
        "S2",
        { file: cars, sb: `(${cars},DR,${own},AB)/${own}/MF.`, vb: "YY", add1: "MA", ibl },
        { isns: [3, 1] },
      ],
      ["S1", { sb: `(${own},AA,${cars},OW)/${cars}/MA.`, vb: "NONE" }, { isq: 0 }],
      ["S1", { sb: `/${cars}/MA.`, vb: "FORD" }, { rsp: 61 }],
      ["S1", { sb: `(${own},AC,${cars},OW)/${cars}/MA.`, vb: "FORD" }, { rsp: 61 }],
      ["S1", { sb: `(${own},AA,999,OW)/999/MA.`, vb: "FORD" }, { rsp: 17 }],
      ["S5", { file: cars, add1: words(own), isn: 5 }, { rsp: 61 }],
    ]);
    stage.end();
  });

  test("a physical coupling serves S5 and searches, in both directions", async () => {
    const { stage, own, cars } = await people(true);
    await stage.play([
      ["S5", { file: cars, add1: words(own), isn: 5, ibl }, { isns: [2, 3], isq: 2 }],
      ["S5", { add1: words(cars), isn: 2, ibl }, { isns: [2, 5] }],
      ["S5", { file: cars, add1: words(own), isn: 3 }, { isq: 0 }],
      ["S5", { file: cars, add1: words(own), isn: 4 }, { rsp: 113 }],
      ["S1", { sb: `/${own}/AB,D,/${cars}/MA.`, vb: "ADAMS FORD", ibl }, { isns: [1, 5] }],
    ]);
    stage.end();
  });

  test.each([
    [{ descriptor: "AA", otherFile: 999, otherDescriptor: "AA" }, /no such file/],
    [{ descriptor: "AA", otherDescriptor: "MV" }, /must both be descriptors/],
    [{ descriptor: "AA", otherDescriptor: "AC" }, /coupling to file \d+ is not possible/],
  ])("the coupling %j is refused", async (coupling, message) => {
    const otherFile = (await loaded()).file;
    await expect(
      nucleus.defineFile("1,AA,4,A,DE", { couplings: [{ otherFile, ...coupling }] }),
    ).rejects.toThrow(message);
  });
});
