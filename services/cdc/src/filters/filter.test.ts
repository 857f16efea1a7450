import { recordFromJson, recordToJson } from "@inverta/record";
import { compileDefinition } from "@inverta/store";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { chosenFields, parseFieldList } from "./fields.ts";
import { compileFilter } from "./filter.ts";

const fdt = `1,AA,20,A\n1,AB,4,P\n1,AC,4,P,NU\n1,AD,2,U,NC\n1,AE,3,A,MU,NU\n1,AF,PE\n2,AG,4,U,NU\n2,AH,4,P,MU,NU
1,AI,15,P\n1,AJ,8,G\n1,AK,1,B\n1,AL,0,A,LB,NU\n1,OR,2,U\nSU=AA(1,2)`;
const ddm = `DB: 001 FILE: 020  - MEMBERS
T L DB Name                              F Leng  S D Remark
- - -- --------------------------------  - ----  - - ------
  1 AA LAST-NAME                         A   20
  1 AB BALANCE                           P  5.2
  1 AC JOINED                            D       N
M 1 AE SPORT                             A    3  N
P 1 AF SEASON
  2 AG YEAR                              N  4.0  N
  1 AK ACTIVE                            L
`;
const file = { file: 20, name: "MEMBERS", version: 1, fdt, ddm, codePage: 37, edition: "mainframe" } as const;
const definition = compileDefinition(file);
const { layout, naming } = definition;
const record = {
  AA: "O'NEIL",
  AB: -1050,
  AC: 739309,
  AD: null,
  AE: ["ROW", "SKI"],
  AF: [
    { AG: 2023, AH: [1] },
    { AG: 2024, AH: [5, 6] },
  ],
  AI: "12345678901234567890123456789",
  AJ: 0.1,
  AK: 1,
  OR: 7,
};

/** Whether the before and the after image pass. */
function verdicts(filter: string, before: object | undefined, after: object | undefined, within = layout) {
  const [was, is] = [before, after].map((json) => json && recordFromJson(within, json));
  const passes = compileFilter(filter, definition);
  return [was, is].map((image) => image && passes({ layout: within, isn: 9, before: was, after: is }, image));
}

test.each([
  ["LAST-NAME = 'O''NEIL  '", "LAST-NAME = 'o''neil'"],
  [`last-name starts with "O'N"`, "AA starts with 'NEIL'"],
  ["AA between 'N' and 'P'", "AA not between 'N' and 'P'"],
  ["BALANCE = -10.5", "BALANCE = -1050"],
  ["AB = -1050", "AB = -10.5"],
  ["BALANCE < '-10.499'", "BALANCE <= -10.5000000000000000001"],
  ["AI > 12345678901234567890123456788", "AI <> 12345678901234567890123456789"],
  ["AJ == .1", "AJ > 0.1"],
  ["JOINED = '2024-02-29'", "JOINED >= '2024-03-01'"],
  ["ACTIVE = TRUE", "ACTIVE = false"],
  ["AD is null", "AD is not null"],
  ["not AD = 0", "AD != 0"],
  ["SPORT = 'SKI' and SPORT != 'SKI'", "SPORT not in ('ROW', 'SKI')"],
  ["YEAR in (1999, 2024) and AH = 6", "AH between 2 and 4"],
  ["ISN between 1 and 9", "ISN > 9"],
  ["OR = 7 or OR = 8 and OR = 9", "(OR = 7 or OR = 8) and OR = 9"],
  ["not not AK = 1", "NOT AK = 0 AND AK = 0"],
])("%s holds, and %s does not", (holds, fails) => {
  expect([holds, fails].map((filter) => verdicts(filter, undefined, record)[1])).toEqual([true, false]);
});

test("an empty date is not an early one, and no values count as null", () => {
  const filters = ["JOINED < '2000-01-01'", "JOINED = ''", "JOINED != '2000-01-01'", "SPORT is null"];
  expect(filters.map((filter) => verdicts(filter, undefined, {})[1])).toEqual([false, true, true, true]);
});

