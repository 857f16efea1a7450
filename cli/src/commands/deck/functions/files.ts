// Functions on whole files and databases.
import { type FunctionRule, type FunctionRules, option, type Translation, toggle } from "../translation.ts";

const perFileSettings = { "ISNSIZE MAXRECL RPLUPDATEONLY": 'set it with "inverta file set"' };
const placement = { "MAXISN SORTSEQ": "physical" };

function setFile(given: Translation, settings: string[]): void {
  if (settings.length > 0) given.runOnFile("file set", settings);
  else given.number("FILE");
}

function onPair(command: string): FunctionRule {
  return {
    takes: "FILES",
    translate(given) {
      const [file, other] = given.pair("FILES");
      given.run(command, "--file", file, other);
    },
  };
}

function removing(command: string): FunctionRule {
  return {
    takes: "FILE",
    translate(given) {
      given.runOnFile(command).asks = true;
    },
  };
}

const reorderFiles: FunctionRule = {
  takes: "FILE EXCLUDE",
  ignores: placement,
  refuses: perFileSettings,
  translate(given) {
    const [files, excluded] = [given.numbers("FILE"), given.numbers("EXCLUDE")];
    if (files.length === 0) given.missing("FILE");
    for (const file of files) if (!excluded.includes(file)) given.run("file reorder", "--file", file);
  },
};

export const fileFunctions: FunctionRules = {
  "ADADBS DELETE": removing("file delete"),
  "ADADBS REFRESH": removing("file refresh"),
  "ADADBS RENUMBER": onPair("file renumber"),
  "ADADBS UNCOUPLE": onPair("file uncouple"),
  "ADADBS RENAME": {
    takes: "FILE NAME",
    translate(given) {
      const name = given.name("NAME") ?? given.missing("NAME");
      if (given.number("FILE")) given.runOnFile("file rename", name);
      else given.run("db rename", name);
    },
  },
  "ADADBS ENCODEF": {
    takes: "FILE FACODE",
    refuses: { UWCODE: "each session states its own encoding" },
    translate: (given) =>
      setFile(given, option("--code-page", given.number("FACODE") ?? given.missing("FACODE"))),
  },
  "ADADBS ISNREUSE": {
    takes: "FILE MODE",
    ignores: { RESET: "any change of a file starts the search from the lowest ISN" },
    translate: (given) =>
      setFile(
        given,
        toggle("--isn-reuse", (given.choice("MODE", "ON", "OFF") ?? given.missing("MODE")) === "ON"),
      ),
  },
  "ADADBS MODFCB": {
    takes: "FILE FILEREADONLY MAXRECL PGMREFRESH RPLUPDATEONLY SYFMAXUV",
    translate: (given) =>
      setFile(given, [...toggle("--read-only", given.yes("FILEREADONLY")), ...commonSettings(given)]),
  },
  "ADADBS EXPFILE": {
    takes: "FILE INSERT REMOVE ANCHOR",
    translate(given) {
      if (given.has("INSERT"))
        return void given.runOnFile(
          "file join-chain",
          "--anchor",
          given.number("ANCHOR") ?? given.missing("ANCHOR"),
        );
      if (!given.has("REMOVE")) given.missing("INSERT or REMOVE");
      given.ignore("ANCHOR", "a file is in one chain");
      given.runOnFile("file leave-chain");
    },
  },
  "ADADBS ONLREORFILE ONLREORFASSO ONLREORFDATA": reorderFiles,
  "ADAORD REORFILE REORFASSO REORFDATA": reorderFiles,
  "ADAORD REORDB REORASSO REORDATA": {
    takes: "NEWDBNAME",
    ignores: { ...placement, FILE: "all files are reordered" },
    refuses: { ...perFileSettings, NEWDBID: "save the database, and restore it under the new number" },
    translate(given) {
      const step = given.run("file reorder", "--file", 1);
      step.later = {
        text: "and so for each file that exists",
        expand: (files) => files.map(({ file }) => step.args.with(-1, String(file))),
      };
      const name = given.name("NEWDBNAME");
      if (name) given.run("db rename", name);
    },
  },
  "ADADEF MODIFY": {
    takes: "FACODE",
    ignores: {
      "UES UACODE UWCODE": "each session states its own encoding",
      FWCODE: "wide fields are stored as Unicode",
      REPTOR: "every database can have subscriptions",
    },
    translate(given) {
      const page = given.number("FACODE");
      if (page) given.run("parameters set", `FACODE=${page}`);
    },
  },
  "ADADEF DEFINE": {
    takes: "DBIDENT DBNAME FACODE",
    ignores: {
      "FILE CHECKPOINT NAME MAXISN ISNSIZE": "there is no checkpoint file",
      "UES UACODE UWCODE": "each session states its own encoding",
      REPTOR: "every database can have subscriptions",
    },
    refuses: { OVERWRITE: 'delete the old database with "inverta db delete"' },
    translate(given) {
      if ((given.number("FACODE") ?? 37) !== 37)
        given.refuse("cannot be honoured here; give it to ADADEF MODIFY once the database exists", "FACODE");
      const db = given.number("DBIDENT") ?? given.around.db;
      given.runPlain(
        "db create",
        "--db",
        db,
        "--edition",
        "mainframe",
        option("--name", given.name("DBNAME")),
      );
    },
  },
};

/** What MODFCB and a load spell alike. */
export function commonSettings(given: Translation): string[] {
  const values = given.number("SYFMAXUV");
  return [
    ...toggle("--program-refresh", given.yes("PGMREFRESH")),
    ...toggle("--replication-updates-only", given.yes("RPLUPDATEONLY")),
    ...option("--record-bytes-max", given.number("MAXRECL")),
    ...option("--system-field-values", values === 0 ? 1 : values),
  ];
}
