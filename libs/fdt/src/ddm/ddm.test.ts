import { readFileSync } from "node:fs";
import { join } from "node:path";
import { decodeTextFile } from "@inverta/encoding";
import { samplesFolder } from "@inverta/test/support/samples";
import { describe, expect, test } from "vitest";
import { parseFdt } from "../dialects/open-systems-reader.ts";
import { formatFdt } from "../dialects/open-systems-writer.ts";
import { describeDdm, describeMerged } from "./describe-ddm.ts";
import { formatDdm } from "./listing-writer.ts";
import { canonicalDdm, mergeDdm } from "./merge.ts";
import { isDdm, parseDdm } from "./parse-ddm.ts";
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
    expect([listing, systrans, fdtText].map(isDdm)).toEqual([true, true, false]);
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

  test.each([
    ["1 AA NAME X 6", 'line 2, field AA: "X" is no format'],
    ["1 AA NAME A 6.2", "only formats N and P can have decimals"],
    ["1 AA NAME P 28.2", "1 to 29 digits"],
    ["8 AA NAME A 6", "level must be from 1 to 7"],
    ["1 AA __proto__ A 6", "is not a long name"],
    ["1 AA NAME", "has no format"],
    ["1 AA NAME A 6\nstray words", "line 3: "],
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

  test.each([
    ["1 ZZ OTHER A 6", "line 2, field ZZ: the FDT has no field ZZ"],
    ["1 AA TREE N 6.0", "does not go with the FDT's A"],
    ["1 AE PEST A 4", "multiple (MU) in the FDT, but not in the DDM"],
    ["1 AG PICKED D", "periodic (PE) in the FDT"],
    ["1 AB PLACE A 6", "a group in the FDT"],
    ["1 AA SAME A 6\n1 AC SAME N 3.0", "line 2 already gives the name SAME to AA"],
    ["1 AA AC A 6", "also the short name of a field that the DDM leaves out"],
    ["TYPE: SQL\n1 AA TREE A 6", "an SQL table"],
  ])("%j clashes with the FDT", (lines, reason) => {
    expect(() => mergeDdm(ddmOf(lines), fdt)).toThrow(reason);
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
    ["traffine.fdt", "TRAFFINE.NSD", { name: "AE", length: 4, decimals: 2 }, 2],
  ])("%s merges with %s", (fdtName, ddmName, expected, notes) => {
    const published = parseFdt(read(`fdt/${fdtName}`));
    const merged = mergeDdm(parseDdm(read(`ddm/${ddmName}`)), published);
    expect(describeMerged(published, merged).fields).toContainEqual(expect.objectContaining(expected));
    expect(merged.notes).toHaveLength(notes);
  });
});
