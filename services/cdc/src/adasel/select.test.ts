import { create } from "@bufbuild/protobuf";
import { SelectRequestSchema } from "@inverta/api/cdc/v1/selection";
import { FileEventKind } from "@inverta/api/plog/v1/log_entry";
import { platformValues } from "@inverta/test/support/as-platform";
import { expect, test } from "vitest";
import { MemoryLog } from "../extract/fixtures.ts";
import { RunLimit } from "../extract/run-limit.ts";
import { selectionService } from "./selection-service.ts";

const fdt =
  "1,AA,6,A 1,AB,15,P 1,MU,2,A,MU 1,PG,PE 2,SA,2,U 2,BO,2,F,MU 1,BI,4,B 1,NC,1,U,NC 1,GG,8,G SP=AA(1,2)";
const ddm = `DB: 001 FILE: 001  - STAFF                            DEFAULT SEQUENCE:
TYL  DB  NAME                             F LENG  S D REMARKS
---  --  -------------------------------- - ----  - - -------
  1  AA  LAST-NAME                        A    6
P 1  PG  INCOME
  2  SA  SALARY                           N  2.0`;
const smith = {
  AA: "SMITH",
  AB: -5,
  MU: ["EN", "FR"],
  PG: [{ SA: 10, BO: [1, -2] }, { SA: 20 }],
  BI: 2 ** 31,
  GG: 1.5,
};

/** Positions 3 to 8, a day apart from 31 December 2024. */
function history(edition) {
  const log = new MemoryLog(edition);
  log.event(FileEventKind.DEFINED, 1, fdt, ddm);
  log.event(FileEventKind.DEFINED, 2, "1,AA,2,A 1,AB,1,P");
  const note = (command) =>
    log.append({ case: "userNote", value: { command, data: Buffer.from("it's\x07done"), userId: "U3" } });
  const steps = [
    () =>
      log.commit(1, [
        [1, smith],
        [2, { AA: "9LIVES", AB: "12345678901234567890123" }],
      ]),
    () => log.commit(1, [[1, { ...smith, AA: "ZINN" }]], "U2"),
    () =>
      log.commit(1, [
        [1, { ...smith, AA: "ZINN", MU: ["EN", "DE"] }],
        [2, null],
      ]),
    () => log.commit(2, [[7, { AA: "XYZ", AB: 1 }]], "U2"),
    () => note("C5"),
    () => note("C3"),
  ];
  for (const [day, step] of steps.entries()) {
    log.time = new Date(Date.UTC(2025, 0, day)).toISOString();
    step();
  }
  return log;
}

const log = history("open");

async function select(statements, { catalog, plog } = log, request = {}) {
  const service = selectionService({ catalog, plog, limit: new RunLimit(1) });
  const message = create(SelectRequestSchema, { statements, codePage: 819, ...request });
  const responses = await Array.fromAsync(
    service.select(message, { signal: new AbortController().signal, values: platformValues() }),
  );
  const steps = responses.map(({ step }) => step.value);
  const report = steps.map((step) => step.report ?? "").join("");
  return {
    ...steps.at(-1),
    report,
    lines: report.split("\n").slice(1, -1),
    /** Each as its type, ISN and position. */
    images: [...report.matchAll(/^(..) {2}FILE \d+ {2}(?:ISN (\d+))?.* (\d+)$/gm)]
      .map(([, type, isn = "", at]) => `${type}${isn}@${at}`)
      .join(" "),
    output: (number) => Buffer.concat(steps.slice(1, -1).flatMap(({ outputs }) => outputs[number] ?? [])),
  };
}

