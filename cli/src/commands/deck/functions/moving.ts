// ADALOD, ADAULD, and ADAORD's export and import.
import {
  type FunctionRule,
  type FunctionRules,
  option,
  rangesText,
  type Translation,
  toggle,
} from "../translation.ts";
import { fieldIn } from "./fields.ts";
import { commonSettings } from "./files.ts";

function intake(given: Translation): string[] {
  const userIsn = given.yes("USERISN");
  return [
    ...(userIsn === undefined ? [] : [userIsn ? "--with-isn" : "--new-isns"]),
    ...option("--skip", given.number("SKIPREC")),
    ...option("--count", given.number("NUMREC")),
  ];
}

function load(given: Translation): void {
  const path = given.around.path("input", "the compressed records");
  const create = ["--create", "--name", given.name("NAME") ?? "TESTFILE"];
  if (given.number("LOWNERID"))
    given.refuse(
      'cannot be honoured: use "inverta file define --owner-id-length", then "inverta load"',
      "LOWNERID",
    );
  const isLimited = given.has("NOACEXTENSION");
  if (!isLimited) given.ignore("MAXISN", "physical, unless NOACEXTENSION makes it a limit");
  const minIsn = given.number("MINISN");
  const settings = [
    ...option("--min-isn", minIsn),
    ...option("--max-isn", isLimited && (given.number("MAXISN") ?? given.missing("MAXISN"))),
    ...option("--isn-size", given.choice("ISNSIZE", "3", "4")),
    ...toggle("--isn-reuse", given.yes("ISNREUSE")),
    ...toggle("--read-only", given.yes("READONLY")),
    ...commonSettings(given),
  ];
  // The lowest ISN has to be known before any is given out.
  const setsFirst = (minIsn ?? 1) > 1;
  given.runOnFile("load", path, create, setsFirst ? ["--count", 0] : intake(given));
  if (settings.length > 0) given.runOnFile("file set", settings);
  if (setsFirst) given.runOnFile("load", path, intake(given));
  const file = given.number("FILE");
  for (const name of given.fields("UQDE")) {
    const step = given.runOnFile("file change-field", name, "--set", "UQ");
    step.later = {
      text: "unless it has UQ",
      expand: (files) => (fieldIn(files, file, name).options.includes("UQ") ? [] : [step.args]),
    };
  }
  const anchor = given.number("ANCHOR");
  if (anchor) given.runOnFile("file join-chain", "--anchor", anchor);
}

function update(given: Translation): void {
  const { path } = given.around;
  const [ranges, hasList] = [rangesText(given.ranges("DELISN")), given.has("DDISN")];
  const deletes = ranges !== "" || hasList;
  // The statements do not say whether the job has records to add.
  const records = deletes
    ? path("optional input", "the records to add")
    : path("input", "the records to add");
  if (!records) given.notes.push("it has no --input of records to add, so it only deletes");
  given.runOnFile(
    "mass-update",
    records || undefined,
    option("--delete", ranges),
    option("--delete-list", hasList && path("input", "DDISN's list")),
    option("--save-deleted", deletes && given.has("SAVEDREC") && path("output", "SAVEDREC's records")),
    toggle("--isn-reuse", given.yes("ISNREUSE")),
    intake(given),
  ).asks = deletes;
}

export function order(given: Translation): string[] {
  const [sequence, ...rest] = given.list("SORTSEQ");
  if (sequence === undefined) return [];
  if (rest.some((word) => !/^[MN]U$/i.test(word))) given.refuse("takes ISN or one descriptor", "SORTSEQ");
  if (sequence.toUpperCase() === "ISN") return ["--order", "isn"];
  const eachValue = [given.has("MU"), given.has("NU"), rest.length > 0].includes(true);
  return ["--order", sequence, ...option("--each-value", eachValue)];
}

export function cipherCode(given: Translation): string | undefined {
  const code = given.text("CODE");
  if (code === undefined) return undefined;
  if (!/^[ -~]{1,8}$/.test(code)) given.refuse("has 1 to 8 printable ASCII characters", "CODE");
  given.notes.push("CODE is used, and not shown. The output is not ciphered");
  return code;
}

