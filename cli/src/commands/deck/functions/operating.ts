// OPERCOM, and the other functions of ADADBS that steer a nucleus.
import { answerOf, namesOf } from "../../../names/index.ts";
import { operatorCommands } from "../../../names/operator-commands.ts";
import { type FunctionRules, option, Translation } from "../translation.ts";

type Order = (given: Translation, keyword: string) => void;

function plain(command: string, ...args: string[]): Order {
  return (given, keyword) => {
    given.has(keyword);
    given.run(command, args).asks = command.startsWith("nucleus");
  };
}

function numbered(command: string, flag: string, ...args: string[]): Order {
  return (given, keyword) => {
    given.run(command, flag, given.number(keyword), args).asks = ["users stop", "locks set"].includes(
      command,
    );
  };
}

/** An operator command lasts for the session. */
function setting(given: Translation, assignment: string): void {
  given.run("parameters set", assignment, "--until-stop");
}

const orders: Record<string, Order> = {
  ADAEND: plain("nucleus end"),
  HALT: plain("nucleus halt"),
  CANCEL: plain("nucleus cancel"),
  LOCKF: numbered("locks set", "--file", "--against", "all"),
  LOCKU: numbered("locks set", "--file", "--against", "users"),
  LOCKX: numbered("locks set", "--file", "--against", "non-exclusive"),
  ALOCKF: numbered("locks set", "--file", "--against", "new-transactions"),
  "UNLOCKF UNLOCKU UNLOCKX RALOCKF": numbered("locks release", "--file"),
  RALOCKFA: plain("locks release", "--all", "new-transactions"),
  STOPF: numbered("users stop", "--file"),
  STOPI: numbered("users stop", "--idle"),
  STOPU: (given, keyword) => {
    if (given.items[0]?.isHex)
      given.refuse('names a user by an ID of Adabas\'s; use "inverta users stop --session"', keyword);
    given.run("users stop", "--job", given.text(keyword)).asks = true;
  },
  SYNCC: plain("transactions sync"),
  "TT TNAA TNAE TNAX": (given, keyword) =>
    setting(given, `${keyword}=${given.number(keyword) || given.refuse("must be above 0", keyword)}`),
  "READONLY UTIONLY": (given, keyword) => setting(given, `${keyword}=${given.choice(keyword, "YES", "NO")}`),
  LOGGING: plain("parameters set", "LOGGING=YES", "--until-stop"),
  NOLOGGING: plain("parameters set", "LOGGING=NO", "--until-stop"),
  "DUQ DUQA DNU": plain("users list"),
  DAUQ: plain("users list", "--active", "900"),
  DFILES: (given, keyword) => {
    for (const file of given.numbers(keyword)) given.run("users list", "--file", file);
  },
  "DCQ DNC": plain("commands"),
  "DHQA DNH": plain("holds", "--all"),
  DLOCKF: plain("locks list"),
  "DDIB DUUQE DONLSTAT": plain("job list", "--active"),
  DPARM: plain("parameters list"),
  "DRES DSTAT DTH DFILUSE": (given) => void given.run("statistics"),
  DDSF: plain("saves list"),
  FEOFPL: plain("log switch"),
};

const commands = namesOf(operatorCommands);

function operate(whole: Translation): void {
  if (whole.items.length === 0) whole.missing("the operator command");
  for (const item of whole.all(...commands.map(({ word }) => word))) {
    const given = new Translation(item.line, [item], whole.around);
    const order = Object.entries(orders).find(([words]) => words.split(" ").includes(item.keyword))?.[1];
    const name = commands.find(({ word }) => word === item.keyword);
    if (order) order(given, item.keyword);
    else if (name?.status === "physical" || name?.status === "not needed")
      given.ignore(item.keyword, name.note || "physical");
    else given.refuse(`cannot be run from a deck: ${name && answerOf(name)}`, item.keyword);
    whole.steps.push(...given.steps);
    whole.notes.push(...given.notes);
  }
}

const parts = { CMDUSAGE: "commands", COUNTERS: "counters", FILEUSAGE: "files", POOLUSAGE: "pools" };

export const operatingFunctions: FunctionRules = {
  "ADADBS OPERCOM": {
    takes: commands.map(({ word }) => word).join(" "),
    ignores: { PURGE: "a stopped user is always removed, and told" },
    translate: operate,
  },
  "ADADBS DEVENTLOG": { takes: "", translate: (given) => void given.run("users refusals") },
  "ADADBS PRIORITY": {
    takes: "USERID PRTY",
    translate: (given) =>
      void given.run(
        "users profile set",
        given.text("USERID") ?? given.missing("USERID"),
        "--priority",
        given.number("PRTY") ?? 255,
      ),
  },
  "ADADBS REFRESHSTATS": {
    takes: `ALL THREADUSAGE ${Object.keys(parts).join(" ")}`,
    translate(given) {
      const chosen = Object.entries(parts).flatMap(([keyword, part]) => (given.has(keyword) ? part : []));
      given.ignore("THREADUSAGE", "physical");
      if (given.has("ALL") || given.items.length === 0) given.run("statistics", "--reset");
      else if (chosen.length > 0) given.run("statistics", "--reset", chosen);
    },
  },
  "ADADBS TRANSACTIONS": {
    takes: "SUSPEND RESUME TTSYN TRESUME",
    translate(given) {
      if (given.has("RESUME")) return void given.run("transactions resume");
      if (!given.has("SUSPEND")) given.missing("SUSPEND or RESUME");
      given.run(
        "transactions suspend",
        option("--wait", given.number("TTSYN")),
        option("--resume-after", given.number("TRESUME")),
      );
    },
  },
};
