import { defaultSessionEncoding } from "@inverta/encoding";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { layoutOf, staffDefinitions, staffRecords } from "../fixtures.ts";
import { compileSearchBuffer, recordFromJson } from "../index.ts";
import { inRanges, subtractRanges } from "./key-range.ts";

const staff = layoutOf(staffDefinitions);
const bind = (text, values, layout = staff) =>
  compileSearchBuffer(layout, text).bind(values, defaultSessionEncoding);

function matches(criterion, record) {
  if (criterion.kind === "and") return criterion.terms.every((term) => matches(term, record));
  if (criterion.kind === "or") return criterion.terms.some((term) => matches(term, record));
  return criterion.matches(record);
}

function find(text, values, layout = staff) {
  const criterion = bind(text, values, layout);
  return [...staffRecords(layout)].filter(([, record]) => matches(criterion, record)).map(([isn]) => isn);
}

test.each([
  ["AB.", "      ", []],
  ["AC,1,U.", "0", [3]],
  ["AB,NE.", "ADAMS ", [2]],
  ["AA,S,AA,N,AA.", "K001K005K002", [1, 3, 5]],
  ["AA,R,AB,D,MF.", "K003ADAMS YY", [1, 3]],
  ["AA,R,AB,Y,MF.", "K003ADAMS YY", [1]],
  ["BA.", "\x06", [1, 2]],
  ["BA2.", "\x06", [1]],
  ["BA,D,BB.", "\x0525", [1]],
  ["SP.", "AD05", [5]],
  ["ANS.", "\xff\xff", [2, 5]],
  ["ANS.", "\0\0", [1, 3]],
  ["AN,LE.", "99", [1, 3]],
  ["AA,GT,S,AA,LT.", "K001K005", [2, 3]],
  ["AA,O,AA,S,AA,N,AA,S,AA.", "K001K002K009K003K004", [1, 2, 5]],
  ["AC,2,F,LT.", "\0\0", [2]],
  ["AB,3,S,AB,3.", "AD\0AD\xff", [1, 5]],
  ["AB,0.", "\x06BAKER", [2]],
  ["AB,9.", "ADAMS   x", []],
  ["BB1,O,BB2.", "3025", [1, 2]],
  ["MV.", "YY", [1]],
  ["ANS,O,AN.", "\xff\xff07", [1, 2, 5]],
])("%s finds its records", (text, values, isns) => {
  expect(find(text, values)).toEqual(isns);
});

test("only the mainframe edition finds an empty NU non-descriptor", () => {
  expect(find("DA.", "00000000")).toEqual([]);
  expect(find("DA.", "00000000", layoutOf(staffDefinitions, "mainframe"))).toEqual([2, 3, 5]);
});

test("FF at the end of an upper bound stays highest in an EBCDIC file", () => {
  const layout = layoutOf(staffDefinitions, "mainframe");
  expect(find("AA,2,S,AA,2.", "K\0K\xff", layout)).toEqual([1, 2, 3, 5]);
  expect(find("SP,S,SP.", "AD\0\0AD\xff\xff", layout)).toEqual([1, 5]);
});

test("a value beyond an FI field's length can still be compared", () => {
  const layout = layoutOf("1,AA,1,B,FI,DE");
  expect(bind("AA,4,U,LT.", "1000", layout).matches(recordFromJson(layout, { AA: 255 }))).toBe(true);
});

test("terms become lists, descriptors and scans", () => {
  expect(bind("(LIST),D,AA,D,AN.", "K00107").terms).toMatchObject([
    { kind: "list", commandId: "LIST" },
    { kind: "descriptor" },
    { kind: "scan", name: "AN" },
  ]);
});

test.each([
  ["ZZ.", "", 61],
  ["GB.", "", 61],
  ["LO,1.", "H", 61],
  ["MF1.", "XX", 61],
  ["AA,O,AB.", "", 61],
  ["AA,S,AB.", "", 61],
  ["AA,N,AA.", "", 61],
  ["AA,S,AA,S,AA.", "", 61],
  ["AA,S,AA.", "K005K001", 61],
  ["AA,LT,S,AA.", "", 61],
  ["AA,4,P.", "", 61],
  ["AAS.", "", 61],
  ["(1,AA,2,AB)/1/AC.", "", 61],
  ["AA.", "K00", 62],
  ["AC.", "abc", 55],
  ["AA", "", 60],
])("%s with %j is response %i", (text, values, response) => {
  expect(() => bind(text, values)).toThrow(expect.objectContaining({ response }));
});

test("a sequential read starts at its value in either direction", () => {
  const range = (text, values, descending) =>
    compileSearchBuffer(staff, text).bindRange(values, defaultSessionEncoding, descending);
  const [low, high] = ["K001 \x01", "K003 \x01"];
  expect(range("AA.", "K001", false)).toMatchObject({ range: { from: low, to: undefined }, startKey: low });
  expect(range("AA.", "K001", true)).toMatchObject({ range: { from: "", to: `${low}\0` }, startKey: low });
  expect(range("AA,LE.", "K001", false)).toMatchObject({
    range: { from: "", to: `${low}\0` },
    startKey: undefined,
  });
  expect(range("AA,S,AA.", "K001K003", true)).toMatchObject({
    range: { from: low, to: `${high}\0` },
    startKey: high,
  });
  expect(range("AA,GT,S,AA.", "K001K003", false).startKey).toBeUndefined();
  expect(range("BA2.", "\x01", false).occurrence).toBe(2);
  for (const text of ["AA,NE.", "AN.", "AA,O,AA.", "AA,D,AA."]) {
    expect(() => range(text, "00000000", false)).toThrow(expect.objectContaining({ response: 61 }));
  }
});

test("subtracting ranges agrees with testing each key", async () => {
  const keys = fc.constantFrom("", ..."abcde");
  const ranges = fc.array(fc.record({ from: keys, to: fc.option(keys, { nil: undefined }) }), {
    maxLength: 4,
  });
  await fc.assert(
    fc.property(ranges, ranges, keys, (kept, removed, key) => {
      expect(inRanges(subtractRanges(kept, removed), key)).toBe(
        inRanges(kept, key) && !inRanges(removed, key),
      );
    }),
    { seed: 1, numRuns: 1000 },
  );
});
