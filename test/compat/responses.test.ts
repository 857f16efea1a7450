import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Response } from "@inverta/call";
import { beforeAll, describe, expect, test } from "vitest";
import { startNucleus, type TestNucleus } from "../support/index.ts";
import { type Row, Stage, scenarios } from "./scenario.ts";

let nucleus: TestNucleus;
beforeAll(async () => {
  nucleus = await startNucleus({ env: { INVERTA_SEARCH_BYTES_MAX: String(32 * 1024 * 1024) } });
});

const fdt = `1,AA,2,A,DE
  1,AB,2,U,NC,NN
  1,MF,253,A,MU
  1,GA,PE
  2,BA,1,A
  1,LA,0,A,LA,DE,NU
  1,WI,4,W,NV
  1,TS,14,U,NU,DT=E(DATETIME),TZ`;

const read = (fb: string, expected: object): Row => ["L1", { isn: 1, fb }, expected];
const update = (fb: string, rb: string, expected: object): Row => [
  "A1",
  { isn: 1, op1: "H", fb, rb },
  expected,
];

async function withRecord(): Promise<Stage> {
  const stage = await Stage.empty(nucleus, fdt);
  await stage.play([["N1", { fb: "AA,AB.", rb: "K101" }]]);
  return stage;
}

describe("faults in buffers", () => {
  scenarios(withRecord, {
    "1: a list too long to sort": [
      ["N2", { isn: 3_000_000, fb: "AB.", rb: "01" }],
      [
        "S9",
        {
          add1: "AAABTS",
          isq: 2_200_000,
          ib: Buffer.from(Uint32Array.from({ length: 2_200_000 }, (_, index) => index + 1).buffer),
        },
        { rsp: 1 },
      ],
    ],
    "10: too many occurrences": [update("BA65534.", "x", {}), update("BAN.", "x", { rsp: 10 })],
    "40: format buffer syntax": [
      read("1A.", { rsp: 40, sub: 2 }),
      read("'open.", { rsp: 40, sub: 3 }),
      read("''.", { rsp: 40, sub: 4 }),
      read("AA AB.", { rsp: 40, sub: 5 }),
      read("AB,8,E16.", { rsp: 40, sub: 9 }),
    ],
    "41: format buffer meaning": [
      read("0X.", { rsp: 41, sub: 1 }),
      read("AAC.", { rsp: 41, sub: 6 }),
      ["L9", { cid: "VALS", add1: "AA", fb: "AB." }, { rsp: 41, sub: 7 }],
      read("AAL.", { rsp: 41, sub: 11 }),
      read("ABD.", { rsp: 41, sub: 18 }),
      read("AB,8,U,E(DATE).", { rsp: 41, sub: 30 }),
    ],
    "43: L9 names two descriptors": [["L9", { cid: "VALS", sb: "AA.", vb: "K1", fb: "LA." }, { rsp: 43 }]],
    "44: a format buffer that cannot serve here": [
      update("AA,AA.", "K2K3", { rsp: 44, sub: 1 }),
      ["L9", { cid: "VALS", add1: "AA", fb: "AA,AB." }, { rsp: 44, sub: 5 }],
      read("AB,3,F.", { rsp: 44, sub: 6 }),
    ],
    "49: a record too long": [update("MF1-1100.", "x".repeat(253 * 1100), { rsp: 49, field: "MF" })],
    "52: null for NN": [
      update("ABS,AB.", "\xff\xff00", { rsp: 52 }),
      ["N1", { fb: "AA.", rb: "K2" }, { rsp: 52, field: "AB" }],
    ],
    "55: conversions, dates and zones": [
      read("WI,4,A.", { rsp: 55, sub: 5 }),
      update("TS,14,U,E(DATETIME).", "20240331023000", { rsp: 55, sub: 30 }),
      ["ET"],
      ["OP", { rb: "TZ='Europe/Paris',WCHARSET='UTF-16LE'." }],
      read("AA,3,W.", { rsp: 55, sub: 6 }),
      update("TS,14,U,E(DATETIME).", "20240331023000", { rsp: 55, sub: 22 }),
      update("TS,14,U,E(DATETIME).", "20241301000000", { rsp: 55, sub: 24 }),
      update("TS.", "20240701120000", {}),
      read("TS,TSD.", { rb: "20240701120000\x10\x0e" }),
      ["V L1", { isn: 1, fb: "TS." }, { rb: "20240701100000" }],
    ],
    "56: a descriptor value too long": [update("LA,1145.", "x".repeat(1145), { rsp: 56, field: "LA" })],
    "58: no condition holds": [read("(AB>1) AA.", { rsp: 58 })],
  });
});

test("99: a damaged record, which costs only its reader's transaction", async () => {
  const stage = await withRecord();
  const { generation = 0 } = (await nucleus.catalog.files.find(1, stage.file)) ?? {};
  await nucleus.catalog.sql.unsafe(`insert into inverta_data.records_${generation} values (7, 'damaged')`);
  await stage.play([
    ["V L1", { isn: 7, fb: "AA." }, { rsp: 99 }],
    ["ET", {}, { cid: 1 }],
  ]);
});

test("every response code has a case in this folder", () => {
  const elsewhere = [
    // The client gives it, and its tests cut the connection.
    Response.connectionLost,
    // The tests of file protection have these.
    Response.securityViolation,
    Response.unknownPassword,
    Response.fileNotPermitted,
    // Only a gateway gives it, and the tests of partitions have its subcodes.
    Response.notRouted,
  ];
  const text = readdirSync(import.meta.dirname)
    .map((name) => readFileSync(join(import.meta.dirname, name), "utf8"))
    .join();
  const expectations = text.match(/\b(?:rsp|response): (?:either\()?\d+(?:, \d+)?/g) ?? [];
  const covered = new Set(expectations.flatMap((found) => found.match(/\d+/g)?.map(Number) ?? []));
  expect(Object.values(Response).filter((response) => !covered.has(response))).toEqual(elsewhere);
});
