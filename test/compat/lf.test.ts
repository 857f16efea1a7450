import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { startNucleus, type TestNucleus, temporaryFolder } from "../support/index.ts";
import { type Data, intel, machines, rawSession } from "./raw-caller.ts";
import { fdt, Stage } from "./scenario.ts";

const everyKind = `
  1,GR
  2,AA,4,A,DE,UQ,FI
  2,AB,0,W,MU,NU
  1,PG,PE
  2,BA,2,B,DE,UQ,XI,HF
  1,AC,6,A,NU,NV
  1,TS,14,U,DT=E(DATETIME),TZ,SY=TIME,CR
  1,LO,0,A,LB,NC,NN,NB
  1,FK,4,A,DE,NC
  SB=AC(2,3)
  SP,UQ,XI=AA(1,4),BA(1,2)
  PH=PHON(AC)
  CO,100=COLLATING(AB,'de',PRIMARY)
  HY,5,P,MU,NU=HYPER(1,AA,AC,TS,FK)
  RC=REFINT(FK,1,ID/DC,UN)`;

let nucleus: TestNucleus;
let primary: number;
let file: number;
let definedMs: [from: number, to: number];
beforeAll(async () => {
  const exits = join(temporaryFolder(), "exits.mjs");
  writeFileSync(exits, "export const hyperexit1 = () => [];");
  nucleus = await startNucleus({ env: { INVERTA_HYPEREXIT_MODULE: exits } });
  primary = await nucleus.defineFile("1,ID,4,A,DE,UQ,NC,NN");
  const fromMs = Date.now();
  file = await nucleus.defineFile(everyKind);
  definedMs = [fromMs, Date.now()];
});

describe.each(machines)("in $name", (machine) => {
  const read = async (option: string, number = file): Promise<Buffer> => {
    const seen = await rawSession(
      nucleus,
      machine,
    )(machine.acb("LF", { file: number, options: ` ${option}`, rbl: 999 }));
    expect(seen.rsp, seen.reply.message).toBe(0);
    return seen.rb;
  };
  const bytes = (...items: (Data | number)[]): Buffer =>
    machine.bytes(...items.map((item) => (typeof item === "number" ? Buffer.of(item) : item)));
  const two = (...values: number[]): Buffer => machine.integers(2, ...values);
  const four = (value: number): Buffer => machine.integers(4, value);
  const entriesOf = (buffer: Buffer, lengthAt: (offset: number) => number): Buffer[] => {
    const entries = [];
    for (let at = 0; at < buffer.length; at += lengthAt(at))
      entries.push(buffer.subarray(at, at + lengthAt(at)));
    return entries;
  };

  test("no option gives the fields", async () => {
    const buffer = await read(" ");
    expect(buffer.subarray(0, 16)).toEqual(bytes(four(9), 1, "GR", 0, " ", 0, 2, "AA", 4, "A", 0xc3));
    expect(buffer).toHaveLength(4 + 9 * 6);
  });

  test("option S gives entries of eight bytes", async () => {
    const buffer = await read("S");
    expect(buffer.subarray(0, 4)).toEqual(two(4 + 17 * 8, 17));
    expect(entriesOf(buffer.subarray(4), () => 8)).toEqual([
      bytes("FGR", 0, 1, 0, " ", 0),
      bytes("FAA", 0xc3, 2, 4, "A", 0),
      bytes("FAB", 0x30, 2, 0, "W", 0),
      bytes("FPG", 0x08, 1, 0, " ", 0),
      bytes("FBA", 0x8b, 2, 2, "B", 0x30),
      bytes("FAC", 0x16, 1, 6, "A", 0x40),
      bytes("FTS", 0, 1, 14, "U", 0),
      bytes("FLO", 0, 1, 0, "A", 0x87),
      bytes("FFK", 0x80, 1, 4, "A", 0x01),
      bytes("SSB", 0x90, "AC", 2, 3),
      bytes("TSP", 0xc9, "AA", 1, 4),
      bytes(0, 0, 0, 0, "BA", 1, 2),
      bytes("PPH", 0, "AC", 0, 0),
      bytes("CCO", 0xb4, 0, 0, "AB"),
      bytes("HHY", 0x30, 1, 5, "P", 0),
      bytes(0, 0, "AAACTS"),
      bytes(0, 0, "FK", 0, 0, 0, 0),
    ]);
  });

  test("options X and F give entries that state their length, after the time of definition", async () => {
    const buffer = await read("X");
    expect(buffer.subarray(0, 8)).toEqual(bytes(four(buffer.length), 0, 0, two(15)));
    const changedMs = machine.integerAt(buffer, 8, 8) / 1000;
    expect(changedMs).toBeGreaterThanOrEqual(definedMs[0]);
    expect(changedMs).toBeLessThanOrEqual(definedMs[1]);
    expect(entriesOf(buffer.subarray(16), (at) => buffer[17 + at] || buffer.length)).toEqual([
      bytes("F", 16, "GR ", 0, 0, 1, 0, 0, 0, 0, four(0)),
      bytes("F", 16, "AAA", 0xc3, 0, 2, 0, 0, 0, 0, four(4)),
      bytes("F", 16, "ABW", 0x30, 0, 2, 0, 0, 0, 0, four(0)),
      bytes("F", 16, "PG ", 0x08, 0, 1, 0, 0, 0, 0, four(0)),
      bytes("F", 16, "BAB", 0x8b, 0x30, 2, 0, 0, 0, 0, four(2)),
      bytes("F", 16, "ACA", 0x16, 0x40, 1, 0, 0, 0, 0, four(6)),
      bytes("F", 16, "TSU", 0, 0, 1, 3, 0x41, 1, 0, four(14)),
      bytes("F", 16, "LOA", 0, 0x87, 1, 0, 0, 0, 0, four(0)),
      bytes("F", 16, "FKA", 0x80, 0x01, 1, 0, 0, 0, 0, four(4)),
      bytes("S", 16, "SBA", 0x90, two(2), 0, 1, "AC", two(2, 3)),
      bytes("T", 24, "SPA", 0xc9, two(6), 0, 2, "AA", two(1, 4), "BA", two(1, 2), 0, 0),
      bytes("P", 12, "PHA", 0, two(6), 0, 0, "AC"),
      bytes("C", 28, "COW", 0xb4, two(0), "AB", two(100), 0, 12, "'de',PRIMARY", 0, 0),
      bytes("H", 20, "HYP", 0x30, two(5), 1, 0, 0, 4, "AAACTSFK"),
      bytes("R", 16, "RC", four(primary), "IDFK", 2, 2, 1, 0),
    ]);
    expect(await read("F")).toEqual(buffer);
    expect((await read("X", primary)).subarray(32)).toEqual(
      bytes("R", 16, "RC", four(file), "IDFK", 1, 2, 1, 0),
    );
  });
});

