import { readFileSync } from "node:fs";
import { join } from "node:path";
import { defaultSessionEncoding } from "@inverta/encoding";
import { parseFdt } from "@inverta/fdt";
import { samplesFolder } from "@inverta/test/support/samples";
import { describe, expect, test } from "vitest";
import { layoutOf } from "../fixtures.ts";
import { compileFormatBuffer, defaultCodePage, FileLayout, parseRecordLine, recordToJson } from "../index.ts";

const layout = layoutOf(
  `1,GR 2,AA,4,A 2,FX,2,A,FI 1,PG,PE 2,PM,2,P,MU 1,NC,2,U,NC 1,BP,9,P 1,BF,8,F 1,B6,6,B 1,G4,4,G 1,WW,4,W SS=AA(1,2)`,
);
const roundTrip = (text) => recordToJson(layout, parseRecordLine(layout, text, 7).record);

test("missing keys are empty, and long definitions give strings", () => {
  expect(roundTrip("{}")).toEqual({
    GR: { AA: "", FX: "" },
    PG: [],
    NC: null,
    BP: "0",
    BF: "0",
    B6: 0,
    G4: 0,
    WW: "",
  });
});

test("members may stand flat, numbers may be strings, and derived names are ignored", () => {
  expect(roundTrip('{"AA":"longer  ","NC":"-07","SS":1,"G4":0.1,"WW":"日本"}')).toMatchObject({
    GR: { AA: "longer" },
    NC: -7,
    G4: 0.1,
    WW: "日本",
  });
});

test("a number of 16 digits stays exact wherever it stands in the line", () => {
  for (let blanks = 0; blanks <= 16; blanks++)
    expect(roundTrip(`{${" ".repeat(blanks)}"NC":9007199254740993}`)).toMatchObject({
      NC: "9007199254740993",
    });
});

test("numbers over 15 digits stay exact", () => {
  expect(
    roundTrip(
      '{"BP":12345678901234567,"BF":-9223372036854775808,"NC":9007199254740993,"AA":"1234567890123456"}',
    ),
  ).toMatchObject({
    BP: "12345678901234567",
    BF: "-9223372036854775808",
    NC: "9007199254740993",
    GR: { AA: "1234567890123456" },
  });
});

test("separate accents are composed for a code page, and kept in wide text", () => {
  expect(roundTrip('{"AA":"e\\u0301","WW":"e\\u0301"}')).toMatchObject({
    GR: { AA: "\u00e9" },
    WW: "e\u0301",
  });
});

test("the ISN is optional", () => {
  expect(['{"ISN":4294967294}', "{}"].map((text) => parseRecordLine(layout, text, 1).isn)).toEqual([
    4294967294,
    undefined,
  ]);
});

test.each([
  ['{"ZZ":1}', ", field ZZ: the file has no such field"],
  ['{"__proto__":1}', ", field __proto__: the file has no"],
  ['{"GR":{"AA":1}}', ", field GR.AA: expected a string, found a number"],
  ['{"AA":12345678901234567}', ", field AA: expected a string"],
  ['{"PG":[{},{"PM":[1.5]}]}', ", field PG[2].PM[1]: expected a whole number"],
  ['{"PG":{}}', ", field PG: expected an array"],
  ['{"PM":[1]}', ", field PM: the field belongs in an occurrence of PG"],
  ['{"GR":{"NC":1}}', ", field GR.NC: the field is not a member"],
  ['{"AA":"a","GR":{"AA":"b"}}', ", field GR.AA: the field is given twice"],
  ['{"AA":null}', ", field AA: only an NC field"],
  ['{"FX":"abc"}', ", field FX: the text has 3 bytes"],
  [`{"AA":"${"a".repeat(254)}"}`, ", field AA: the text has 254 bytes"],
  ['{"AA":"€"}', ', field AA: the character "€"'],
  ['{"B6":-1}', ", field B6: format B cannot hold"],
  ['{"BF":9223372036854775808}', ", field BF: the number does not fit"],
  ['{"BP":1e20}', ", field BP: the number is not exact"],
  ['{"NC":1.0000000000000001}', ", field NC: expected a whole"],
  ['{"G4":1e39}', ", field G4: the number does not fit"],
  ['{"ISN":0}', ", field ISN: "],
  ['{"ISN":4294967295}', ", field ISN: "],
  ["[]", ": expected an object"],
  ['{"AA":"a",}', ": the line is not valid JSON at column 11"],
])("%s is refused", (text, message) => {
  expect(() => parseRecordLine(layout, text, 7)).toThrow(`line 7${message}`);
});

test("an NN field needs a value", () => {
  expect(() => parseRecordLine(layoutOf("1,AA,1,A,NC,NN"), "{}", 2)).toThrow(
    "line 2, field AA: the field is NN",
  );
});

describe.skipIf(!samplesFolder).each(["open", "mainframe"])(
  "the sample employees in the %s edition",
  (edition) => {
    const sample = (path) => readFileSync(join(samplesFolder, path), "utf8");
    const lines = (path) => sample(path).trimEnd().split("\n");
    const employees = () =>
      new FileLayout({
        fdt: parseFdt(sample("fdt/employees.fdt")),
        version: 1,
        edition,
        codePage: defaultCodePage(edition),
      });

    test("survive JSON, image and JSON again", () => {
      const file = employees();
      const input = lines("data/employees.jsonl");
      const output = input.map((text, index) => {
        const { isn, record } = parseRecordLine(file, text, index + 1);
        return JSON.stringify({ ISN: isn, ...recordToJson(file, file.decompress(file.compress(record))) });
      });
      expect(output).toHaveLength(1107);
      expect(output.map((text) => JSON.parse(text))).toEqual(input.map((text) => JSON.parse(text)));
    });

    test("give the derived values that Adabas gave", () => {
      const file = employees();
      // On a mainframe H1 is binary, which a little-endian caller gets reversed.
      const encoding = { ...defaultSessionEncoding, littleEndian: edition === "open" };
      const format = compileFormatBuffer(file, "H1,S1,S2.");
      for (const text of lines("data/employees-derived.jsonl")) {
        const { H1, S1, S2 } = JSON.parse(text);
        expect(format.read(parseRecordLine(file, text, 1).record, encoding)).toBe(
          H1 + S1.padEnd(4) + S2.padEnd(26),
        );
      }
    });
  },
);
