import { fromJsonString } from "@bufbuild/protobuf";
import { DateStyle, GeneratedKind, LayoutOptionsSchema, LineEnd } from "@inverta/api/postprocess/v1/layout";
import { codePage } from "@inverta/encoding";
import { describe, expect, test } from "vitest";
import { fileOf, ledger, write } from "../sinks/fixtures.ts";
import { numberMask } from "./masks.ts";

const body = ({ text }) =>
  text
    .split("\n")
    .slice(0, -1)
    .map((line) => line.slice(57));
const csvLines = ({ text }) => text.split("\r\n").slice(0, -1);
const records = ({ text }) =>
  text
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line).record);

const entry = {
  SELECT: "a",
  AMOUNT: "-12.50",
  DATE: "2024-02-29",
  TIME: "2024-02-29T23:30:00.5",
  OPEN: true,
};
const named = ["SELECT", "AMOUNT", "DATE", "TIME", "OPEN"];
const income = [{ FLAG: "EUR", "BONUS#": ["1.00", "2.00", "3.00"] }, { FLAG: "USD" }];

describe("with a DDM", () => {
  test("fixed-length rows and CSV have long names, decimals, dates and logical values", async () => {
    const fixed = await write("fixed", ledger(), [entry, {}], { fields: named });
    expect(body(fixed)).toEqual([
      "a           -0000012.502024-02-292024-02-29 23:30:00.5T",
      "            +0000000.00                               F",
    ]);
    expect(String(fixed.files["11.layout"])).toMatch(
      /^AMOUNT +70 +11 signed-decimal 2\nDATE +81 +10 date\nTIME_AD +91 /m,
    );
    expect(csvLines(await write("csv", ledger(), [entry, {}], { fields: named }))).toEqual([
      "flag,file,isn,SELECT,AMOUNT,DATE,TIME,OPEN",
      "S,11,1,a,-12.50,2024-02-29,2024-02-29 23:30:00.5,true",
      'S,11,2,"",0.00,,,false',
    ]);
  });

  test.each([
    [{ shortNames: true }, "S,11,1,-1250,739309,638763822005"],
    [{ dates: DateStyle.COMPACT }, "S,11,1,-12.50,20240229,202402292330005"],
    [{ dates: DateStyle.STORED }, "S,11,1,-12.50,739309,638763822005"],
    [{ timeDifferentialMinutes: 90 }, "S,11,1,-12.50,2024-02-29,2024-03-01 01:00:00.5"],
    [
      { fieldOptions: { date: { mask: "DD.MM.YY" }, AD: { mask: "HH:II" }, AMOUNT: { mask: "Z.ZZ9,99-" } } },
      'S,11,1,"12,50-",29.02.24,23:30',
    ],
  ])("%j gives %s", async (options, line) => {
    const written = await write("csv", ledger(), [entry], { fields: ["AB", "AC", "AD"], ...options });
    expect(csvLines(written)[1]).toBe(line);
  });

  test("the time differential moves the header's time, and makes an instant local", async () => {
    const file = fileOf("1,AA,8,P,DT=E(UNIXTIME)", ["- 1 AA SEEN P 15"]);
    const seen = [{ SEEN: "2024-01-01T02:00:00Z" }];
    expect(body(await write("fixed", file, seen))).toEqual(["2024-01-01 02:00:00Z"]);
    const options = { timeDifferentialMinutes: -300 };
    expect((await write("fixed", file, seen, options)).text.slice(31)).toBe(
      "20250202230506PAYROLL     2023-12-31 21:00:00\n",
    );
    expect(records(await write("jsonl", file, seen, options))).toEqual([
      { ISN: 1, SEEN: "2023-12-31T21:00:00" },
    ]);
  });

  test("a field with a number that is no date is written as stored, with a warning", async () => {
    const written = await write("csv", ledger(), [entry, { DATE: "invalid:7" }], { fields: ["DATE"] });
    expect(csvLines(written).slice(1)).toEqual(["S,11,1,739309", "S,11,2,7"]);
    expect(written.warnings).toEqual(["DATE is written as stored, since ISN 2 holds no date there"]);
  });
});

