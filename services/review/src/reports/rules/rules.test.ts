import * as fc from "fast-check";
import { expect, test } from "vitest";
import { batchOf, definitionOf, run } from "../examples.ts";

const batch = batchOf(
  [
    { caller: 0, file: 10, durationMicros: 70_000, userArea: Uint8Array.of(0, 0x37, 0, 0x14) },
    { caller: 1, file: 50, response: 3, command: "S1", buffers: { search: Buffer.from("AA,D,AB.") } },
    { caller: 2, file: 51, response: 9, durationMicros: 70_001, buffers: { value: Uint8Array.of(65, 0) } },
    { caller: 3, file: 9, response: 17 },
  ],
  { callers: ["AB", "ABC", "N-REV'S", "MYTEST "].map((job) => ({ names: { job } })) },
);

test.each([
  ["", "1234"],
  ["RSP>0", "234"],
  ["rsp lt 9", "12"],
  ["RSP LE 9", "123"],
  ["RSP>=9", "34"],
  ["ADADURA GE 0.07 AND ADADURA <= 0.07", "1"],
  ["RSP NE (0,3,9)", "4"],
  ["RSP <> 0 AND RSP != 3 and RSP ¬= 9", "4"],
  ["FNR EQ (10-50)", "12"],
  ["FNR NE (10 - 50)", "34"],
  ["FNR=(9,50-60)", "234"],
  ["FILE=X'0A'", "1"],
  ["ADADURA GT 0.07", "3"],
  ["ADADURA EQ .07", "1"],
  ["JOB=AB", "1"],
  ["JOB=ab", ""],
  ["JOB=AB*", "12"],
  ["JOB=*TEST", "4"],
  ["JOB NE (*TEST,AB*)", "3"],
  ["JOB='N-REV''S'", "3"],
  ["JOB='N-*'", "3"],
  ["JOB=(AA-AZ)", "12"],
  ["JOB GT M", "34"],
  ["JOB=X'4142'", "1"],
  ["CMDNAME=FIND", "2"],
  ["ACBUSER EQ X'00370014'", "1"],
  ["VB=X'4100'", "3"],
  ["VB=A*", "3"],
  ["SBFIELDS=AB", "2"],
  ["SBFIELDS NE AB", "134"],
  ["FILE=9 OR FILE=10 AND RSP=3", "4"],
  ["FILE=10 AND RSP=3 OR FILE=9", "4"],
])("%s selects the commands %s", (rules, expected) => {
  const { rows } = run(definitionOf("SEQ", { rules }), [batch]);
  expect(rows.map(({ SEQ }) => SEQ).join("")).toBe(expected);
});

test.each([
  ["RSP=0 AND NATPRG=A", 'character 11: there is no field "NATPRG"; the nearest is NATPROG'],
  ["RSP IN 3", 'character 5: there is no operator "IN"'],
  ["RSP=>3", 'character 4: there is no operator "=>"'],
  ["TOTDURA GT 50ms", "TOTDURA is a number of seconds"],
  ["CMDRESP GT 1s", "CMDRESP is a number of milliseconds"],
  ["(FILE=1 OR FILE=2) AND RSP=0", "conditions take no parentheses"],
  ["JOB=‘AB’", "plain apostrophes"],
  ['JOB="AB"', "plain apostrophes"],
  ["RSP EQ", "character 7: expected a value, but found the end"],
  ["RSP NE O", 'character 8: RESPONSE is a number, and "O" is not'],
  ["RSP=1*", "is a number"],
  ["RSP=(1,2", "a closing parenthesis"],
  ["RSP=1 FILE=2", "character 7: expected AND or OR"],
  ["RSP=1 AND", "expected a field name"],
  ["RSP GT (1,2)", "GT takes one plain value"],
  ["FILE=(50-10)", "ends before it begins"],
  ["JOB=N-REV", "text with a hyphen needs quotes"],
  ["JOB='A", "character 5: the quote is not closed"],
  ["CID=X'123'", "pairs of digits"],
  ["ISN=99999999999999999999", "too large"],
  ["STRTDATE=1", "describes a row"],
  ["VBSEG01=A", "use VB"],
  ["IORABN=1", "only on the mainframe"],
  ["ROUNDTRIP>1", "only for client reports"],
  [Array(21).fill("RSP=1").join(" OR "), "more than 20 conditions"],
])("%s is refused", (rules, message) => {
  expect(() => definitionOf("SEQ", { rules })).toThrow(message);
});

test("any text is either a rule or refused with its place", async () => {
  const word = fc.constantFrom(..."RSP JOB CID = > NE ( ) , - ' X' * 1 .5 0A AND OR".split(" "), " ");
  await fc.assert(
    fc.property(fc.array(word, { maxLength: 8 }), (words) => {
      try {
        run(definitionOf("SEQ", { rules: `JOB=${words.join("")}` }), [batch]);
      } catch (error) {
        expect(error.message).toMatch(/^rules, character \d+: /);
      }
    }),
    { seed: 1, numRuns: 300 },
  );
});
