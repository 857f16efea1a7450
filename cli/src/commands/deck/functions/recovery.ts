// ADASAV and ADARES.
import { type FunctionRules, option, type Translation } from "../translation.ts";

const logPlaces = {
  "DPLOG MPLOG NPCALLS MTR": "physical",
  "FROMBLK TOBLK": "the latest checkpoint of that name is taken",
  "FROMNUCID TONUCID": "a database has one nucleus",
  AUTOBACKOUT: "the log holds only whole transactions",
};
const logRefusals = {
  "NOAUTOBACKOUT IGNORECOUPLE IGNOREEXP CONTINUE": "transactions and connected files are kept whole",
  "PLOGDBID EXCLUDE": 'use "inverta restore" or "inverta backout" itself',
};

function checkpoint(given: Translation, keyword: string): string | undefined {
  const name = given.text(keyword);
  if (name && /^SYN|,/i.test(name))
    given.refuse(
      'must name a checkpoint of a program; for a utility\'s, find its position with "inverta log checkpoints"',
      keyword,
    );
  return name;
}

/** A log's number bounds the work in Adabas, so it can go only where a checkpoint does that. */
function logNumbers(given: Translation, bound: string | undefined, advice: string): void {
  for (const keyword of ["PLOGNUM", "FROMPLOG", "TOPLOG"]) {
    if (bound) given.ignore(keyword, "the checkpoint is sought in the whole log");
    else if (given.all(keyword).length > 0)
      given.refuse(`cannot be honoured: the log has no sessions; ${advice}`, keyword);
  }
}

function restore(given: Translation): void {
  const [listed, excluded] = [
    [...given.numbers("FILES"), ...given.numbers("FMOVE")],
    given.numbers("EXCLUDE"),
  ];
  const renumbered = given.list("NEWFILES");
  if (renumbered.length > listed.length || renumbered.some((text) => !/^\d*$/.test(text)))
    given.refuse("takes a number or 0 for each of FILES", "NEWFILES");
  const files = listed
    .map((file, at) => [file, Number(renumbered[at]) || file] as const)
    .filter(([file]) => !excluded.includes(file));
  if (listed.length > 0 && files.length === 0) given.refuse("leaves no file", "EXCLUDE");
  const overwrites = given.has("OVERWRITE");
  if (given.has("GCB") && (overwrites || files.length === 0))
    given.refuse("can be honoured only with FILES, into a database that does not exist", "GCB");
  given.runPlain(
    "restore",
    given.around.path("input", "the save"),
    ["--db", given.number("NEWDBID") ?? given.around.db],
    option("--file", files.map(([file]) => file).join()),
    option("--as", renumbered.length > 0 && files.map(([, number]) => number).join()),
    option("--exclude", listed.length === 0 && excluded.join()),
    option("--name", given.name("NEWDBNAME")),
    option("--overwrite", overwrites),
  ).asks = overwrites;
}

function regenerate(given: Translation): void {
  const args = given.around.previous?.args;
  if (args?.[0] !== "restore" || args.includes("--regenerate"))
    given.refuse("REGENERATE must follow its ADASAV RESTORE directly, since the two are one command here");
  const sorted = (list: string): string => list.split(",").sort().join();
  const restored = args.includes("--file") ? (args[args.indexOf("--file") + 1] ?? "") : "";
  if (sorted(given.numbers("FILE").join()) !== sorted(restored))
    given.refuse("FILE must name the same files as the restore");
  const end = checkpoint(given, "TOCP");
  logNumbers(given, end, "add TOCP, or leave it out to replay to the log's end");
  args.push("--regenerate", ...option("--until-checkpoint", end));
  given.notes.push("it is part of the restore above");
}

export const recoveryFunctions: FunctionRules = {
  "ADASAV SAVE": {
    takes: "FILES INCREMENTAL DELTA",
    ignores: { TTSYN: "a save reads a snapshot" },
    translate(given) {
      const files = given.numbers("FILES").join();
      const isIncremental = files === "" && (given.has("INCREMENTAL") || given.has("DELTA"));
      given.run(
        "save",
        given.around.path("output", "the save"),
        option("--file", files),
        option("--incremental", isIncremental),
      );
    },
  },
  "ADASAV RESTORE RESTONL": {
    takes: "FILES FMOVE GCB NEWFILES EXCLUDE NEWDBID NEWDBNAME OVERWRITE",
    ignores: { MAXISN: "physical", "PLOGNUM SYN1 SYN4": "a save is consistent without the log" },
    refuses: { "READONLY RPLUPDATEONLY": 'set it afterwards with "inverta file set"' },
    translate: restore,
  },
  "ADARES REGENERATE": {
    takes: "FILE TOCP PLOGNUM FROMPLOG TOPLOG",
    ignores: logPlaces,
    refuses: { ...logRefusals, FROMCP: "the replay starts where the save was taken" },
    translate: regenerate,
  },
  "ADARES BACKOUT": {
    takes: "FILE FROMCP TOCP PLOGNUM FROMPLOG TOPLOG",
    ignores: logPlaces,
    refuses: logRefusals,
    translate(given) {
      // A backout runs backwards, so TOCP is the earlier one.
      const earliest =
        checkpoint(given, "TOCP") ??
        given.refuse("TOCP is missing: the log has no sessions at whose start a backout could end");
      const latest = checkpoint(given, "FROMCP");
      logNumbers(given, latest, "add FROMCP, or leave it out to back out from the log's end");
      given.run(
        "backout",
        "--after-checkpoint",
        earliest,
        option("--until-checkpoint", latest),
        option("--file", given.numbers("FILE").join()),
      ).asks = true;
    },
  },
  "ADARES COPY PLCOPY": {
    takes: "UTICPLIST",
    ignores: { "PLOGNUM FROMPLOG TOPLOG": "all of the log that the folder lacks is copied" },
    translate(given) {
      given.run("log copy", given.around.path("output", "the folder of the copy"));
      if (given.has("UTICPLIST")) given.run("log checkpoints", "SYN*");
    },
  },
};
