import { createHash } from "node:crypto";
import * as fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import { startNucleus, type TestNucleus, waitFor } from "../support/index.ts";
import { type Row, Stage, scenarios, words } from "./scenario.ts";

let nucleus: TestNucleus;
beforeAll(async () => {
  // Its heap cannot hold the largest value here.
  nucleus = await startNucleus({
    env: { NODE_OPTIONS: "--max-old-space-size=95", INVERTA_LEASE_MS: "2000" },
  });
});

const fdt = `1,AA,2,A
  1,LO,0,A,LB,NU,NB,NV
  1,TX,0,A,LB,NU
  1,WI,0,W,LB,NU
  1,GA,PE
  2,LM,0,A,LB,MU,NU
  1,LD,0,A,LB,NU,DE,TR`;
const isn = 1;
const long = "0123456789".repeat(2000);
const latin1 = (bytes: Buffer) => bytes.toString("latin1");
const prefixed = (text: string) => latin1(words(text.length + 4)) + text;
const write = (fb: string, rb: string): Row => ["A1", { isn, op1: "H", fb, rb }];
const read = (fb: string, rb: string): Row => ["L1", { isn, fb, rbl: 100_000 }, { rb }];
const hasLength = (name: string, length: number): Row => read(`${name}L.`, latin1(words(length)));

async function stored(): Promise<Stage> {
  const stage = await Stage.empty(nucleus, fdt);
  await stage.play([["N1", { fb: "LO,TX.", rb: prefixed(long) + prefixed(long) }], ["ET"]]);
  return stage;
}

async function objectsOf({ file }: Stage): Promise<{ logged: boolean; released: boolean }[]> {
  await nucleus.management.flushBuffers({});
  return [
    ...(await nucleus.catalog.sql<{ logged: boolean; released: boolean }[]>`
    select logged, released_position is not null as released from inverta.large_objects where file = ${file} order by 1, 2`),
  ];
}

describe("a value in chunks", () => {
  scenarios(stored, {
    "reads like any other": [
      read("LO.", prefixed(long)),
      read("LOL,LO,*.", latin1(words(20_000)) + long),
      read("LO,20002.", `${long}  `),
      read("TX(19998,5).", "789  "),
      ["L1", { isn, fb: "AA,LO,*.", rbl: 7 }, { rb: "  01234" }],
      ["L1", { isn, fb: "LO.", rbl: 100 }, { rsp: 53 }],
      ["L1", { isn, fb: "LO,10." }, { rsp: 55, sub: 1 }],
      ["OP", { rb: "ARC=3,WCHARSET='UTF-16LE'." }],
      read("TX(2,2),LO(2,2).", "\xf1\xf212"),
      ["L1", { isn, fb: "TXL,TX,*,W.", rbl: 9 }, { rb: `${latin1(words(40_000))}0\x001\0` }],
    ],
    "loses what follows a segment, unless that has its second length": [
      write("LO(3,2,2).", "ab"),
      read("LO(1,6),LOL.", `01ab45${latin1(words(20_000))}`),
      write("LO(19001,2).", "cd"),
      hasLength("LO", 19_002),
      write("LO(19005,1).", "e"),
      read("LO(19000,7).", "9cd  e "),
      write("LO(4,0).", ""),
      read("LO.", prefixed("01a")),
    ],
    "never ends in blanks without NB": [
      write("TX(18001,9,9).", " ".repeat(9)),
      write("TX(18010,3),LO(18010,3).", " ".repeat(6)),
      hasLength("TX", 18_000),
      hasLength("LO", 18_012),
    ],
    "is walked by option L": [
      ["L1", { isn, op2: "L", fb: "LO(*,3).", isl: 19_995 }, { rb: "567", isl: 19_998 }],
      ["L1", { isn, op2: "L", fb: "LO(*,3).", isl: 19_998 }, { rb: "89 ", isl: 20_001 }],
      ["L1", { isn, op2: "L", fb: "LO(*,3).", isl: 20_000 }, { rsp: 3 }],
      ["A1", { isn, op1: "H", op2: "L", fb: "LO(*,3).", rb: "abc", isl: 20_000 }, { isl: 20_003 }],
      read("LO(20000,4).", "9abc"),
    ],
    "may repeat": [
      write("LM2(1),LM2(2)(301,2).", `${prefixed(long)}ab`),
      read("LM2C,LML2(2),LM2(1)(2,2),LM2(2)(300,3).", `\x02${latin1(words(302))}12 ab`),
    ],
    "takes wide text in segments that part a character": [
      write("WI(0,2).", "a\xc3"),
      write("WI(3,2).", "\xa9b"),
      read("WI,0,A.", prefixed("a\xe9b")),
      ["ET"],
      ["OP", { rb: "WCHARSET='UTF-16LE'." }],
      ["L1", { isn, fb: "WI(1,2)." }, { rsp: 55, field: "WI" }],
    ],
    "refuses what cannot be": [
      ["L1", { isn, fb: "AA(1,2)." }, { rsp: 41, sub: 32 }],
      ["L1", { isn, fb: "LO(*,2),TX(*,2)." }, { rsp: 41 }],
      ["L1", { isn, fb: "LO(1,2),2,A." }, { rsp: 41 }],
      ["L1", { isn, fb: "LO(2147483643,2)." }, { rsp: 41 }],
      ["L1", { isn, fb: "LO(1,3000000)." }, { rsp: 53 }],
      ["A1", { isn, op1: "H", fb: "LO(1,2,3).", rb: "ab" }, { rsp: 41 }],
      ["A1", { isn, op1: "H", fb: "LO(2000000000,2).", rb: "ab" }, { rsp: 55, field: "LO" }],
      ["A1", { isn, op1: "H", fb: "LD(20000,2).", rb: "ab" }, { rsp: 55, field: "LD" }],
      write("LD(2,2).", "ab"),
    ],
  });
});