test.each([
  ["ALL RECORDS FROM FILE 1", "AI1@3 AI2@3 BI1@4 AI1@4 BI1@5 AI1@5 BI2@5"],
  ["BEFORE IMAGE FILE 1", "BI1@4 BI1@5 BI2@5"],
  ["after image in 1 fdtinput", "AI1@3 AI2@3 AI1@4 AI1@5"],
  ["NEW 1", "AI1@3 AI2@3"],
  ["DELETED 1", "BI2@5"],
  ["NEWDEL 1", "AI1@3 AI2@3 BI2@5"],
  ["UPDATED 1", "BI1@4 AI1@4 BI1@5 AI1@5"],
  ["ALL FROM USER WITH USERID = 'U2' THRU 'U9'", "BI1@4 AI1@4 AI7@6 C5@7"],
  ["NEW FROM USER WITH USERTID EQ '000001.7' AND ISN GT X'01'", "AI2@3 AI7@6"],
  ["ALL 0 WITH USERDATA = 'it''' THRU 'it''t'", "C5@7"],
  ["ALL 0 WITH USERDATA = 'it''s'", ""],
  ["AI 1 STARTING FROM 20250101/000000 ENDING AT 20250101/240000", "AI1@4"],
  ["AI 1 ENDING AT J(2024366/000000)", "AI1@3 AI2@3"],
  ["AI 1 STARTING FROM 20250101 000001", "AI1@5"],
  ["AI 1 STARTING FROM X'E03B411B'", "AI1@5"],
  ["ALL 1 WITH AA = 'SMITH '", "AI1@3 BI1@4"],
  ["ALL 1 WITH AA = X'534D\n  495448'", "AI1@3 BI1@4"],
  ["AI 1 WITH LAST-NAME = '0' THRU 'ZZ' BUT NOT 'S' THRU 'T'", "AI2@3 AI1@4 AI1@5"],
  ["NEW 1 WITH AA LESS THAN 'A'", "AI2@3"],
  ["NEW 1 WITH AB = 12345678901234567890123", "AI2@3"],
  ["NEW 1 WITH AB = 12345678901234567890124", ""],
  ["NEW 1 WITH AB¬=-5", "AI2@3"],
  ["NEW 1 WITH ISN = 2 OR ISN = 1 AND AB GREATER EQUAL 0", "AI2@3"],
  ["AI 1 WITH MU2 = 'DE' OR MU2 = ''", "AI2@3 AI1@5"],
  ["NEW 1 WITH BO1(2) = X'FFFE' AND SALARY(2) = 20 AND NC = 0", "AI1@3"],
  ["NEW 1 WITH BI = -2147483648 AND GG = X'3FF8'", "AI1@3"],
])("SELECT %s", async (selection, images) => {
  expect((await select(`SELECT ${selection}\nDISPLAY ISN END`)).images).toBe(images);
});

test("a mainframe file compares in EBCDIC", async () => {
  const statements =
    "SELECT NEW 1 WITH AA > 'ZZ' OR AA = X'E2D4C9E3C8' AND GG = X'4118'\nDISPLAY AA HEX SA1 HEX NOHEADER END";
  expect((await select(statements, history("mainframe"))).lines).toEqual([
    "AA=X'E2D4C9E3C840'  SA1=X'F1F0'",
    "AA=X'F9D3C9E5C5E2'  SA1=X'F0F0'",
  ]);
});

test.each([
  ["IF AA CHANGES THEN DISPLAY AA", "AI1@4"],
  ["IF AA CHANGES THEN DISPLAY AA BEFORE", "BI1@4"],
  ["IF MU2 CHANGES THEN DISPLAY BOTH AA", "BI1@5 AI1@5"],
  ["IF MU1 CHANGES THEN DISPLAY AA", ""],
  ["IF MU CHANGES THEN IGNORE ELSE DISPLAY AA", "AI1@3 AI2@3 BI1@4 AI1@4 BI2@5"],
  ["WITH AA = 'SMITH' IF AA CHANGES THEN DISPLAY AA", "AI1@4"],
  ["IF ISN = 2 THEN IF AA = 'X' THEN IGNORE ELSE DISPLAY AA", "AI2@3 BI2@5"],
  [
    "IF ISN = 1 THEN IF AA CHANGES THEN DO\nDISPLAY AA DISPLAY AB DOEND ELSE IGNORE ELSE DISPLAY AA",
    "AI2@3 AI1@4 AI1@4 BI2@5",
  ],
])("%s", async (instructions, images) => {
  expect((await select(`SELECT ALL 1\n${instructions}\nEND`)).images).toBe(images);
});

test.each([
  [
    "'Hello' AA AB BI GG ISN HEX USERID",
    "Hello  AA=SMITH  AB=-5  BI=X'80000000'  GG=1.5  ISN=X'00000001'  USERID=USER1",
  ],
  [
    "COUNT MU MU2-N MU3 COUNT PG SALARY(1-5)",
    "COUNT MU=2  MU2=FR  MU3=  COUNT PG=2  SALARY(1)=10  SALARY(2)=20",
  ],
  ["COUNT BO1-N BO1-N(1-N) HEX", "COUNT BO1=2  COUNT BO2=0  BO1(1)=X'0001'  BO1(2)=X'FFFE'"],
  [
    "ALL",
    "AA=SMITH|AB=-5|COUNT MU=2  MU1=EN  MU2=FR|COUNT PG=2|SA1=10  SA2=20|COUNT BO1=2  COUNT BO2=0  BO1(1)=1  BO1(2)=-2|BI=X'80000000'|NC=0|GG=1.5",
  ],
])("DISPLAY %s", async (items, lines) => {
  expect((await select(`SELECT NEW 1 WITH ISN = 1\nDISPLAY ${items} NOHEADER\nEND`)).lines.join("|")).toBe(
    lines,
  );
});

