import { codePage, defaultSessionEncoding, sessionEncoding } from "@inverta/encoding";
import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { answer, layoutOf, x } from "../fixtures.ts";
import { compileFormatBuffer, recordFromJson, recordToJson } from "../index.ts";

const seeded = { seed: 1, numRuns: 300 };
const mainframe = sessionEncoding({ architecture: 2, wideCodePage: 4095 });
const encodings = fc.constantFrom(defaultSessionEncoding, mainframe, sessionEncoding({ architecture: 11 }));

function read(layout, AA, text, encoding = defaultSessionEncoding) {
  return answer(() => compileFormatBuffer(layout, text).read(recordFromJson(layout, { AA }), encoding));
}

function write(layout, text, buffer, encoding = defaultSessionEncoding) {
  return answer(() => {
    const record = compileFormatBuffer(layout, text).update(layout.emptyRecord(), buffer, encoding);
    return recordToJson(layout, layout.decompress(layout.compress(record))).AA;
  });
}

test.each([
  [9877, "15,E1", "           9877"],
  [0, "3,E1", "   "],
  [-12, "3,E1", " 12"],
  [0, "3,E2", " 0 "],
  [-12, "4,E2", " 12-"],
  [10203, "9,E3", " 01.02.03"],
  [311224, "8,E4", "31/12/24"],
  [24, "3,E4", "/24"],
  [123456789, "13,E5", " 1.234.567,89"],
  [5, "5,E6", "    5"],
  [100000, "8,E6", "1,000.00"],
  [-7, "6,E7", " 0.07-"],
  [123456, "10,E8", " 1.234,56 "],
  [815, "10,E9", "*****8.15 "],
  [-123456, "11,E10", "**1.234,56-"],
  [999999999999999, "21,E7", "9,999,999,999,999.99 "],
  [1234, "E1", "    1234"],
  [1234, "3,E1", "rsp 55/0"],
  [1000, "5,E7", "rsp 55/0"],
  [1, "16,E1", "rsp 41/0"],
  [1, "0,E1", "rsp 41/0"],
  [1, "5,E11", "rsp 41/0"],
  [1, "5,E16", "rsp 40/9"],
])("%i edited by %s is %j", (value, overrides, expected) => {
  expect(read(layoutOf("1,AA,8,P"), value, `AA,${overrides}.`)).toBe(expected);
});

test("edit masks give the caller's characters, and are for reading numbers", () => {
  expect(read(layoutOf("1,AA,2,F"), -5, "AA,6,E7.", mainframe)).toBe(x("40 F0 4B F0 F5 60"));
  expect(write(layoutOf("1,AA,2,F"), "AA,2,E1.", "12")).toBe("rsp 44/1");
  expect(read(layoutOf("1,AA,2,A"), "1", "AA,2,E1.")).toBe("rsp 41/0");
  expect(read(layoutOf("1,GR 2,AA,2,P"), 1, "GR,E1.")).toBe("rsp 41/0");
});

test.each([
  ["A", "AW", "AW"],
  ["W", "AW", "AW"],
  ["B", "ABFPU", "BFPU"],
  ["F", "ABFPU", "BFPU"],
  ["P", "ABFPU", "BFPU"],
  ["U", "ABFPU", "BFPU"],
  ["G", "ABFGPU", "G"],
])("format %s is read as %s and written from %s", (format, readable, writable) => {
  const layout = layoutOf(`1,AA,4,${format}`);
  const accepted = (use) => [..."ABFGPUW"].filter((other) => use(`AA,4,${other}.`) !== "rsp 41/0").join("");
  expect(accepted((text) => read(layout, undefined, text))).toBe(readable);
  expect(accepted((text) => write(layout, text, "0000"))).toBe(writable);
});