describe("limits and counts", () => {
  const options = {
    fields: ["INCOME"],
    counts: true,
    fieldOptions: { INCOME: { occurrences: 1 }, AH: { occurrences: 2 } },
  };

  test.each([
    ["fixed", body, ["00002EUR0000300001.0000002.00"]],
    [
      "csv",
      csvLines,
      ["flag,file,isn,C*INCOME,FLAG_1,C*BONUS#_1,BONUS#_1_1,BONUS#_1_2", "S,11,1,2,EUR,3,1.00,2.00"],
    ],
    [
      "jsonl",
      records,
      [{ ISN: 1, "C*INCOME": 2, INCOME: [{ FLAG: "EUR", "C*BONUS#": 3, "BONUS#": ["1.00", "2.00"] }] }],
    ],
  ])("%s keeps the true counts, and reports what it cuts off", async (format, read, expected) => {
    const written = await write(format, ledger(), [{ INCOME: income }], options);
    expect(read(written)).toEqual(expected);
    expect(written.exceptions).toEqual([
      { file: 11, isn: 1, field: "INCOME", found: 2, kept: 1 },
      { file: 11, isn: 1, field: "BONUS#(1)", found: 3, kept: 2 },
    ]);
  });

  test("omitting a member keeps the rest of its group", async () => {
    const written = await write("jsonl", ledger(), [{ INCOME: income }], {
      fields: ["AF"],
      omit: ["bonus#"],
    });
    expect(records(written)).toEqual([{ ISN: 1, INCOME: [{ FLAG: "EUR" }, { FLAG: "USD" }] }]);
  });
});

describe("a frozen layout", () => {
  const first = [{ ...entry, INCOME: income, NOTE: "a\nb", DATE: "invalid:7" }];

  test.each(["fixed", "csv", "jsonl", "parquet"])(
    "gives the first run's %s again, with no survey",
    async (format) => {
      const surveyed = await write(format, ledger(), first, { generate: [GeneratedKind.OPTIONS] });
      const options = fromJsonString(LayoutOptionsSchema, String(surveyed.files["11.layout.json"]));
      const again = await write(format, ledger(), first, options);
      expect(again.files).toEqual(surveyed.files);
      expect(again.surveys).toBe(0);
      const other = await write(format, ledger(), [{}], options);
      expect(other.files["11.layout"]).toEqual(surveyed.files["11.layout"]);
    },
  );

  test.each([
    [{ AMOUNT: "-0.01" }, "field AMOUNT: the number is negative"],
    [{ AMOUNT: "12345678.00" }, "field AMOUNT: the value needs 10 digits, and the layout has 9"],
    [{ SELECT: "ääääääa" }, "field SELECT: the value needs 13 bytes, and the layout has 12"],
    [{ SELECT: "a\nb" }, "field SELECT: the text has a control character"],
    [{ AN: 65536 }, "field AN: the value needs 3 bytes"],
    [{ DATE: "invalid:7" }, "field DATE: the number is no date"],
    [{ OPEN: 2 }, "field OPEN: the value is neither true nor false"],
  ])("refuses %j", async (record, message) => {
    await expect(write("fixed", ledger(), [{}, record], { frozen: true, occurrences: 1 })).rejects.toThrow(
      `file 11, ISN 2, ${message}`,
    );
  });
});

describe("the bytes of a row", () => {
  test("follow the options for zeros, signs, delimiter and line end", async () => {
    const options = {
      fields: ["AB", "AM"],
      suppressZeros: true,
      signs: true,
      delimiter: "|",
      lineEnd: LineEnd.CRLF,
    };
    expect((await write("fixed", ledger(), [entry], options)).text).toBe(
      "00001|00011|0000000001|0000000001|S|20250203040506|PAYROLL | |   |     -12.50|     0\r\n",
    );
  });

  test.each(["fixed", "csv"])(
    "of %s are in the code page asked for, which must have every character",
    async (format) => {
      const options = { fields: ["AA", "AB", "AI"] };
      const plain = await write(format, ledger(), [entry], options);
      const ebcdic = await write(format, ledger(), [entry], { ...options, codePage: 37 });
      expect(codePage(37).decode(ebcdic.data.toString("latin1"))).toBe(plain.text);
      await expect(write(format, ledger(), [{ NOTE: "€" }], { ...options, codePage: 819 })).rejects.toThrow(
        "ISN 1, field NOTE: the character",
      );
    },
  );

  test("are Adabas's own without format conversion", async () => {
    const file = fileOf("1,AA,3,A 1,AB,3,P 1,AC,2,U 1,AD,2,F 1,AE,2,B 1,AF,4,G 1,AG,1,P,NC", [], {
      mainframe: true,
    });
    const { data } = await write(
      "fixed",
      file,
      [{ AA: "A1", AB: 123, AC: -7, AD: -2, AE: 255, AF: 1, AG: null }],
      { native: true },
    );
    expect(data.toString("hex", 0, 5)).toBe("f0f0f0f0f1");
    expect(data.toString("hex", 57)).toBe(
      ["c1f140", "00123f", "f0d7", "fffe", "00ff", "41100000", "e80f"].join(""),
    );
  });
});