function unload(given: Translation): void {
  const { path } = given.around;
  const values = given.all("SELVAL");
  if (values.some(({ isHex }) => isHex))
    given.refuse('cannot be hexadecimal in a deck: use "inverta unload --value-hex"', "SELVAL");
  const criterion = given.texts("SELCRIT").join("").replaceAll(" ", "");
  if ((criterion === "") !== (values.length === 0)) given.refuse("SELCRIT and SELVAL go together");
  given.runOnFile(
    "unload",
    ["--format", "compressed", "--out", path("output", "the unloaded records")],
    order(given),
    criterion !== "" && ["--select", criterion, "--value", values.map(({ value }) => value).join("")],
    option("--start-isn", given.number("STARTISN")),
    option("--count", given.number("NUMREC")),
    option("--isn-list", given.has("DDISN") && path("output", "DDISN's list")),
  ).cipherCode = cipherCode(given);
}

function exporting(isWhole: boolean): FunctionRule {
  return {
    takes: isWhole ? "" : "FILE",
    ignores: { SORTSEQ: "physical", ...(isWhole && { FILE: "all files are exported" }) },
    refuses: { ISNSIZE: 'set it with "inverta file set"' },
    translate(given) {
      const files = isWhole ? "" : given.numbers("FILE").join() || given.missing("FILE");
      given.run("export", given.around.path("output", "the export"), option("--file", files));
    },
  };
}

function store(given: Translation): void {
  const [isAll, files, overwrites] = [given.has("ALLFILES"), given.numbers("FILE"), given.has("OVERWRITE")];
  const excluded = isAll ? [] : given.numbers("EXCLUDE");
  const chosen = isAll
    ? ""
    : files.filter((file) => !excluded.includes(file)).join() || given.missing("FILE or ALLFILES");
  // Written after a FILE, it may be meant for that file alone.
  const words = given.items
    .map(({ keyword }) => keyword)
    .filter((word) => word === "FILE" || word === "OVERWRITE")
    .join(" ");
  if (overwrites && !isAll && !/^(OVERWRITE.*|(FILE OVERWRITE ?)+)$/.test(words))
    given.refuse("must come before the first FILE, or after each", "OVERWRITE");
  given.run(
    "import",
    given.around.path("input", "the export"),
    option("--file", chosen),
    option("--overwrite", overwrites),
  ).asks = overwrites;
}

export const owners = { ETID: "the owner ID is a field of the records here" };

export const movingFunctions: FunctionRules = {
  "ADALOD LOAD": {
    takes:
      "FILE NAME MINISN MAXISN NOACEXTENSION ISNSIZE ISNREUSE READONLY PGMREFRESH RPLUPDATEONLY MAXRECL SYFMAXUV USERISN SKIPREC NUMREC UQDE ANCHOR LOWNERID",
    ignores: { VERSION: "the input names its format" },
    refuses: {
      ...owners,
      "CHECKPOINT SECURITY SYSFILE TRIGGER LOB BASEFILE REPLICATOR SLOG":
        "there are no system files or LOB files to load",
    },
    translate: load,
  },
  "ADALOD UPDATE": {
    takes: "FILE DELISN DDISN SAVEDREC ISNREUSE USERISN SKIPREC NUMREC",
    ignores: { MAXISN: "physical" },
    refuses: owners,
    translate: update,
  },
  "ADAULD UNLOAD": {
    takes: "FILE CODE DDISN NUMREC SELCRIT SELVAL STARTISN SORTSEQ MU NU",
    ignores: {
      LRECL: "physical",
      MODE: "a load builds the inverted lists itself",
      ERRLIM: "an unload leaves out no record",
    },
    refuses: {
      ...owners,
      "SAVETAPE PLOGNUM SYN1 SYN4": "restore the save under another number, and unload that",
      NUMOUT: "copy the file",
    },
    translate: unload,
  },
  "ADAORD RESTRUCTUREDB REDB": exporting(true),
  "ADAORD RESTRUCTUREF REF": exporting(false),
  "ADAORD STORE": {
    takes: "FILE ALLFILES EXCLUDE OVERWRITE",
    ignores: { MAXISN: "physical", CHECKPOINT: "there is no checkpoint file" },
    refuses: { "ISNSIZE MAXRECL RPLUPDATEONLY": 'set it with "inverta file set"' },
    translate: store,
  },
};
