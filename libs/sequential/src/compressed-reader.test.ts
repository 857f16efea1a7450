import { readFileSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "@inverta/encoding";
import { parseFdt } from "@inverta/fdt";
import { defaultCodePage, FileLayout, recordToJson } from "@inverta/record";
import { samplesFolder } from "@inverta/test/support/samples";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { CompressedReader } from "./compressed-reader.ts";

const bytesOf = (hex) => Buffer.from(hex.replaceAll(" ", ""), "hex").toString("latin1");

function open(fdt, platform, form = {}) {
  const layout = new FileLayout({
    fdt: parseFdt(fdt),
    version: 1,
    edition: platform,
    codePage: defaultCodePage(platform),
  });
  const reader = new CompressedReader(layout, { platform, ...form });
  return { reader, json: (values) => recordToJson(layout, values) };
}

const group = "1,GA,PE%2,AA,2,A,NU%2,AB,2,P,NU,MU%1,AC,1,A,FI";
const openGroup = "C000 1000 02000000 0400 0258 0600 C1 01 025D 5A";

test.each([
  ["mainframe", "1,AA,3,P%1,AB,3,P,FI%1,AC,4,U", "027F 00012D 03123F", { AA: 7, AB: -12, AC: 123 }],
  [
    "mainframe",
    "1,AA,2,B,NU%1,AB,2,B,NC%1,AC,2,B,NC%1,AD,2,A",
    "C2 0200",
    { AA: 0, AB: null, AC: 0, AD: "" },
  ],
  ["mainframe", "1,AA,2,A,FI%1,AB,2,A%1,AC,8,W", "C1C2 0240 0500480069", { AA: "AB", AB: "", AC: "Hi" }],
  ["mainframe", "1,AA,2,F%1,AB,2,F%1,AC,4,G", "0280 03FFFE 034110", { AA: 128, AB: -2, AC: 1 }],
  ["mainframe", "1,AA,0,A,LA", `812E ${"E7".repeat(300)}`, { AA: "X".repeat(300) }],
  ["mainframe", "1,AA,1,B,MU,FI", `C0020101 ${"07".repeat(257)}`, { AA: Array(257).fill(7) }],
  ["mainframe", "1,AA,2,A%1,AB,1,A,NU%HY,4,A=HYPER(1,AA)", "02C1", { AA: "A", AB: "" }],
  ["open", "1,AA,4,B%1,AB,4,B,HF%1,AC,2,F", "030201 030102 03FEFF", { AA: 258, AB: 258, AC: -2 }],
  ["open", "1,AA,4,G%1,AB,8,W", "03803F 03C3A9", { AA: 1, AB: "é" }],
])("%s fields %s", (platform, fdt, hex, expected) => {
  const { reader, json } = open(fdt, platform);
  expect(json(reader.fields(bytesOf(hex)))).toEqual(expected);
});

test.each([
  ["mainframe", {}, "000F 00000102 02 02E7 C1 C1 01 025D E9"],
  ["mainframe", { isnBytes: 3 }, "000E 000102 02 02E7 C1 C1 01 025D E9"],
  ["open", {}, `1900 02010000 ${openGroup}`],
])("a whole %s record with a periodic group, %j", (platform, form, hex) => {
  const { reader, json } = open(group, platform, form);
  const bytes = bytesOf(`FF ${hex} FF`);
  const { isn, values, end } = reader.record(bytes, 1);
  expect({ isn, end, ...json(values) }).toEqual({
    isn: 258,
    end: bytes.length - 1,
    GA: [
      { AA: "X", AB: [] },
      { AA: "", AB: [-5] },
    ],
    AC: "Z",
  });
});

test.each([
  ["mainframe", "1,AA,1,A%1,AB,2,P", "02C1 03A12F", "field AB: at offset 2, the number has a bad digit"],
  ["mainframe", "1,AA,8,A", "05C1", "field AA: at offset 0, the data ends inside a value"],
  ["mainframe", "1,AA,8,A", "02C1 02C2", "at offset 2, more follows the last field"],
  ["mainframe", "1,AA,8,A,NU", "C2", "more follows the last field"],
  ["mainframe", "1,AA,8,A", "C1", "has neither NU nor NC"],
  ["mainframe", "1,AA,8,A", "00", "no valid length"],
  ["mainframe", "1,AA,0,A,LB", "03C1C2", "a large object"],
  ["mainframe", group, "04 02E7 C1", "ends after 1 of 4 occurrences"],
  ["open", group, "02 0258", "no periodic group starts here"],
  ["open", group, "C000 0600 FFFFFFFF", "the data ends inside"],
])("%s fields %s as %s are refused", (platform, fdt, hex, reason) => {
  expect(() => open(fdt, platform).reader.fields(bytesOf(hex))).toThrow(reason);
});

test("damage gives an InputError or values that can be shown", async () => {
  const { reader, json } = open(group, "open");
  const whole = bytesOf(openGroup);
  await fc.assert(
    fc.property(fc.nat(whole.length - 1), fc.nat(255), (at, byte) => {
      let values: ReturnType<typeof reader.fields>;
      try {
        values = reader.fields(whole.slice(0, at) + String.fromCharCode(byte) + whole.slice(at + 1));
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
        return;
      }
      expect(Object.keys(json(values))).toEqual(["GA", "AC"]);
    }),
    { seed: 1, numRuns: 500 },
  );
});

test.skipIf(!samplesFolder)("the records of a real backup have their stated values", () => {
  const read = (path, encoding) => readFileSync(join(samplesFolder, path), encoding);
  const { reader, json } = open(read("fdt/map-repository.fdt", "utf8"), "open");
  const bytes = read("data/map-repository.compressed.bin", "latin1");
  const records = [];
  for (let offset = 0; offset < bytes.length; ) {
    const { isn, values, end } = reader.record(bytes, offset);
    // The stated values have no plain groups.
    const { TY, AA, RA, DL, ...rest } = json(values);
    records.push({ ISN: isn, ...TY, ...AA, ...RA, ...DL, ...rest });
    offset = end;
  }
  const stated = read("data/map-repository.decoded.jsonl", "utf8").trim().split("\n");
  // Our JSON gives a field of more than 15 digits as a string.
  const expected = stated
    .map((line) => JSON.parse(line))
    .map(({ AC, ZB, ...rest }) => ({ ...rest, AC: String(AC), ZB: ZB.map(String) }));
  expect(records).toEqual(expected);
  expect([records.length, records.flatMap(({ MA }) => MA).length]).toEqual([9, 223]);
});