test("spreadsheet-safe CSV lets no cell start a formula, and leaves numbers alone", async () => {
  const file = fileOf("1,AA,9,W 1,AB,2,U", ["- 1 AA @NAME U 9", "- 1 AB SUM N 2"]);
  const texts = ["=1+1", "+1", "-1", "@A", "\t1", " =1", "＝1", "a=1"];
  const written = await write(
    "csv",
    file,
    texts.map((text) => ({ "@NAME": text, SUM: -5 })),
    { spreadsheetSafe: true },
  );
  expect(csvLines(written).map((line) => line.split(",").slice(3).join(" "))).toEqual([
    "'@NAME SUM",
    ...["'=1+1", "'+1", "'-1", "'@A", `"'\t1"`, "' =1", "'＝1", "a=1"].map((cell) => `${cell} -5`),
  ]);
});

test.each([
  ["ZZZ,ZZ9.99-", 2, "-123456", "  1,234.56-"],
  ["+Z(4)9", 0, "7", "+    7"],
  ["**,**9.99", 2, "5", "*****0.05"],
  ["ZZZ.ZZ", 2, "5", "   .05"],
  ["9999-99-99", 0, "20240229", "2024-02-29"],
])("the mask %s with %i decimals shows %s as %j", (mask, decimals, units, shown) => {
  expect(numberMask(mask, decimals).apply(units)).toBe(shown);
});

test.each([
  ["fixed", { fields: ["NOPE"] }, 'name "NOPE", which is no field'],
  ["fixed", { fields: ["AA"], omit: ["SELECT"] }, "leave no field"],
  ["fixed", { frozen: true }, "needs a limit"],
  ["fixed", { fieldOptions: { AA: { occurrences: 2 } } }, "field SELECT: only an MU field"],
  ["fixed", { fieldOptions: { AA: { sign: true } } }, "only formats P, U and F"],
  ["fixed", { fieldOptions: { AB: { mask: "ZZ9.9" } } }, "the field's 2 decimal places"],
  ["fixed", { fieldOptions: { AB: { mask: "ZZ9.99" } } }, "ISN 1, field AMOUNT: the number is negative"],
  ["fixed", { fieldOptions: { AB: { mask: "9.99-" } } }, "more than its mask's 3 digits"],
  ["fixed", { fieldOptions: { AC: { mask: "HH" } } }, "may have only punctuation and YYYY"],
  ["fixed", { fieldOptions: { AD: { mask: "HH:MM" } } }, "the minutes are II"],
  ["fixed", { table: "x; drop table y" }, "the name of the table"],
  ["fixed", { occurrences: 65_534 }, "more than 100000 columns"],
  ["csv", { native: true }, "need the fixed format"],
  ["csv", { delimiter: "'" }, "the delimiter is a tab or"],
  ["csv", { generate: [GeneratedKind.COBOL] }, "the format must be fixed"],
  [
    "csv",
    { spreadsheetSafe: true, generate: [GeneratedKind.POSTGRESQL] },
    "neither native nor spreadsheet-safe",
  ],
  ["jsonl", { codePage: 37 }, "always in UTF-8"],
])("%s with %j is refused", async (format, options, message) => {
  await expect(write(format, ledger(), [entry], options)).rejects.toThrow(message);
});
