import { expect, test } from "vitest";
import { parseFormatBuffer, parseOpenBuffer, parseSearchBuffer } from "./index.ts";

const failure = (details) => expect.objectContaining(details);

test.each([
  ["L21.", { name: "L2", index: { from: 1, to: 1 } }],
  [" AA , 8 , U . ignored", { name: "AA", length: 8, format: "U" }],
  ["CB1-2(1-N).", { index: { from: 1, to: 2 }, innerIndex: { from: 1, to: "N" } }],
  ["CB1-2C,2.", { aspect: "count", length: 2 }],
  ["MFN.", { index: { from: "N", to: "N" } }],
  ["AAS.", { aspect: "null" }],
  ["AAD.", { aspect: "daylight" }],
  ["LOL2(5),4,B.", { aspect: "length", innerIndex: { from: 5, to: 5 } }],
  ["LO,*,W.", { bare: true, format: "W" }],
  ["LO2(*,10,10).", { segment: { start: "*", length: 10, replacedLength: 10 } }],
  ["AC,8,E7.", { editMask: 7 }],
  ["AA,14,U,E(DATETIME).", { dateTimeMask: "DATETIME" }],
  ["AA-AZ.", { kind: "series", lastName: "AZ" }],
  ["'a,b.'.", { kind: "text", text: "a,b." }],
])("the format element %s", (text, element) => {
  expect(parseFormatBuffer(text).lists[0].elements).toMatchObject([element]);
});

test("blanks and names are not taken for overrides", () => {
  const { elements } = parseFormatBuffer("AA,2X,AB,A1,UA.").lists[0];
  expect(elements.map((element) => element.name ?? element.count)).toEqual(["AA", 2, "AB", "A1", "UA"]);
});

test("empty, compressed and conditional formats", () => {
  expect(parseFormatBuffer(".")).toEqual({ compressed: false, lists: [] });
  expect(parseFormatBuffer("C.").compressed).toBe(true);
  expect(parseFormatBuffer("(AC>0) AA,AC,(AB='X','Y') AB.").lists).toMatchObject([
    { condition: { name: "AC", comparator: "GT" }, elements: [{}, {}] },
    { condition: { values: [{ text: "X" }, { text: "Y" }] }, elements: [{ name: "AB" }] },
  ]);
});

test.each([
  ["AA", 1, 2],
  ["", 1, 0],
  ["AA,1B.", 2, 3],
  ["E1.", 2, 0],
  ["AA,'x.", 3, 3],
  ["''.", 4, 0],
  ["AA DB.", 5, 3],
  ["AA,8,E16.", 9, 4],
])("the format buffer %j is 40/%i at %i", (text, subcode, offset) => {
  expect(() => parseFormatBuffer(text)).toThrow(failure({ response: 40, subcode, offset, buffer: "F" }));
});

test("search terms keep their connectors, indexes and comparators", () => {
  expect(parseSearchBuffer("BA2,3,U,GT,S,BA2,D,ANS,R,(C1),Y,(\0).\x01),O,GE,LE.").terms).toMatchObject([
    { name: "BA", occurrence: 2, length: 3, format: "U", comparator: "GT", connector: undefined },
    { connector: "S", comparator: undefined },
    { connector: "D", aspect: "null" },
    { connector: "R", commandId: "C1  " },
    { commandId: "\0).\x01" },
    { name: "GE", comparator: "LE" },
  ]);
  expect(parseSearchBuffer("(1,AA,2,AB)/1/AC,D,/2/AE.")).toMatchObject({
    couplings: [{ file: 1, field: "AA", otherFile: 2, otherField: "AB" }],
    terms: [{ file: 1 }, { file: 2 }],
  });
});

test.each(["AA", ".", "AA,AB.", "AA,D.", "AA,X,AB.", "(TOOLONG)."])("the search buffer %j is 60", (text) => {
  expect(() => parseSearchBuffer(text)).toThrow(failure({ response: 60, buffer: "S" }));
});

test("OP's record buffer gives files, zone and encoding", () => {
  for (const text of ["", ".", "  "]) expect(parseOpenBuffer(text)).toEqual({ accessLists: [] });
  expect(
    parseOpenBuffer("UPD=8,9,ACC,TZ='Europe/Paris',WCHARSET='UTF-8',ACODE=273,WCODE=4095,ARC=2."),
  ).toEqual({
    accessLists: [
      { usage: "UPD", files: [8, 9] },
      { usage: "ACC", files: [] },
    ],
    timeZone: "Europe/Paris",
    wideCharset: "UTF-8",
    codePage: 273,
    wideCodePage: 4095,
    architecture: 2,
  });
});

test.each(["UPD", "UPD=.", "UPD=0.", "READ.", "ARC=4.", "ACODE=932.", "ARC=1,ARC=2."])(
  "OP's record buffer %j is 50",
  (text) => {
    expect(() => parseOpenBuffer(text)).toThrow(failure({ response: 50, buffer: "R" }));
  },
);

test("an unknown time zone is 50/31", () => {
  expect(() => parseOpenBuffer("TZ='Mars/Olympus'.")).toThrow(failure({ response: 50, subcode: 31 }));
});