test("the report folds lines and turns pages", async () => {
  const { report } = await select(`SET GLOBALS LS=16 NF=15 LWP=100K NOUSERABEND
    SET GLOBALS PS=4
    SELECT ALL 0 NEWPAGE DISPLAY USERDATA USERID NOHEADER SKIP 1 LINE
    NEWPAGE DISPLAY '12345678901234567' NOHEADER END`);
  expect(report).toBe(
    "ADASEL  PAGE 1\nUSERDATA=it's\ndone  USERID=U3\n\n\fADASEL  PAGE 2\n1234567890123456\n7\n",
  );
});

test("cards have sequence numbers and comments, and a literal runs on through column 72", async () => {
  const cards = ["* it's a comment", `${"SELECT DELETED 1 DISPLAY NOHEADER".padEnd(67)}'AB`, "CD' END"];
  expect((await select(cards.map((card, at) => `${card.padEnd(72)}SEL0001${at}`).join("\n"))).lines).toEqual([
    "AB  CD",
  ]);
});

test("outputs have the three layouts, and both images of a change unless plain", async () => {
  const { output, recordsWritten, warnings } = await select(`SELECT ALL 1 IF AA CHANGES THEN DO
      OUTPUT TO EXPA1 OUTPUT WITH LOGINFO TO EXPA2 DOEND END
    SELECT ALL 2 OUTPUT EXTENDED EXPA20 END
    SELECT ALL 0 OUTPUT EXPA3 END SELECT DELETED 2 OUTPUT EXPA4 END`);
  expect(recordsWritten).toEqual({ 1: 1n, 2: 2n, 3: 1n, 4: 0n, 20: 1n });
  expect(output(1).toString("latin1")).toMatch(/^.{4}AI.{8}ZINN {2}/s);
  expect(output(2).toString("latin1")).toMatch(/^.{4}BI..U2 {6}01\.7.{18}SMITH .*AI..U2 {6}01\.7.{18}ZINN /s);
  expect(output(3).toString("latin1")).toBe("\0\x13\0\0C5\0\0\0\x0bit's\x07done");
  expect(output(20).toString("hex", 28, 32) + output(20).toString("hex", 36, 42)).toBe(
    "00000006200000000003",
  );
  expect(output(20).toString("latin1", 64)).toBe("\0\x09\0\0\0\x07XY\x1c");
  expect(warnings).toEqual([
    "file 1: field NC: a null was written as blanks or zeros (3 times, first at ISN 1)",
    "file 2: field AA: text was cut to its standard length (once, at ISN 7)",
  ]);
});

test("a number too long for its field ends the run, unless that is a TEST", async () => {
  const log = history("open");
  log.commit(2, [[8, { AB: 10 }]]);
  const statements = "SELECT ALL 2 OUTPUT TO EXPA1 END";
  await expect(select(statements, log)).rejects.toThrow(
    "EXPA1 cannot hold the AI of file 2, ISN 8 at position 9: field AB",
  );
  expect((await select(`TEST\n${statements}`, log)).imagesRead).toBe(0n);
});

test("one run reads the images of all FDT versions", async () => {
  const log = new MemoryLog();
  log.event(FileEventKind.DEFINED, 1, "1,AA,1,A");
  log.commit(1, [[1, { AA: "a" }]]);
  log.event(FileEventKind.REDEFINED, 1, "1,AA,1,A 1,AB,1,U");
  log.commit(1, [[1, { AA: "a", AB: 4 }]]);
  log.event(FileEventKind.DELETED, 1);
  log.event(FileEventKind.DEFINED, 1, "1,AA,2,U");
  log.commit(1, [[2, { AA: 9 }]]);
  const statements = "SELECT ALL 1 DISPLAY AA AB NOHEADER OUTPUT EXPA1 END";
  const { lines, output, warnings } = await select(statements, log);
  expect(lines).toEqual(["AA=a  AB=0", "AA=a  AB=0", "AA=a  AB=4", "AA=9"]);
  expect(
    output(1)
      .toString("latin1")
      .replace(/.{14}(..)/gs, "$1 "),
  ).toBe("a0 a0 a4 09 ");
  expect(warnings).toEqual([
    expect.stringContaining('no field "AB" in FDT version 3'),
    expect.stringContaining("defined again"),
  ]);
  await expect(
    select(statements, log, { start: { point: { case: "position", value: 6n } } }),
  ).rejects.toThrow('no field "AB"');
});

