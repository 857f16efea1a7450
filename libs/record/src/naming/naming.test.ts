import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { layoutOf } from "../fixtures.ts";
import { parseRecordLine } from "../json/record-line.ts";
import { recordToJson } from "../json/to-json.ts";
import { formatDecimal, parseDecimal } from "./decimal-text.ts";
import { formatIsoDate, parseIsoDate } from "./iso-date.ts";
import { Naming } from "./naming.ts";

const layout = layoutOf(`1,AA,15,P 1,AB,4,P 1,AC,7,P 1,AD,1,B 1,AE,8,U,DT=E(DATE) 1,AF,8,F,DT=E(UNIXTIME)
  1,AG,3,P 1,AH,2,A 1,AI,2,A`);
const naming = Naming.of(
  layout.fdt,
  `DB: 1 FILE: 1 - X
  1 AA PRICE P 22.7
  1 AA PRICE-UNITS P 9.0
  1 AB DAY D
  1 AC MOMENT T
  1 AD FLAG L
  1 AG AG P 3.2
  1 AH AI A 2
  1 AI CODE A 2`,
);
const read = (line, prefer) => parseRecordLine(layout, line, 1, { naming, prefer }).record;

describe("long names", () => {
  test.each([
    ['{"PRICE":"-0.0000001"}', { AA: "-1" }, { PRICE: "-0.0000001" }],
    [
      '{"PRICE":1234567890123456789012.1234567}',
      { AA: "12345678901234567890121234567" },
      { PRICE: "1234567890123456789012.1234567" },
    ],
    ['{"PRICE":1.5e2}', { AA: "1500000000" }, { PRICE: "150.0000000" }],
    ['{"PRICE-UNITS":5}', { AA: "5" }, { PRICE: "0.0000005" }],
    ['{"DAY":"1952-01-30"}', { AB: 712981 }, { DAY: "1952-01-30" }],
    ['{"AB":3652423}', { AB: 3652423 }, { DAY: "9999-12-31" }],
    ['{"DAY":""}', { AB: 0 }, { DAY: "" }],
    ['{"MOMENT":"2024-02-29 12:34:56.7"}', { AC: 638763428967 }, { MOMENT: "2024-02-29T12:34:56.7" }],
    ['{"FLAG":true}', { AD: 1 }, { FLAG: true }],
    ['{"AE":20241399,"AA":0}', { AE: 20241399 }, { AE: "invalid:20241399" }],
    ['{"AF":"1970-01-01T01:00:01+01:00"}', { AF: "1" }, { AF: "1970-01-01T00:00:01Z" }],
    ['{"AG":"1.50"}', { AG: 150 }, { AG: "1.50" }],
    ['{"AG":150,"AB":0}', { AG: 150 }, { AG: "1.50" }],
    ['{"AG":150,"AI":"X","DAY":""}', { AG: 15000, AH: "X" }, { AG: "150.00", AI: "X" }],
  ])("%s is stored as %j, and comes back in both forms", (line, short, long) => {
    const record = read(line);
    expect(recordToJson(layout, record)).toMatchObject(short);
    expect(recordToJson(layout, record, naming)).toMatchObject(long);
    for (const names of [naming, Naming.short])
      expect(read(JSON.stringify(recordToJson(layout, record, names)))).toEqual(record);
  });

  test.each([
    ['{"PRICE":"1.00000001"}', "field PRICE: the number has more decimal places"],
    ['{"PRICE":"1,50"}', "with a point"],
    ['{"DAY":"01/02/2024"}', "expected ISO 8601"],
    ['{"DAY":20240229}', "expected ISO 8601"],
    ['{"DAY":"2023-02-29"}', "no such date"],
    ['{"MOMENT":"2024-02-29T12:34:56.78"}', "more precise than the field"],
    ['{"MOMENT":"2024-02-29T12:34:56Z"}', "has no time zone"],
    ['{"AF":"2024-02-29T12:34:56"}', "needs Z or an offset"],
    ['{"PRICE":"1","AA":1}', "given twice, also as PRICE"],
    ['{"AG":150}', "--names"],
    ['{"AI":"X"}', "both a short name and the long name of AH"],
  ])("%s is refused", (line, reason) => {
    expect(() => read(line)).toThrow(reason);
  });

  test("the caller settles a key that could be either", () => {
    expect(recordToJson(layout, read('{"AG":150}', "long"))).toMatchObject({ AG: 15000 });
  });
});

test("any decimal survives its text", async () => {
  const units = fc.bigInt({ min: -(10n ** 29n), max: 10n ** 29n });
  const property = fc.property(units, fc.integer({ min: 1, max: 29 }), (number, decimals) => {
    expect(BigInt(parseDecimal(formatDecimal(number, decimals), decimals))).toBe(number);
  });
  await fc.assert(property, { seed: 1 });
});

test.each([
  ["DATE", 20240229n, "2024-02-29"],
  ["TIME", 5n, "00:00:05"],
  ["DATETIME", 10101000000n, "0001-01-01T00:00:00"],
  ["TIMESTAMP", 20240229123456789012n, "2024-02-29T12:34:56.789012"],
  ["NATDATE", 577813n, "1582-01-01"],
  ["NATTIME", 621671328000n, "1970-01-01T00:00:00.0"],
  ["UNIXTIME", -1n, "1969-12-31T23:59:59Z"],
  ["XTIMESTAMP", -1n, "1969-12-31T23:59:59.999999Z"],
])("%s %s is %s", (mask, number, text) => {
  expect(formatIsoDate(number, mask, text.endsWith("Z"))).toBe(text);
  expect(parseIsoDate(text, mask, text.endsWith("Z"))).toBe(number);
});
