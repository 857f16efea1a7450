import { readFileSync } from "node:fs";
import { join } from "node:path";
import { decodeTextFile } from "@inverta/encoding";
import { samplesFolder } from "@inverta/test/support/samples";
import { describe, expect, test } from "vitest";
import { parseFdt } from "../dialects/open-systems-reader.ts";
import { formatFdt } from "../dialects/open-systems-writer.ts";
import { readSource } from "../read-source.ts";
import { describeDdm, describeMerged } from "./describe-ddm.ts";
import { formatDdm } from "./listing-writer.ts";
import { canonicalDdm, mergeDdm } from "./merge.ts";
import { ddmDialectOf, parseDdm } from "./parse-ddm.ts";
import { seedFdt } from "./seed-fdt.ts";

const listing = `DB: 003 FILE: 017  - ORCHARD                          DEFAULT SEQUENCE: AA
TYPE: ADABAS

T L DB Name                              F Leng  S D Remark
- - -- --------------------------------  - ----  - - ------------------------
  1 AA TREE-ID                           A    6    U
       HD=TREE/NUMBER
* A comment
G 1 AB PLACE                                         A remark on a group
  2 AC ROW                               N  3.0  N   D rows count from the gate
  2 AD HEIGHT                            P  2,2  M
M 1 AE PEST                              A    4  N D
P 1 AF HARVEST
  2 AG PICKED                            D       N
  1 S1 ROW-TREE                          A    9    S
*      -------- SOURCE FIELD(S) -------
*      ROW(1-3)
*      TREE-ID(1-6)
******DDM OUTPUT TERMINATED******
`;

const fdtText = `1,AA,6,A,DE,UQ
1,AB
2,AC,3,U,NU
2,AD,3,P,NC
1,AE,4,A,DE,NU,MU
1,AF,PE
2,AG,4,P,NU
S1=AC(1,3),AA(1,6)
`;

const object = (name, type, file, lines) => [
  `${"*C**".padEnd(36)}${"FARM".padEnd(8)}${name.padEnd(32)}${type}`,
  `*D0400003${String(file).padStart(5, "0")}`,
  ...lines.map((line) => `*S**${line}`),
];
const field = (start, rest = "") => start.padEnd(36) + rest;
const systrans = [
  "*H**",
  ...object("PRUNE", "F", 0, ["WRITE 'NO DDM'", "END"]),
  ...object("ORCHARD", "V", 17, [
    field(" 1AATREE-ID", "A0060 U"),
    "        HD=TREE/NUMBER",
    field("G1ABPLACE"),
    field(" 2ACROW", "N0030N"),
    field(" 2ADHEIGHT", "P0022M"),
    field("M1AEPEST", "A0040ND"),
    field("P1AFHARVEST"),
    field(" 2AGPICKED", "D0060N"),
    field(" 1S1ROW-TREE", "A0090 S"),
  ]),
  ...object("SHED", "V", 18, [field(" 1AATOOL", "A0100")]),
  "*E",
].join("\n");

const fdt = parseFdt(fdtText);
const withoutLines = (ddm) => ({ ...ddm, entries: ddm.entries.map(({ line: _, ...entry }) => entry) });
const ddmOf = (...lines) => parseDdm(["DB: 1 FILE: 1 - X", ...lines].join("\n"));
const namesOf = (description) =>
  description.fields.map(({ longName, naturalFormat }) => `${longName} ${naturalFormat ?? ""}`);