test.each([
  ["8,G", -3, "AA,2,P.", x("003D")],
  ["8,G", 1.5, "AA,2,P.", "rsp 55/0"],
  ["8,G", 1e300, "AA,0,U.", "rsp 55/0"],
  ["8,G", 1e300, "AA,4.", "rsp 55/0"],
  ["1,F", -128, "AA.", x("80")],
  ["2,B,HF", 258, "AA,AA,2,F.", x("0102 0201")],
  ["2,P", 0, "AA,3,A.", "0  "],
  ["2,P", 128, "AA,1,F.", "rsp 55/0"],
  ["0,P", 128, "AA.", x("03 128C")],
  ["0,A,LA", "", "AA,AAL.", x("0300 20 01000000")],
  ["0,A,LA,NB,NU", "a ", "AA,AAL.", x("0400 6120 02000000")],
  ["4,W", "é€", "AA,4.", "rsp 55/1"],
  ["4,W", "€", "AA,1,A.", "rsp 55/0"],
])("%s holding %j is read by %s", (type, value, text, expected) => {
  expect(read(layoutOf(`1,AA,${type}`), value, text)).toBe(expected);
});

test("NV bytes pass unconverted, and wide text is cut between characters", () => {
  expect(read(layoutOf("1,AA,2,A,NV"), "a", "AA.", mainframe)).toBe("a ");
  expect(read(layoutOf("1,AA,4,W", "mainframe"), "é€", "AA.")).toBe(x("C3A9 2020"));
});

describe.each(["open", "mainframe"])("in the %s edition", (edition) => {
  test("an integer survives any field, buffer format and architecture", async () => {
    const types = ["8,B", "8,B,HF", "8,B,FI", "8,F", "8,F,FI", "15,P", "15,P,FI", "29,U", "0,U,NU"];
    const layouts = types.map((type) => layoutOf(`1,AA,${type}`, edition));
    const forms = fc.constantFrom("8,B", "0,B", "8,F", "10,P", "0,P", "19,U", "0,U");
    const values = fc.oneof(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), fc.bigInt(-300n, 300n));
    await fc.assert(
      fc.property(fc.nat(types.length - 1), forms, values, encodings, (index, form, signed, encoding) => {
        const value = String(signed < 0n && `${types[index]}${form}`.includes("B") ? ~signed : signed);
        const buffer = read(layouts[index], value, `AA,${form}.`, encoding);
        expect(String(write(layouts[index], `AA,${form}.`, buffer, encoding))).toBe(value);
      }),
      { ...seeded, numRuns: 1000 },
    );
  });

  test("a float survives any architecture", async () => {
    const layout = layoutOf("1,AA,8,G", edition);
    await fc.assert(
      fc.property(fc.double({ min: 1e-70, max: 1e70, noNaN: true }), encodings, (value, encoding) => {
        expect(write(layout, "AA.", read(layout, -value, "AA.", encoding), encoding)).toBe(-value);
      }),
      seeded,
    );
  });

  test("wide text survives UTF-8 and UTF-16", async () => {
    const layout = layoutOf("1,AA,0,W,LA,NB,NU", edition);
    await fc.assert(
      fc.property(fc.string({ unit: "binary" }), encodings, (text, encoding) => {
        expect(write(layout, "AA.", read(layout, text, "AA.", encoding), encoding)).toBe(text);
      }),
      seeded,
    );
  });
});

const euroPages = Array.from({ length: 10 }, (_, index) => 1140 + index);

test.each([37, 273, 277, 278, 280, 284, 285, 297, 500, 871, 1047, ...euroPages, 437, 819, 850, 923, 1252])(
  "a file in code page %i gives every character to a Unicode caller and takes it back",
  (number) => {
    const layout = layoutOf("1,AA,0,A,LA", "open", number);
    const text = codePage(number).decode(String.fromCharCode(...Array(256).keys()));
    const buffer = read(layout, text, "AA,512,W.", mainframe);
    expect(buffer).toBe(mainframe.wideCodePage.encode(text));
    expect(write(layout, "AA,512,W.", buffer, mainframe)).toBe(text);
  },
);
