// Checks and reports.
import {
  type FunctionRule,
  type FunctionRules,
  option,
  rangesText,
  type Translation,
} from "../translation.ts";

function isnRange(given: Translation): string {
  const ranges = given.ranges("ISN");
  return ranges.length > 1 ? given.refuse("takes one range", "ISN") : rangesText(ranges);
}

const verify: FunctionRule = {
  takes: "FILE ISN DESCRIPTOR",
  ignores: { "LRECL REPAIR USAGE": "physical", CODE: "a check needs no cipher code" },
  translate: (given) =>
    given.runOnFiles(
      "verify",
      option("--isn", isnRange(given)),
      option("--descriptor", given.fields("DESCRIPTOR").join()),
    ),
};

function report(given: Translation): void {
  if (given.has("SAVETAPE")) return void given.runPlain("saves show", given.around.path("input", "the save"));
  const flags = { NOFILE: "--no-files", NOFDT: "--no-fdt", NOCOUNT: "--no-count", LIMCOUNT: "--limit-count" };
  given.runOnFiles(
    "report",
    Object.entries(flags).map(([keyword, flag]) => given.has(keyword) && flag),
  );
  const [isPlain, isExtended] = [given.has("CPLIST"), given.has("CPEXLIST")];
  const dates = [...option("--from", given.date("FROMDATE")), ...option("--to", given.date("TODATE"))];
  if (isPlain || isExtended || dates.length > 0)
    given.run("log checkpoints", option("--extended", isExtended), dates);
}

export const checkFunctions: FunctionRules = {
  "ADAVAL VALIDATE": verify,
  "ADAACK ACCHECK": verify,
  "ADADCK DSCHECK": verify,
  "ADAICK ICHECK ACCHECK": verify,
  "ADAICK DSCHECK": {
    takes: "FILE ISN",
    translate: (given) =>
      void given.runOnFile("inspect record", "--isn", isnRange(given) || given.missing("ISN")),
  },
  "ADAICK FCBPRINT FDTPRINT": {
    takes: "FILE",
    translate: (given) => given.runOnFiles("report", "--no-count"),
  },
  "ADAICK GCBPRINT": { takes: "", translate: (given) => void given.run("report", "--no-files") },
  "ADAREP REPORT": {
    takes: "FILE NOFILE NOFDT NOCOUNT LIMCOUNT CPLIST CPEXLIST FROMDATE TODATE SAVETAPE",
    ignores: {
      "LAYOUT OFFSET NOSTD": "the report has one layout",
      "PLOGNUM SYN1 SYN4": "a save is consistent without the log",
    },
    refuses: {
      "FROMSESSION TOSESSION": "the log has no sessions; give dates",
      "OUTPUT ACODE": 'there is no XML; use "inverta report --json"',
    },
    translate: report,
  },
  "ADADBS DELCP": {
    takes: "TODATE",
    translate(given) {
      given.run("log delete-checkpoints", "--to", given.date("TODATE") ?? given.missing("TODATE")).asks =
        true;
    },
  },
};