describe("reading", () => {
  test("a listing gives names, formats and headings, and implies its FDT", () => {
    const ddm = parseDdm(listing);
    expect(ddm).toMatchObject({ name: "ORCHARD", database: 3, file: 17, defaultSequence: "AA" });
    expect(namesOf(describeDdm(ddm))).toEqual([
      "TREE-ID A6",
      "PLACE ",
      "ROW N3",
      "HEIGHT P2.2",
      "PEST A4",
      "HARVEST ",
      "PICKED D",
    ]);
    expect(describeDdm(ddm).fields[0].heading).toBe("TREE/NUMBER");
    expect(formatFdt(seedFdt(ddm).fdt)).toBe(formatFdt(fdt));
    expect([listing, systrans, fdtText].map(ddmDialectOf)).toEqual(["ddm-listing", "systrans", undefined]);
  });

  test.each([
    ["a byte-order mark and CRLF", `\ufeff${listing.replaceAll("\n", "\r\n")}`],
    ["line numbers", listing.replace(/^/gm, "0010")],
    ["an indent", listing.replace(/^/gm, "    ")],
    ["trimmed lines", listing.replace(/^ +/gm, "")],
    ["no end line", listing.replace(/\*+DDM.*\n/, "")],
    ["text before and after", `Printed today\n${listing}End of job\n`],
    ["the canonical form", formatDdm(parseDdm(listing))],
  ])("a listing with %s reads the same", (_, text) => {
    expect(withoutLines(parseDdm(text))).toEqual(withoutLines(parseDdm(listing)));
  });

  test("a SYSTRANS file gives the same, and one of its DDMs is chosen by name or file", () => {
    const expected = describeMerged(fdt, mergeDdm(parseDdm(listing), fdt));
    for (const choice of [{ file: 17 }, { name: "orchard", file: 18 }])
      expect(describeMerged(fdt, mergeDdm(parseDdm(canonicalDdm(systrans, fdt, choice)), fdt))).toEqual(
        expected,
      );
    expect(() => parseDdm(systrans)).toThrow('"ORCHARD" (file 17), "SHED" (file 18)');
  });

  test("lengths that do not fit their column survive the canonical form", () => {
    const ddm = ddmOf("1 AA BIG N 19.10 N D", "1 AB TEXT A", "LE=100000");
    expect(ddm.entries).toMatchObject([{ length: 19, decimals: 10, descriptor: "D" }, { length: 100_000 }]);
    expect(withoutLines(parseDdm(formatDdm(ddm)))).toEqual(withoutLines(ddm));
  });

  const aligned = (start, rest) => start.padEnd(41) + rest;
  test.each([
    ["M1 AA TAG A20 N D", { type: "M", length: 20, suppression: "N", descriptor: "D" }],
    ["01 AA FEE P 7 ,2 N", { level: 1, length: 7, decimals: 2, suppression: "N" }],
    ["1 AA BOTH A 20 NS", { suppression: "N", descriptor: "S" }],
    ["1 AA NOTE A 20\n2 of these are unused", { name: "AA" }],
    ["1 AA FEE P 7, 2", { length: 7, decimals: 2 }],
    ["1 AA NOTE A 20 A remark", { descriptor: "", remark: "A remark" }],
    ["1 AA NOTE A 20 n d are not letters", { suppression: "", descriptor: "" }],
    ["1 AA MixedCase A 2", { longName: "MixedCase" }],
    ["1 aa größe n 3 n", { name: "AA", longName: "GRÖßE", format: "N", suppression: "N" }],
    ["P 1 AA KIDS (1:10) 3 at most", { type: "P", format: undefined }],
    ["G 1 AA PLACE X marks it", { type: "G", format: undefined }],
    ["S   S2 BOTH A 3 S", { level: 1, name: "S2", descriptor: "S" }],
    ["000120  1 AA NOTE A 20", { name: "AA", length: 20 }],
    [aligned("  1 AA NOTE", "A   20      S is for small"), { descriptor: "", remark: "S is for small" }],
    [aligned("  1 AA BOTH", "A   20    N"), { suppression: "", descriptor: "N" }],
    [aligned("  1 AA NOTE", "A    20    N D"), { length: 20, suppression: "N", descriptor: "D" }],
    [aligned("  1 AA NOTE", "A   20  N D".padEnd(31)).concat("00000120"), { descriptor: "D", remark: "" }],
    [aligned("  1 AA BORN", "D           2 digits once"), { length: 0, remark: "2 digits once" }],
    ["T L DB Name     F Leng  S D Remark\n  1 AA NOTE     A   20      S is small", { descriptor: "" }],
    [`1 AA NOTE A 20\n${" ".repeat(53)}1 or more lines`, { name: "AA" }],
  ])("%j is one entry, %j", (lines, expected) => {
    expect(ddmOf(lines).entries).toMatchObject([expected]);
  });

  test("free text is noted, and fields are read with no header or after the end line", () => {
    const ddm = parseDdm(
      "DDM Name .... SHED\nFile .... 18\n1 AA TOOL A 6\nask first\n***DDM OUTPUT TERMINATED***\n1 AB RACK N 2",
    );
    expect(ddm).toMatchObject({
      name: "SHED",
      file: 18,
      entries: [{ name: "AA" }, { name: "AB" }],
      notes: [
        'line 4: "ask first" is taken as a comment',
        "line 6: fields follow the end line; they are read too",
      ],
    });
  });

  test("a fault in one DDM does not spoil the others, and a choice that fails says what there is", () => {
    const text = `${listing}DB: 3 FILE: 17 - VIEW\n1 AA TREE X 6\nDB: 3 FILE: 18 - SHED\n1 AA TOOL A 6`;
    expect(parseDdm(text, { file: 18 }).name).toBe("SHED");
    expect(() => parseDdm(text, { name: "view" })).toThrow('"X" is no format');
    expect(() => parseDdm(text, { file: 17 })).toThrow(/2 DDMs for file 17.*"ORCHARD" .*"VIEW" \(file 17\)$/);
    expect(() => parseDdm(text, { file: 9 })).toThrow("3 DDMs, and none for file 9");
    expect(() => parseDdm(listing, { name: "BARN", requiresName: true })).toThrow('there is "ORCHARD"');
    const libraries = `${systrans}\n${systrans.replaceAll("FARM", "TEST")}`;
    expect(() => parseDdm(libraries, { file: 18 })).toThrow('"FARM.SHED" (file 18), "TEST.SHED"');
    expect(parseDdm(libraries, { name: "test.shed" }).file).toBe(18);
  });

  test.each([
    ["1 AA NAME X 6", 'line 2, field AA: "X" is no format'],
    ["1 AA NAME A 6.2", "only formats N and P can have decimals"],
    ["1 AA NAME P 28.2", "1 to 29 digits"],
    ["8 AA NAME A 6", "level must be from 1 to 7"],
    ["1 AA __proto__ A 6", "is not a long name"],
    ["1 AA NAME", "has no format"],
    ["1 AA NAME A 6\n1 AB", "line 3: "],
    ["1 AA NAME A 6\nAB LOST-LEVEL N 4.0", "line 3: "],
    ["1 AA NAME A 6\nl AB LETTER-FOR-LEVEL D", "line 3: "],
    ["1 AA NAME P 7 2 N", '"7 2" is not a length'],
    ["1 AA NAME N 1O.2", "is not a length"],
    ["", "has no fields"],
  ])("%j is refused", (line, reason) => {
    expect(() => ddmOf(line)).toThrow(reason);
  });
});

