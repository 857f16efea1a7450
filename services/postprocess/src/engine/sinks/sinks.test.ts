import { moveToChunks } from "@inverta/record";
import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { fileOf, rowsOf, write, writeRows } from "./fixtures.ts";

async function stored(format, definitions, records) {
  const { text, files, warnings } = await write(format, fileOf(definitions), records);
  return { data: text, layout: String(files["11.layout"]), warnings };
}

/** Cuts the rows by bytes, as a loader would, knowing only the layout file. */
function readFixed({ data, layout }) {
  const columns = layout
    .trim()
    .split("\n")
    .slice(1)
    .map((line) => line.split(/ +/));
  return data
    .split("\n")
    .slice(0, -1)
    .map((line) => {
      let rest = Buffer.from(line);
      const row = {};
      for (const [name, start, length] of columns) {
        row[name] = Buffer.from(line).toString("utf8", start - 1, start - 1 + Number(length));
        expect(rest.length).toBeGreaterThanOrEqual(Number(length));
        rest = rest.subarray(Number(length));
      }
      expect(rest.length).toBe(0);
      return row;
    });
}

const bodiesOf = ({ data }) =>
  data
    .split("\n")
    .slice(0, -1)
    .map((line) => line.slice(57));
const repeating = "1,MF,2,A,MU 1,GA,PE 2,GB,1,U 2,GC,1,U,MU";
const repeated = [{ MF: ["A", "B"], GA: [{ GB: 1, GC: [2] }] }, { GA: [{ GB: 3 }, { GB: 4, GC: [5, 6] }] }];

describe("fixed-length rows", () => {
  test("have the 57-byte header, then each format at its standard width", async () => {
    const definitions = "1,AA,4,A 1,AB,3,P 1,AC,2,U 1,AD,2,F 1,AE,2,B 1,AF,4,G";
    const outputs = await stored("fixed", definitions, [
      { AA: "AB", AB: 12, AC: 3, AD: 4, AE: 255, AF: -0.1 },
    ]);
    const header = [
      "00001",
      "00011",
      "0000000001",
      "0000000001",
      "S",
      "20250203040506",
      "PAYROLL ",
      " ",
      "   ",
    ];
    expect(header.join("")).toHaveLength(57);
    expect(outputs.data).toBe(
      [...header, "AB  ", "00012", "03", "00004", "00FF", "          -1E-1", "\n"].join(""),
    );
    expect(outputs.warnings).toEqual([]);
  });

  test("have the sequence, flag, back-out mark and a user of any length in the header", async () => {
    const file = fileOf("1,AA,1,A");
    const rows = rowsOf(file, [{ flag: "B", isn: 9 }]).map((row) => ({
      ...row,
      sequence: 3,
      backout: true,
      user: "JÜRGEN\0",
    }));
    const { text, warnings } = await writeRows("fixed", [file], rows);
    expect(text).toBe("000010001100000000090000000003B20250203040506JÜRGEN\\u0000Y    \n");
    expect(warnings).toEqual(["USER is widened from 8 to 13 bytes"]);
    await expect(writeRows("fixed", [file], rows, { frozen: true })).rejects.toThrow(
      "ISN 9, field USER: the ID needs 13 bytes",
    );
  });

  test("pad MU fields and periodic groups to the largest count found", async () => {
    expect(bodiesOf(await stored("fixed", repeating, repeated))).toEqual(["A B 120000", "    300456"]);
  });

  test("grow for what does not fit, and say so", async () => {
    const outputs = await stored("fixed", "1,AA,2,A 1,AB,2,U 1,AC,0,A,LB,NB,NU", [
      { AA: "ÄÖ", AB: -5, AC: "a\n\\ " },
      { AA: "abc", AB: 123, AC: "\\" },
    ]);
    expect(bodiesOf(outputs)).toEqual(["ÄÖ-005a\\u000a\\u005c\\u0020", `abc +123${"\\u005c".padEnd(19)}`]);
    expect(outputs.warnings).toEqual([
      "AA is widened from 2 to 4 bytes",
      "AB holds negative values, so it starts with a sign",
      "AB is widened from 2 to 3 digits",
      expect.stringContaining("AC holds control characters"),
    ]);
  });

  test("tell null from empty", async () => {
    const outputs = await stored("fixed", "1,AA,2,A,NC 1,AB,2,U,NC", [
      { AA: null, AB: null },
      { AA: "", AB: 0 },
    ]);
    expect(bodiesOf(outputs)).toEqual(["Y    ", "N  00"]);
    expect(outputs.layout).toMatch(/^AA_NULL +58 +1 text$/m);
  });

  test("give back any text and number through the layout file", async () => {
    const unit = fc.constantFrom(..."a \\u0\n\r\t\0é€😀\u2028\u0085");
    const record = fc.record({
      AA: fc.string({ unit }),
      AB: fc.bigInt({ min: 1n - 10n ** 29n, max: 10n ** 29n - 1n }).map(String),
      AC: fc.double({ noNaN: true, noDefaultInfinity: true }).map((float) => float + 0),
    });
    const property = fc.asyncProperty(fc.array(record, { maxLength: 4 }), async (records) => {
      const outputs = await stored("fixed", "1,AA,0,W,LB,NB,NU 1,AB,3,P 1,AC,8,G", records);
      const decode = (text) =>
        outputs.layout.includes("escaped-text")
          ? text.replace(/\\u(.{4})/g, (_, code) => String.fromCharCode(Number.parseInt(code, 16)))
          : text;
      const found = readFixed(outputs).map(({ AA, AB, AC }) => ({
        AA: decode(AA.replace(/ +$/, "")),
        AB: String(BigInt(AB)),
        AC: Number(AC),
      }));
      expect(found).toEqual(records);
    });
    await fc.assert(property, { seed: 57, numRuns: 100 });
  });
});