test("a plain name is tested on each image, and before, after and changed on the change", () => {
  const later = { ...record, AB: 100, AF: [record.AF[0], { AG: 2024, AH: [5, 7] }] };
  expect(verdicts("BALANCE > 0", record, later)).toEqual([false, true]);
  expect(verdicts("before.BALANCE < 0 and after.BALANCE > 0", record, later)).toEqual([true, true]);
  expect(verdicts("before.BALANCE < 0", undefined, record)).toEqual([undefined, false]);
  expect(verdicts("changed(LAST-NAME, SEASON)", record, later)).toEqual([true, true]);
  expect(verdicts("changed(YEAR, AL)", record, later)).toEqual([false, false]);
  expect(verdicts("changed(YEAR)", record, undefined)).toEqual([true, undefined]);
});

test("under another FDT, a field that is missing or of another kind is empty", () => {
  const other = compileDefinition({ ...file, version: 2, fdt: "1,AB,5,A", ddm: "" }).layout;
  const filter = "BALANCE = 0 and LAST-NAME = '' and AD is null and not SPORT = ''";
  expect(verdicts(filter, undefined, { AB: "TEXT" }, other)[1]).toBe(true);
});

test.each([
  ["AA = 'X' and CITY = 'Y'", "column 14: MEMBERS has no field CITY"],
  ["AA = SMITH", 'column 6: expected a number, or text in quotes, found "SMITH"'],
  ["AA = 'it''s", "column 6: the quote is not closed"],
  ["AA = 5", "column 6: expected text in quotes"],
  ["BALANCE > 'much'", "column 11: expected a number"],
  ["JOINED > 2024-02-29", "column 10: this is no number; dates and text go in quotes"],
  ["JOINED > '2023-02-29'", "column 10: there is no such date"],
  ["AD = null", 'column 6: write "is null"'],
  ["(AA = 'X'", 'column 10: expected ")", found the end'],
  ["AA = 'X' AB = 1", 'column 10: expected "and", "or" or the end'],
  ["AA like 'X'", "column 4: expected a comparison"],
  ["SEASON = 1", "column 1: SEASON is a group"],
  ["SEASON.YEAR = 1", "a field in a group is named alone"],
  ["SU = 'A'", "column 1: SU is derived"],
  ["AL = 'A'", "column 1: an LB field"],
  ["AA = 'A\0'", "column 8: this is a control character"],
  ["AA = 'X';", 'column 9: ";" has no meaning here'],
  [`${"(".repeat(40)}AB = 1`, "column 34: conditions can be nested 32 deep"],
  [`AA = '${"x".repeat(4000)}'`, "4000 characters at most"],
])("a wrong filter is refused with its place (%#)", (filter, message) => {
  expect(() => compileFilter(filter, definition)).toThrow(message);
});

test("any run of tokens is refused with a column, or can be tested on a record", async () => {
  const names = "AA BALANCE JOINED AD SPORT AH AJ ACTIVE ISN before.AB".split(" ");
  const tests = ["=", "<", "starts with", "in (", "between 1 and", "is null or", ""];
  const values = ["1", "-.5", "+3.", "'a'", "''", "'-'", "true", "'2024-01-01'", "1)", "'", "("];
  const term = fc.tuple(...[["", "", "not"], names, tests, values].map((words) => fc.constantFrom(...words)));
  let accepted = 0;
  await fc.assert(
    fc.property(fc.array(term, { minLength: 1, maxLength: 2 }), (terms) => {
      const filter = terms.map((words) => words.join(" ")).join(" or ");
      try {
        compileFilter(filter, definition);
      } catch (error) {
        return /^column \d+: /.test(error.message);
      }
      accepted++;
      return verdicts(filter, {}, record).every((verdict) => typeof verdict === "boolean");
    }),
    { seed: 4, numRuns: 2000 },
  );
  expect(accepted).toBeGreaterThan(50);
});

test("chosen fields keep their groups and the FDT's order", () => {
  const fields = chosenFields(layout.fields, parseFieldList("year, ISN,AA", definition));
  expect(JSON.stringify(recordToJson({ fields }, recordFromJson(layout, record), naming))).toBe(
    `{"LAST-NAME":"O'NEIL","SEASON":[{"YEAR":2023},{"YEAR":2024}]}`,
  );
  expect(() => parseFieldList("AA AB", definition)).toThrow("column 4: expected a comma or the end");
});