describe("merging", () => {
  test("the name whose length fits is preferred, and harmless differences are notes", () => {
    const merged = mergeDdm(
      ddmOf("1 AA PREFIX A 2", "1 AA TREE A 6", "1 AC ROW N 5.0", "1 AC N@ROW I 2", "1 S9 GONE A 4 S"),
      fdt,
    );
    expect(describeMerged(fdt, merged).fields.slice(0, 3)).toMatchObject([
      { longName: "TREE", aliases: ["PREFIX"] },
      { longName: null },
      { longName: "ROW", length: 3 },
    ]);
    expect(merged.notes).toEqual([
      "line 4, field AC: the DDM's length for ROW implies 5 bytes; the FDT's 3 apply",
      "line 6, field S9: the FDT does not derive GONE; this name is not used",
    ]);
  });

  const fitting = ["1 AC ROW N 3.0", "1 AD HEIGHT P 2.2"];
  test.each([
    ["1 ZZ OTHER A 6", "line 4, field ZZ: the FDT has no field ZZ for OTHER", undefined],
    ["1 AA TREE N 4.2", "does not go with the FDT's A; only the name is used", { format: "A", decimals: 0 }],
    ["1 AE PEST A 4", "multiple (MU) in the FDT, but not in the DDM", { longName: "PEST", type: "M" }],
    ["1 AG PICKED D", "periodic (PE) in the FDT", { longName: "PICKED", format: "P" }],
    ["1 AB PLACE A 6", "a group in the FDT, but not in the DDM; this name is not used", undefined],
    ["1 AA BOTH A 6 S", "derived from other fields in the DDM", undefined],
    ["1 AA ROW A 6", "line 2 already gives the name ROW to AC", undefined],
    ["1 AA AE A 6", "also the short name of a field that the DDM leaves out", undefined],
  ])("%j is a clash, which the FDT decides", (line, reason, expected) => {
    const { entries, clashes } = mergeDdm(ddmOf(...fitting, line), fdt);
    expect(clashes).toEqual([expect.stringContaining(reason)]);
    expect(entries.get(line.slice(2, 4))).toEqual(expected && [expect.objectContaining(expected)]);
    expect(entries.get("AD")).toMatchObject([{ longName: "HEIGHT", decimals: 2 }]);
  });

  test("every clash is reported, in the order of the lines", () => {
    const { clashes } = mergeDdm(ddmOf("1 ZZ OTHER A 6", ...fitting, "1 AA TREE D"), fdt);
    expect(clashes.map((clash) => clash.split(":")[0])).toEqual(["line 2, field ZZ", "line 5, field AA"]);
  });

  test.each([
    [
      "1 AA ID A 9\n1 AB TOTAL P 5\n1 AC ROW N 3\n1 ZZ OTHER A 6",
      /another file: of its 4 fields, 2 clash.*\n {2}line 3, /,
    ],
    ["TYPE: SQL\n1 AA TREE A 6", "an SQL table"],
  ])("%j is refused", (lines, reason) => {
    expect(() => mergeDdm(ddmOf(lines), fdt)).toThrow(reason);
  });

  test("a Map gives names, decimals and dates, also once it is stored as a listing", () => {
    const mapped = (ShortName, LongName, FormatType, FormatLength, ContentType = "") => ({
      ShortName,
      LongName,
      FormatType,
      FormatLength,
      ContentType,
    });
    const Fields = [
      mapped("AA", "tree no!", "A", -1),
      mapped("AD", "Height", "P", -1, "fractionalshift=2"),
      mapped("AC", "Row", "N", -1),
      mapped("AE", "Pest", "A", 4),
      mapped("AG", "Picked", "D", 4),
    ];
    const text = JSON.stringify({ Maps: [{ Name: "Trees", Data: { File: 17 }, Fields }] }, null, 1);
    expect(parseDdm(text).notes).toEqual(['line 10, field AA: "tree no!" becomes tree-no']);
    expect(() => seedFdt(parseDdm(text))).toThrow("give the FDT as well");
    for (const form of [text, canonicalDdm(text, fdt, {})]) {
      const merged = mergeDdm(parseDdm(form), fdt);
      expect([merged.notes, merged.clashes]).toEqual([[], undefined]);
      expect(namesOf(describeMerged(fdt, merged)).filter((name) => name !== "null ")).toEqual([
        "tree-no A6",
        "Row N3",
        "Height P3.2",
        "Pest A4",
        "Picked D",
      ]);
    }
  });
});