describe("CSV", () => {
  test("has a column for each value, and leaves absent ones empty", async () => {
    expect((await stored("csv", repeating, repeated)).data.split("\r\n")).toEqual([
      "flag,file,isn,MF_1,MF_2,GB_1,GC_1_1,GC_1_2,GB_2,GC_2_1,GC_2_2",
      "S,11,1,A,B,1,2,,,,",
      "S,11,2,,,3,,,4,5,6",
      "",
    ]);
  });

  test("keeps exact values, and tells null from empty", async () => {
    const { data } = await stored("csv", "1,AA,9,W,NC 1,AB,29,U", [
      { AA: 'a,"b"\r\n€', AB: "-12345678901234567890123456789" },
      { AA: "" },
      { AA: null },
      { AA: " =1" },
    ]);
    expect(data).toBe(
      'flag,file,isn,AA,AB\r\nS,11,1,"a,""b""\r\n€",-12345678901234567890123456789\r\n' +
        'S,11,2,"",0\r\nS,11,3,,0\r\nS,11,4," =1",0\r\n',
    );
  });

  test("has the fields of every FDT version met", async () => {
    const [old, current] = [
      fileOf("1,AA,2,A 1,AB,2,A 1,AC,1,A"),
      fileOf("1,AC,2,U 1,AA,4,A", [], { version: 2 }),
    ];
    const rows = [
      ...rowsOf(old, [{ AA: "a", AB: "b", AC: "x" }]),
      ...rowsOf(current, [{ isn: 2, AA: "c", AC: 7 }]),
    ];
    expect((await writeRows("csv", [old, current], rows)).text).toBe(
      "flag,file,isn,AC,AA,AB,AC_V1\r\nS,11,1,,a,b,x\r\nS,11,2,7,c,,\r\n",
    );
  });

  test("refuses counts that would need too many columns", async () => {
    const records = [{ GA: Array(400).fill({ GB: 1 }) }, { GA: [{ GC: Array(400).fill(1) }] }];
    await expect(stored("csv", repeating, records)).rejects.toThrow("field GA: the occurrences need more");
  });
});

test("a JSON row keeps every occurrence", async () => {
  expect((await stored("jsonl", repeating, repeated.slice(0, 1))).data).toBe(
    '{"flag":"S","file":11,"isn":1,"record":{"ISN":1,"MF":["A","B"],"GA":[{"GB":1,"GC":[2]}]}}\n',
  );
});

test.each(["fixed", "csv"])("%s writes a long LB value as its reference, and warns", async (format) => {
  const file = fileOf("1,AA,0,A,LB,NU");
  const rows = rowsOf(file, [{ AA: "x".repeat(20_000) }]).map((row) => ({
    ...row,
    record: moveToChunks(file.layout.chunkedFields, row.record, []),
  }));
  const { text, warnings } = await writeRows(format, [file], rows);
  expect(text.replaceAll('""', '"')).toMatch(/\{"largeObject":\{"id":"\w{32}","chunks":1,"bytes":20000\}\}/);
  expect(warnings).toEqual(["AA has long values that are written as references, first in ISN 1"]);
});
