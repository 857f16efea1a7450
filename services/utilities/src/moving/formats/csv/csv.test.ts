import { readFileSync } from "node:fs";
import { join } from "node:path";
import { DataFormat, Names } from "@inverta/api/utilities/v1/data_form";
import { formatFdt, parseDdm, seedFdt } from "@inverta/fdt";
import { samplesFolder } from "@inverta/test/support";
import { describe, expect, test } from "vitest";
import { compressed, definitionOf, read, written } from "../fixtures.ts";

function ofDdm(ddm) {
  return definitionOf(formatFdt(seedFdt(parseDdm(ddm)).fdt), { ddm });
}

const ddmOf = (...entries) =>
  [
    "DB: 001 FILE: 001  - PARTS                            DEFAULT SEQUENCE:",
    "T L DB Name                              F Leng  S D Remark",
    "- - -- --------------------------------- - ----  - - ------",
    ...entries.map(([short, long, format]) => `  1 ${short} ${long.padEnd(33)} ${format}`),
  ].join("\n");

const parts = ofDdm(
  ddmOf(["AA", "PART-NAME", "A   20"], ["AB", "PRICE", "P  7.3"], ["AC", "MADE", "D    6"]),
);
const csv = (form = {}) => ({ format: DataFormat.CSV, ...form });
const expected = [
  { "PART-NAME": "Größe; 1", PRICE: "1234.500", MADE: "2024-02-01" },
  { "PART-NAME": 'a "b"', PRICE: "-2.125", MADE: "" },
];
const body = 'Größe; 1,1234.5,2024-02-01\n"a ""b""",-2.125,\n';
const clean = `PART-NAME,PRICE,MADE\n${body}`;