describe.skipIf(!samplesFolder)("published DDMs", () => {
  const read = (path) => decodeTextFile(readFileSync(join(samplesFolder ?? "", path)));

  test.each([
    ["employees.systrans", 32, 5],
    ["vehicles-mainframe.systrans", 14, 0],
    ["CRUISE.NSD", 15, 0],
    ["YACHT.NSD", 10, 0],
    ["NCCUSTOM.NSD", 20, 0],
    ["TRAFFINE.NSD", 12, 0],
    ["CompleteDdm.NSD", 12, 6],
    ["ComplexSqlTypeDdm.NSD", 6, 0],
  ])("%s has %i fields and %i derived, also in canonical form", (name, fields, derived) => {
    const ddm = parseDdm(read(`ddm/${name}`));
    const description = describeDdm(ddm);
    expect([description.fields.length, description.derived.length]).toEqual([fields, derived]);
    expect(describeDdm(parseDdm(formatDdm(ddm)))).toEqual(description);
    if (ddm.type === "SQL") return;
    const seeded = seedFdt(ddm).fdt;
    expect(describeMerged(seeded, mergeDdm(ddm, seeded)).fields.filter(({ longName }) => !longName)).toEqual(
      [],
    );
  });

  test.each([
    [
      "employees.fdt",
      "employees.systrans",
      { name: "AD", longName: "MIDDLE-NAME", aliases: ["MIDDLE-I"] },
      0,
    ],
    ["employees.dump.txt", "employees.map.json", { name: "AH", longName: "BIRTH", naturalFormat: "D" }, 0],
    ["traffine.fdt", "TRAFFINE.NSD", { name: "AE", length: 4, decimals: 2 }, 2],
  ])("%s merges with %s", (fdtName, ddmName, expected, notes) => {
    const published = readSource(read(`fdt/${fdtName}`)).fdt;
    const merged = mergeDdm(parseDdm(read(`ddm/${ddmName}`)), published);
    expect(describeMerged(published, merged).fields).toContainEqual(expect.objectContaining(expected));
    expect(merged.notes).toHaveLength(notes);
    expect(merged.clashes).toBeUndefined();
  });

  test.each(["vehicles-mainframe.systrans", "NCCUSTOM.NSD", "TRAFFINE.NSD", "CRUISE.NSD"])(
    "%s is not taken for the DDM of EMPLOYEES",
    (name) => {
      const employees = parseFdt(read("fdt/employees.fdt"));
      expect(() => mergeDdm(parseDdm(read(`ddm/${name}`)), employees)).toThrow("of another file");
    },
  );
});
