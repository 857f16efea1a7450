import { expect, test } from "vitest";
import { definitionOf } from "../examples.ts";
import { checkDefinition, formatFields, suppliedReports } from "../index.ts";

test.each([
  ["FILE ADADUR", {}, 'field 2: there is no field "ADADUR"; the nearest is ADADURA'],
  ["FILE *FIEL", {}, "field 2: there is no field"],
  ["FILE IOS:AVRG", {}, 'field 2: there is no function "AVRG"; the nearest is AVG'],
  ["FILE CMD:SUM", {}, "field 2: CMD is not a number"],
  ["FILE FNR", {}, "field 2: the report already has FILE"],
  ["FBSEG01 FBSEG02", {}, "already has FBSEGnn"],
  ["FBSEG33", {}, "there is no field"],
  ["IOS:ROUND=0.5", {}, "only to a multiple of 1"],
  ["ADADURA:ROUND=0", {}, "only to a multiple of 0.000001"],
  ["IOS:ROUND", {}, "ROUND needs a number"],
  ["COMMANDS IOS:SUM", {}, "a summary needs a key"],
  [Array(21).fill("*FILE").join(" "), {}, "more than 20"],
  ["FBFIELDS", { detail: true }, "only for summaries"],
  ["IOS:SUM", { detail: true }, "takes no function"],
  ["", { detail: true }, "needs a field, a log or an exit"],
  ["RB", { client: true }, "has no buffers"],
  ["FILE", { name: "all" }, "name: ALL is reserved"],
  ["FILE", { name: "a/b" }, 'name: it must not contain "/"'],
  ["FILE", { name: "x".repeat(33) }, "more than 32 characters"],
  ["FILE", { database: "0" }, "is not ALL, ASK or a number"],
  ["FILE", { database: "ask", options: { autoStart: true } }, "AutoStart cannot ask"],
  ["FILE", { options: { displayBy: "USEAGE" } }, "the nearest is USAGE"],
  ["FILE IOS:AVG", { options: { displayBy: "SUMFIELD" } }, "needs a field with SUM"],
  ["FILE SEQ", { options: { wrapping: true } }, "SEQUENCE as the first key"],
  ["FILE", { options: { log: {} } }, "only a detail report has a log"],
  ["FILE", { options: { summaryLog: { name: "../x" } } }, "options: summary log: its name"],
  ["FILE", { options: { historyMinutes: 5 } }, "needs history"],
])("the fields %s with %j are refused", (fields, more, message) => {
  expect(() => definitionOf(fields, more)).toThrow(message);
});

test("a definition is saved in capitals, and its fields read back from their short form", () => {
  const { fields, database } = definitionOf("file,*cmd dur:round=.05:key:sum ios:cost=2", {
    database: "007",
  });
  expect(formatFields(fields)).toBe("FILE *CMD DUR:KEY:ROUND=0.05:SUM IOS:COST=2");
  expect(definitionOf(formatFields(fields)).fields).toEqual(fields);
  expect(database).toBe("7");
});

test("every supplied report can be saved as it is", () => {
  expect(suppliedReports.map(checkDefinition)).toEqual(suppliedReports);
});

test("Review's 39 reports are supplied under their names", () => {
  const by = (start, ...ends) => ends.map((end) => `${start} ${end}`);
  const names = [
    ...`Application File Field Usage, Buffer Pool Display, Command Logging, Commands by Hour, Cost Accounting Example,
      Descriptor Usage, Exceptional Response Codes, File Usage, Hourly Database Overview, I/O Count by Hour,
      Job Overview, Last 500 Adabas Calls, Long Running Commands, PRILOG, Summary Report by File, Thread Activity,
      Thread Activity by Command, Who is Using Natural, Who Uses SYSMAIN`.split(/,\s+/),
    ...by("Natural", "Program Trace", "Summary", "Transaction Trace"),
    ...by("Rate of Commands and I/Os by", "Date", "Hour"),
    ...by("Transaction Count by", "Job", "Job-NATAPPL", "Job-User", "Natural"),
    ...by("Transaction", "Detailed Information", "Summary by User"),
    ...by("Worst Calls by", "ADADURA", "CQ DURA", "DESC UPD", "IOs", "ISN QUAN", "TOTDURA"),
    ...by("Worst Transactions by", "Calls", "Duration", "IOs"),
  ];
  expect(new Set(names).size).toBe(39);
  expect(suppliedReports.map(({ name }) => name)).toEqual(expect.arrayContaining(names));
});
