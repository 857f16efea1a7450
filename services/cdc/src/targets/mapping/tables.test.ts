import { recordFromJson } from "@inverta/record";
import { compileDefinition } from "@inverta/store";
import { expect, test } from "vitest";
import { isExtension } from "./extension.ts";
import { rowsOf } from "./rows.ts";
import { mapFiles, shapesOf } from "./tables.ts";

function define(name, fdt, entries = "", file = 1) {
  const ddm = entries && `DB: 1 FILE: ${file} - VIEW\n${entries}`;
  return compileDefinition({ file, name, version: 1, fdt, ddm, codePage: 819, edition: "open" });
}

function map(definition, counts = {}) {
  const flatten = Object.entries(counts).map(([field, count]) => ({ file: 1, field, count }));
  return mapFiles([definition], { flatten, valueBytesMax: 20_000 })[0];
}

const outline = (file) =>
  shapesOf(file).map(
    ({ name, keys, columns }) => `${name}: ${[...keys, ...columns].map((each) => each.name).join(" ")}`,
  );

const staff = "1,AA,4,A\n1,AB\n2,AC,4,A\n2,AD,3,A,MU,NU\n1,AQ,PE\n2,AR,3,A,NU\n2,AT,2,P,MU,NU";

test("each MU field, periodic group and MU field within one gets a table", () => {
  expect(outline(map(define("OUR-STAFF", staff)))).toEqual([
    "our_staff: isn aa ac",
    "our_staff_ad: isn ad_index ad",
    "our_staff_aq: isn aq_index ar",
    "our_staff_aq_at: isn aq_index at_index at",
  ]);
});

test("flattened values become columns with a count, and further ones stay in the child tables", () => {
  const file = map(define("S", staff), { AD: 2, AQ: 1, AT: 1 });
  expect(outline(file)).toEqual([
    "s: isn aa ac ad_count ad_1 ad_2 aq_count ar_1 at_1_count at_1_1",
    "s_ad: isn ad_index ad",
    "s_aq: isn aq_index ar at_count at_1",
    "s_aq_at: isn aq_index at_index at",
  ]);
  const { layout } = file.definition;
  const rows = (json) => rowsOf(file, 7, layout.compress(recordFromJson(layout, json)));
  const AQ = [
    { AR: "EUR", AT: [1, 2] },
    { AR: "USD", AT: [3, 4] },
  ];
  expect(rows({ AB: { AD: ["A", "B", "C"] }, AQ })).toEqual([
    [["7", "", "", "3", "A", "B", "2", "EUR", "2", "1"]],
    [["7", "3", "C"]],
    [["7", "2", "USD", "2", "3"]],
    [
      ["7", "1", "2", "2"],
      ["7", "2", "2", "4"],
    ],
  ]);
  expect(rows({ AB: { AD: ["A"] } })).toEqual([
    [["7", "", "", "1", "A", null, "0", null, null, null]],
    [],
    [],
    [],
  ]);
});

test("names that clash, are PostgreSQL's own or are too long get a number or are cut between characters", () => {
  const long = "Ä".repeat(31);
  const file = map(
    define(
      "INVERTA-TARGETS",
      "1,AA,1,A\n1,AB,1,A\n1,AC,1,A\n1,AD,1,A\n1,AE,1,A,MU\n1,AF,1,A,MU",
      `1 AA A-B A 1\n1 AB A_B A 1\n1 AC XMIN A 1\n1 AD Isn A 1\nM 1 AE ${long}1 A 1\nM 1 AF ${long}2 A 1`,
    ),
  );
  expect(outline(file)).toEqual([
    "inverta_targets_2: isn a_b a_b_2 xmin_2 isn_2",
    `inverta_targets_2_${"ä".repeat(22)}: isn ${"ä".repeat(28)}_index ${"ä".repeat(31)}1`,
    `inverta_targets_2_${"ä".repeat(21)}_2: isn ${"ä".repeat(28)}_index ${"ä".repeat(31)}2`,
  ]);
  const files = mapFiles([define("S", "1,AD,1,A,MU"), define("S-AD", "1,AA,1,A", "", 2)], {
    flatten: [],
    valueBytesMax: 0,
  });
  expect(files.flatMap(outline)).toEqual(["s: isn", "s_ad_2: isn ad_index ad", "s_ad: isn aa"]);
});

test.each([
  ["a field", "\n1,BA,2,P", "", {}, true],
  ["a date, with its table of exceptions", "\n1,BA,8,U,DT=E(DATE)", "", {}, true],
  ["members of a periodic group", "\n2,BA,2,P\n2,BB,2,P,MU", "", {}, true],
  ["a member of a flattened group", "\n2,BA,2,P", "", { AQ: 1 }, false],
  ["a field, and a name for an old one", "\n1,BA,2,P", "1 AA ID A 4", {}, false],
  ["a field, and decimals for an old one", "\n1,BA,2,P", "P 1 AQ AQ\nM 2 AT AT P 1.2", {}, false],
])("adding %s", (_, fields, ddm, counts, isInPlace) => {
  expect(isExtension(map(define("S", staff), counts), map(define("S", staff + fields, ddm), counts))).toBe(
    isInPlace,
  );
});
