// A deck's text as commands. Nothing here touches a file or a server.
import { InputError } from "@inverta/encoding";
import { answerOf, type Name } from "../../names/index.ts";
import { readCards } from "./cards.ts";
import { checkFunctions } from "./functions/checks.ts";
import { compressionFunctions } from "./functions/compression.ts";
import { fieldFunctions } from "./functions/fields.ts";
import { fileFunctions } from "./functions/files.ts";
import { movingFunctions } from "./functions/moving.ts";
import { operatingFunctions } from "./functions/operating.ts";
import { recoveryFunctions } from "./functions/recovery.ts";
import { sortKeywords } from "./keywords.ts";
import { readStatements, type Statements } from "./statements.ts";
import { type FunctionRule, type Step, type Surroundings, Translation } from "./translation.ts";

export interface PlannedFunction {
  readonly line: number;
  readonly name: string;
  readonly steps: readonly Step[];
  readonly notes: readonly string[];
}

export interface DataSet {
  readonly line: number;
  readonly kind: "input" | "output";
  readonly what: string;
  /** Undefined if too few were given. */
  readonly path: string | undefined;
}

export interface Plan {
  readonly functions: PlannedFunction[];
  readonly dataSets: DataSet[];
  readonly notes: string[];
  readonly faults: InputError[];
  isTest: boolean;
}

export interface PlanOptions {
  readonly db?: number | undefined;
  readonly input?: readonly string[] | undefined;
  readonly output?: readonly string[] | undefined;
}

const rules = new Map<string, FunctionRule>(
  [
    checkFunctions,
    compressionFunctions,
    fieldFunctions,
    fileFunctions,
    movingFunctions,
    operatingFunctions,
    recoveryFunctions,
  ]
    .flatMap((group) => Object.entries(group))
    .flatMap(([names, rule]) => {
      const [utility, ...words] = names.split(" ");
      return words.map((word) => [`${utility} ${word}`, rule] as const);
    }),
);

/** Their counterparts are limits on a log, which a number of data sets does not give. */
const logDataSets = /^ADADBS (ADD|DEL)[CP]LOG$/;

function ruleOf(name: Name): FunctionRule | undefined {
  const rule = rules.get(name.name);
  if (rule || (["built", "not built"].includes(name.status) && !logDataSets.test(name.name))) return rule;
  const reason = name.note || "physical";
  return {
    takes: "",
    ignores: {
      "FILE MODE RESET NUMBER TIMELIMIT MUPECOUNT NEWFILES PLOGNUM SYN1 SYN4 CLOG NUMLOG TWOCOPIES":
        "the function does nothing",
    },
    translate: (given) =>
      void given.notes.push(`nothing to do: ${name.status === "built" ? "physical" : reason}`),
  };
}

function databaseOf({ databases }: Statements, given: number | undefined, plan: Plan): number {
  const [first] = databases;
  if (!first) return given ?? 1;
  const other = databases.find(
    ({ value = "" }) => value !== first.value && Number(value) !== Number(first.value),
  );
  if (other)
    plan.faults.push(
      new InputError("ADARUN names a second database; make a deck for each", { line: other.line }),
    );
  if (given === undefined && !/^\d{1,5}$/.test(first.value ?? ""))
    plan.faults.push(new InputError("ADARUN's DBID is no number; give --db", { line: first.line }));
  plan.notes.push(
    given === undefined
      ? "ADARUN's DBID names the database; its other parameters are passed over"
      : "ADARUN is passed over, and --db goes before its DBID",
  );
  return given ?? (Number(first.value) || 1);
}

/** ADALOD has no CODE, but a file made from a ciphered file's unload is ciphered here too. */
function passCodesOn({ functions }: Plan): void {
  const codes = new Map<string | undefined, string>();
  for (const step of functions.flatMap(({ steps }) => steps)) {
    const { args, cipherCode } = step;
    if (cipherCode) codes.set(args[args.indexOf("--out") + 1], cipherCode);
    else if (args[0] === "load") step.cipherCode = codes.get(args.find((text) => codes.has(text)));
  }
}

export function planDeck(text: string, options: PlanOptions = {}): Plan {
  const plan: Plan = { functions: [], dataSets: [], notes: [], faults: [], isTest: false };
  const { cards, jobLines } = readCards(text, plan.faults);
  if (jobLines.length > 0)
    plan.notes.push(
      `job control is passed over, with its data sets, conditions and other programs (from line ${jobLines[0]})`,
    );
  const read = readStatements(cards, plan.faults);
  const db = databaseOf(read, options.db, plan);
  plan.isTest = read.isTest;
  for (const statement of read.statements) {
    const { line, name } = statement;
    const rule = ruleOf(name);
    if (!rule) {
      plan.faults.push(
        new InputError(`a deck cannot run ${name.name}; here it is: ${answerOf(name)}`, { line }),
      );
      continue;
    }
    const { taken, notes, faults, isTest } = sortKeywords(statement, rule);
    plan.isTest ||= isTest;
    plan.faults.push(...faults);
    if (faults.length > 0 || statement.isDamaged) continue;
    const path: Surroundings["path"] = (wanted, what) => {
      const kind = wanted === "output" ? wanted : "input";
      const count = plan.dataSets.filter((dataSet) => dataSet.kind === kind).length;
      const given = options[kind]?.[count];
      if (wanted === "optional input" && (given ?? "none") === "none") {
        if (given) plan.dataSets.push({ line, kind, what, path: "" });
        return "";
      }
      plan.dataSets.push({ line, kind, what, path: given });
      return given?.replace(/^-/, "./-") ?? `${kind.toUpperCase()}-${count + 1}`;
    };
    const given = new Translation(line, taken, { db, path, previous: plan.functions.at(-1)?.steps.at(-1) });
    try {
      rule.translate(given);
      for (const { keyword } of given.unread)
        given.refuse("cannot be honoured together with the other parameters", keyword);
      plan.functions.push({ line, name: name.name, steps: given.steps, notes: [...given.notes, ...notes] });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      plan.faults.push(error.at({ line }));
    }
  }
  if (read.statements.length + plan.faults.length === 0)
    plan.faults.push(new InputError("the deck has no function of a utility"));
  passCodesOn(plan);
  return plan;
}