describe("CSV as people save it", () => {
  test.each([
    ["clean", clean],
    ["with CR LF and no last line end", clean.trimEnd().replaceAll("\n", "\r\n")],
    ["with CR alone", clean.replaceAll("\n", "\r")],
    ["with tabs", clean.replaceAll(",", "\t")],
    ["with a byte-order mark", `\ufeff${clean}`],
    ["in UTF-16", Buffer.from(`\ufeff${clean}`, "utf16le")],
    ["in UTF-16, high-order first, without a mark", Buffer.from(clean, "utf16le").swap16()],
    ["in Windows-1252", Buffer.from(clean, "latin1")],
    ["under a title", `Parts, by price\nPRICE\n,,\n${clean}`],
    ["with empty rows and columns", `\n,PART-NAME,PRICE,MADE,\n,,,,\n,${body.replaceAll("\n", ",\n\n,")}`],
    ["with headings in another case", `part name, Price ,made\n${body}`],
    ["with blanks after the commas", clean.replaceAll(",", ", ")],
    ["with its header twice", clean.replace('\n"a', '\nPART-NAME,PRICE,MADE\n"a')],
    [
      "with semicolons and decimal commas",
      'sep=;\nPART-NAME;PRICE;MADE\n"Größe; 1";1.234,5;1.2.2024\n"a ""b""";2,125-;\n',
    ],
    ["with short names", 'aa,ab,ac\nGröße; 1,1234500,739281\n"a ""b""",-2125,0'],
    ["with short names for long ones", `AA,AB,AC\n${body}`, { names: Names.LONG }],
    ["without a header", body, { fields: ["part-name", "price", "made"] }],
    ["with a header and the same list", clean, { fields: ["part-name", "price", "made"] }],
    [
      "with a header of its own",
      `Teil,Preis,Tag\n${body}`,
      { fields: ["PART-NAME", "PRICE", "MADE"], skipLines: 1 },
    ],
    ["with exponents", clean.replace("1234.5", "1.2345E+03").replace("-2.125", "-21.25e-1")],
    ["with dates by month", clean.replace("2024-02-01", "2/1/2024"), { dateOrder: "mdy" }],
  ])("%s", async (_, input, form = {}) => {
    for (const pieceBytes of [1, 4096])
      expect(await read(parts, input, csv(form), { pieceBytes })).toEqual(expected);
  });

  test.each([
    ["PRICE;MADE\n1.234;", "line 2, field PRICE: the point may mark decimals or thousands"],
    ['PRICE\n"1,234"', "line 2, field PRICE: the comma may mark decimals or thousands"],
    ["PRICE\n1.23457E+06", "may have lost digits"],
    ["MADE\n01/02/2024", "line 2, field MADE: the date may begin with the day or the month"],
    ["MADE\n45000", "expected ISO 8601"],
    ["AB\n12.5", "call it PRICE, or give --names long"],
    [body, "If the input has no header, list its columns with --fields"],
    ["x,AB,y\nz,1,w", /^no row names only the file's fields/],
    ["PRICE,COLOUR\n1,red", 'line 1: the file has no field "COLOUR"'],
    ["PRICE,AB\n1,1", "columns 1 and 2 are for the same field"],
    ["x,1\nPART-NAME,PRICE\ny,2", "line 1: the row may be a record, but stands above the header"],
    ["PART-NAME,PRICE\nx,1,5\ny", /^line 2: expected 2 cells, found 3.*\nline 3: expected 2 cells, found 1/],
    ['PART-NAME\n"two\nlines"\n"open\nx', "line 4: a quote in this row is never closed"],
    ['PART-NAME\n"a"b', "text follows the closing quote"],
    [",PRICE\n0,1", "column 1 has no heading"],
    [
      Buffer.concat([Buffer.from("AA\nä\n"), Buffer.from("ä", "latin1")]),
      "line 3: the text is not UTF-8, but line 2 is",
    ],
    ["a,1;2", 'the delimiter may be "," or ";"', { fields: ["AA", "AB"] }],
  ])("%j is refused by name", async (input, message, form = {}) => {
    await expect(read(parts, input, csv(form))).rejects.toThrow(message);
  });

  test("its rejects load once they are mended", async () => {
    const input = Buffer.from("Title\nAA;PRICE\nä;x\nb;1\n", "latin1");
    const { report } = await compressed(parts, input, csv(), { rejectsMax: 1 });
    expect(report.notes).toEqual([
      expect.stringContaining("header is in line 2"),
      expect.stringContaining("Windows-1252"),
    ]);
    const mended = Buffer.from(report.rejectedData.toString("latin1").replace("x", "2"), "latin1");
    expect(await read(parts, mended, csv())).toEqual([{ "PART-NAME": "ä", PRICE: "2.000", MADE: "" }]);
  });

  test.skipIf(!samplesFolder)("a real list of cruises loads by its DDM", async () => {
    const sample = (name) => readFileSync(join(samplesFolder, name));
    const fields = ["cruise-id", "-", "-", "-", "start-harbor", "destination-harbor", "price-1w"];
    const records = await read(
      ofDdm(String(sample("ddm/CRUISE.NSD"))),
      sample("data/cruise.csv"),
      csv({ fields }),
    );
    expect(records).toHaveLength(20);
    expect(records[0]).toMatchObject({
      "CRUISE-ID": 1,
      "START-HARBOR": "Lefkas",
      PRICES: { "PRICE-1W": "980.000" },
    });
  });
});

describe("repeats, nulls and formulas", () => {
  const definition = definitionOf("1,AA,9,A,NC\n1,MF,3,A,MU,NU\n1,PG,PE\n2,PA,2,U,NU\n2,PM,2,U,MU");
  const records = [
    {
      ISN: 1,
      AA: "=1+1",
      MF: ["A", "B"],
      PG: [
        { PA: 0, PM: [] },
        { PA: 5, PM: [0, 7] },
      ],
    },
    { ISN: 2, AA: "", MF: ["C"], PG: [] },
    { ISN: 3, AA: null, MF: [], PG: [] },
  ];

  test("are written with arrays in cells, and nothing that a spreadsheet runs", async () => {
    expect(String(await written(definition, records, csv())).split("\r\n")).toEqual([
      "ISN,AA,MF,PG",
      `1,'=1+1,"[""A"",""B""]","[{""PA"":0,""PM"":[]},{""PA"":5,""PM"":[0,7]}]"`,
      '2,"","[""C""]",',
      "3,,,",
      "",
    ]);
  });

  test("can also be read from a column for each value", async () => {
    const input = `isn,AA,MF_1,MF(3),PA_2,PM_2_2\n1,'=1+1,A,B,5,7\n2,"",,C,,\n3,,,,,`;
    expect(await read(definition, input, csv())).toEqual(records);
    await expect(read(definition, "MF,MF_2\n", csv())).rejects.toThrow("for the same field");
    await expect(read(definition, 'MF\n"ENG,FRE"', csv())).rejects.toThrow("one value or several");
  });

  test("an empty cell is a null even where every cell has quotes", async () => {
    expect(await read(definition, '"ISN","AA"\n"3",""', csv())).toEqual([records[2]]);
  });

  test("a record without any value is not taken for an empty row", async () => {
    const { ISN, ...empty } = records[2];
    expect(await read(definition, await written(definition, [empty], csv()), csv())).toEqual([empty]);
  });
});