test.each(["LO", "TX"])(
  "random segments, savepoints and backouts leave %s as they would a string",
  async (name) => {
    const stage = await Stage.empty(nucleus, fdt);
    await stage.play([["OP", { op1: "S", rb: "." }]]);
    const segment = fc.record({
      start: fc.oneof(fc.nat(20), fc.integer({ min: 16_000, max: 17_000 }), fc.nat(400_000)),
      bytes: fc
        .tuple(fc.constantFrom("ab", "cde", " ", "f "), fc.constantFrom(0, 1, 200, 150_000))
        .map(([text, count]) => text.repeat(count)),
      keepsRest: fc.boolean(),
      end: fc.constantFrom("", "", "ET", "BT", "savepoint", "return"),
    });
    await fc.assert(
      fc.asyncProperty(fc.array(segment, { minLength: 4, maxLength: 10 }), async (segments) => {
        const { isn } = await stage.call("N1", { fb: "." });
        await stage.call("ET");
        let [value, committed, saved, savepoint] = ["", "", "", 0];
        for (const { start, bytes, keepsRest, end } of segments) {
          const fb = `${name}(${start + 1},${bytes.length}${keepsRest ? `,${bytes.length}` : ""}).`;
          await stage.play([["A1", { isn, op1: "H", fb, rb: bytes }]]);
          value =
            value.slice(0, start).padEnd(start) +
            bytes +
            (keepsRest ? value.slice(start + bytes.length) : "");
          if (name === "TX") value = value.trimEnd();
          if (end === "ET" || end === "BT") {
            await stage.play([[end]]);
            value = committed = saved = end === "ET" ? value : committed;
            savepoint = 0;
          } else if (end === "savepoint") {
            [saved, savepoint] = [value, (await stage.call("ET", { op1: "S" })).cid];
          } else if (end === "return") {
            await stage.play([["BT", { op1: "S", cid: words(savepoint) }]]);
            value = saved;
          }
          const { rb, message } = await stage.call("V L1", { isn, fb: `${name},*.`, rbl: 1_000_000 });
          expect(rb === (value || (name === "TX" ? " " : "")), message).toBe(true);
        }
        await stage.call("ET");
      }),
      { seed: 20_261, numRuns: 10 },
    );
    stage.end();
  },
);

test("objects that reach no commit are deleted, and those that a commit drops are marked", async () => {
  const stage = await stored();
  const kept = [
    { logged: true, released: false },
    { logged: true, released: true },
  ];
  await stage.play([write("TX.", prefixed("short")), ["ET"], write("TX.", prefixed(long))]);
  expect(await objectsOf(stage)).toEqual([{ logged: false, released: false }, ...kept]);
  await stage.play([["BT"]]);
  await waitFor(async () => (await objectsOf(stage)).length === 2);

  await stage.play([write("TX.", prefixed(long)), write("LO(20001,2).", "no")]);
  stage.end();
  await stage.play([write("LO(20001,3).", "yes"), ["ET"], write("TX.", prefixed(long))]);
  await nucleus.service.kill();
  await nucleus.service.restart();
  await waitFor(async () => (await stage.call("V L1", { isn, fb: "LO(20001,3)." })).rb === "yes");
  expect(await objectsOf(stage)).toEqual(kept);
  stage.end();
});

test("100 MB are written and read by segments", async () => {
  const stage = await Stage.empty(nucleus, fdt);
  const [segmentBytes, count] = [500_000, 200];
  const operands = { isn, op2: "L", fb: `LO(*,${segmentBytes}).`, rbl: segmentBytes };
  const [written, seen] = [createHash("sha256"), createHash("sha256")];
  await stage.play([["N1", { fb: "." }]]);
  for (let index = 0; index < count; index++) {
    const rb = createHash("shake128", { outputLength: segmentBytes }).update(String(index)).digest();
    written.update(rb);
    await stage.play([["A1", { ...operands, rb, isl: index * segmentBytes }]]);
  }
  await stage.play([
    ["ET"],
    hasLength("LO", 100_000_000),
    ["L1", { isn, fb: "LO." }, { rsp: 53 }],
    ["L1", { isn, fb: "LO,*.", rbl: 4_000_000 }, { rsp: 53 }],
  ]);
  let reply = await stage.call("L1", operands);
  for (; reply.rsp === 0; reply = await stage.call("L1", { ...operands, isl: reply.isl }))
    seen.update(reply.rb, "latin1");
  expect(reply.rsp).toBe(3);
  expect(seen.digest("hex")).toBe(written.digest("hex"));
  stage.end();
}, 180_000);
