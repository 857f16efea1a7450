// Gathers cards into functions, each with the parameters of all its lines.
import { InputError } from "@inverta/encoding";
import { nearest } from "@inverta/review/reports";
import { answerOf, type Name, namesOf } from "../../names/index.ts";
import { databaseServices, openSystems, security, utilities } from "../../names/utilities.ts";
import { type Card, type Item, itemsOf } from "./cards.ts";

export interface Statement {
  readonly line: number;
  readonly name: Name;
  readonly items: Item[];
  /** One of its cards could not be read, so what it lacks is no further fault. */
  isDamaged?: boolean;
}

export interface Statements {
  readonly statements: Statement[];
  /** What ADARUN's cards say of DBID. */
  readonly databases: Item[];
  /** There is a TEST before a utility's first function. */
  isTest: boolean;
}

const known = namesOf(utilities, databaseServices, openSystems, security).filter(({ name }) =>
  /^ADA/.test(name),
);
const implied = ["ADAACK ACCHECK", "ADADCK DSCHECK", "ADAREP REPORT", "ADAULD UNLOAD", "ADAVAL VALIDATE"];

const passedOver = new InputError("a further line of a function that is not known");

export function functionsOf(utility: string): Name[] {
  return known.filter((name) => name.utility === utility);
}

export function readStatements(cards: readonly Card[], faults: InputError[]): Statements {
  const result: Statements = { statements: [], databases: [], isTest: false };
  let current: Statement | undefined;
  let previous: Card | undefined;
  /** After a function that is not known, its further lines would only give more faults. */
  let isLost = false;

  function begin(line: number, name: Name): Statement {
    // The utility's name alone has implied the function that now follows.
    if (current?.name === name && current.items.length === 0 && implied.includes(name.name)) return current;
    current = { line, name, items: [] };
    result.statements.push(current);
    isLost = false;
    return current;
  }

  function lose(line: number, reason: string): never {
    const wasLost = isLost;
    [current, isLost] = [undefined, true];
    throw wasLost ? passedOver : new InputError(reason, { line });
  }

  function read({ line, utility, text }: Card): void {
    const functions = functionsOf(utility);
    const whole = known.find(({ name }) => name === utility);
    if (whole && whole.status !== "built") return void (current ?? begin(line, whole));
    if (whole) lose(line, `a deck cannot run ${utility}; here it is: ${answerOf(whole)}`);
    if (functions.length === 0) {
      const names = known.map(({ name }) => name.slice(0, 6));
      lose(line, `there is no utility ${utility}; the nearest is ${nearest(utility, names)}`);
    }
    let rest = text;
    let word: string | undefined;
    for (;;) {
      const [head = "", first] = /^([A-Z]\w*)(?:,| +(?![ =])|$) */i.exec(rest) ?? [];
      word = first?.toUpperCase();
      const name = functions.find((candidate) => candidate.word === word);
      const isFirst = rest === text;
      // Only ADAICK's switches can stand before another function on one line.
      if (name && (isFirst || current?.name.status !== "built" || current.line !== line)) begin(line, name);
      else if (word === "TEST" && !current) result.isTest = true;
      else if (word !== "NOUSERABEND" || current) break;
      rest = rest.slice(head.length);
    }
    const usual = functions.find(({ name }) => implied.includes(name));
    if (rest === "" && usual && !current) begin(line, usual);
    if (rest === "" || (isLost && !word)) return;
    const looksLikeFunction =
      rest === text && /^\w+ [A-Z]\w*=/i.test(rest) && !/PAS+W|^CODE/i.test(word ?? "");
    const statement = looksLikeFunction ? undefined : (current ?? (usual && begin(line, usual)));
    if (!statement) {
      const words = functions.map((name) => name.word);
      lose(
        line,
        word
          ? `${utility} has no function ${word}; the nearest is ${nearest(word, words)}`
          : `${utility} needs a function first, such as ${words[0]}`,
      );
    }
    const open = statement.items.at(-1);
    if (open?.value !== undefined && /[,=] ?- ?$/.test(open.value) && rest.startsWith("'")) {
      const [more, ...others] = itemsOf(`${open.keyword}=${rest}`, line);
      statement.items.splice(
        -1,
        1,
        { ...open, value: open.value.trimEnd().slice(0, -1) + more?.value },
        ...others,
      );
    } else statement.items.push(...itemsOf(rest, line));
  }

  for (const card of cards) {
    if (card.utility !== previous?.utility || card.jobStep !== previous.jobStep)
      [current, isLost] = [undefined, false];
    previous = card;
    try {
      if (card.utility !== "ADARUN") read(card);
      else {
        for (const [, value] of card.text.matchAll(/(?:^|, ?)(?:DB|DBI|DBID|DATABASE) ?= ?([^ ,]*)/gi))
          result.databases.push({ line: card.line, keyword: "DBID", value });
      }
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      if (error !== passedOver) faults.push(error);
      if (current) Object.assign(current, { isDamaged: true });
    }
  }
  return result;
}