test.each([
  // The mark shows the place that the message must name.
  ["§", "expected SELECT"],
  ["SELECT §SOME 1", "expected ALL, BEFORE IMAGE"],
  ["SELECT ALL FILE §9 DISPLAY ALL END", "there is no file 9"],
  ["SELECT ALL 1 §END", "expected DISPLAY"],
  [
    "SELECT ALL 1\nDISPLAY AA§\n\n",
    "expected DISPLAY, OUTPUT, NEWPAGE, SKIP, IF or END, but the statements end",
  ],
  ["SELECT ALL 1\n DISPLAY AA §ZZ END", 'file 1 has no field "ZZ"'],
  ["SELECT ALL 1 DISPLAY §SP END", "SP is not an elementary field"],
  ["SELECT ALL 1 DISPLAY §PG END", "PG is a periodic group"],
  ["SELECT ALL 1 DISPLAY §AA1 END", "AA takes no index"],
  ["SELECT ALL 1 DISPLAY §MU3-2 END", "an index is a number"],
  ["SELECT ALL 1 DISPLAY COUNT §AA END", "AA is neither"],
  ["SELECT ALL 1 DISPLAY §USERDATA END", "USERDATA needs"],
  ["SELECT ALL 1 DISPLAY AA §BOTH END", "BOTH can stand only"],
  ["SELECT ALL 1 DISPLAY §'open END", "the closing apostrophe"],
  ["SELECT ALL 1 WITH §BO1 = 1 SKIP 1 END", "a comparison needs one value of BO"],
  ["SELECT ALL 1 WITH AB = §'1' SKIP 1 END", "the value must be a number"],
  ["SELECT ALL 1 WITH AB = §1.5", "expected a value"],
  ["SELECT ALL 1 WITH AA = §'€' SKIP 1 END", "the character"],
  ["SELECT ALL 1 WITH AA = §X'C1C'", "a hexadecimal value"],
  ["SELECT ALL 1 WITH AA = §‘A’", "the character"],
  ["SELECT ALL 1 WITH ISN = 5 THRU §4 SKIP 1 END", "the range ends below"],
  ["SELECT ALL 1 ENDING AT §20250229/000000", "there is no such day"],
  ["SELECT ALL 1 ENDING AT §J(2025001/240001)", "there is no such time"],
  ["SELECT ALL 1 OUTPUT TO §EXPA03", "expected EXPA1 to EXPA20"],
  ["SELECT ALL 1 OUTPUT WITH §SPANREC", "SPANREC is not supported"],
  ["SELECT ALL 1 IF ISN = 1 THEN DO §IF", "a DO group cannot"],
  ["SELECT ALL FROM USER DISPLAY §AA END", "FROM USER covers all files"],
  ["SELECT ALL 1 SKIP 1 END SELECT ALL FROM §USER SKIP 1 END", "one run cannot"],
  ["SET GLOBALS LS=§133", "expected for LS a number from 1 to 132"],
  [`${"SELECT ALL 1 OUTPUT TO".padEnd(67)}EXPA1§2`, "statements end at column 72"],
  [`SELECT ALL 1\n${"IF ISN = 1 THEN\n".repeat(20)}§${"IF ISN = 1 THEN\n".repeat(9000)}`, "more than 20 IF"],
])("fault %# is reported with its place", async (marked, message) => {
  const lines = marked.slice(0, marked.indexOf("§")).split("\n");
  const place = `line ${lines.length}, column ${lines.at(-1).length + 1}`;
  await expect(select(marked.replace("§", ""))).rejects.toThrow(`${place}: ${message}`);
});

test("a selection that reaches back into deleted log is refused, or without a time warned of", async () => {
  const plog = {
    readLog: (request, options) =>
      log.plog.readLog({ ...request, afterPosition: request.afterPosition ?? 4n }, options),
    findPosition: ({ point }) => Promise.reject(new Error(`the time ${point.value.seconds} is gone`)),
  };
  const cut = { catalog: log.catalog, plog };
  await expect(select("SELECT ALL FILE 1 STARTING FROM 20250101/000000 DISPLAY AA END", cut)).rejects.toThrow(
    "the time 1735689600 is gone",
  );
  expect((await select("SELECT ALL FILE 1 DISPLAY AA END", cut)).warnings).toEqual([
    expect.stringContaining("up to position 4"),
  ]);
});