test("option S on the conformance file gives 108 bytes, which the record buffer must hold", async () => {
  const stage = await Stage.empty(nucleus, fdt);
  const { rb } = await stage.call("LF", { op2: "S", rbl: 108 });
  expect([rb.length, rb.slice(0, 12)]).toEqual([108, "\x6c\0\x0d\0FAA\x83\x01\x04A\0"]);
  await stage.play([
    ["LF", { op2: "S", rbl: 107 }, { rsp: 53, rb: "" }],
    ["LF", { op2: "I" }, { rsp: 34 }],
    ["LF", { file: 999 }, { rsp: 17, sub: 11 }],
    ["LF", { file: 0 }, { rsp: 17, sub: 4 }],
    ["OP", { op1: "R", rb: `ACC=${primary}.` }],
    ["LF", {}, { rsp: 17, sub: 8 }],
  ]);
});

test("the architecture that OP asks for applies", async () => {
  const send = rawSession(nucleus, intel);
  await send(intel.acb("OP", { rb: "ARC=2." }));
  const { rb } = await send(intel.acb("LF", { file: primary, options: " S", rbl: 12 }));
  expect(rb.toString("hex")).toBe("000c0001c6c9c4810104c103");
});

test("sub- and superfields are entries without DE", async () => {
  const stage = await Stage.empty(nucleus, "1,AA,4,A\nX1=SUBFN(AA(1,2))\nX2=SUPFN(AA(3,4),AA(1,1))");
  const { rb } = await stage.call("LF", { op2: "S" });
  expect(rb.slice(4)).toBe("FAA\x02\x01\x04A\0SX1\0AA\x01\x02TX2\0AA\x03\x04\0\0\0\0AA\x01\x01");
});
