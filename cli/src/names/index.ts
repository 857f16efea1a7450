// The table of Adabas's names: the source of `inverta names`, of its page, and of what a deck may name.
import { UsageError } from "../failure.ts";
import type { NameRow, NameSection } from "./name.ts";
import { operatorCommands } from "./operator-commands.ts";
import { parameters } from "./parameters.ts";
import { databaseServices, openSystems, security, utilities } from "./utilities.ts";

export const nameSections: readonly NameSection[] = [
  utilities,
  databaseServices,
  operatorCommands,
  openSystems,
  security,
  parameters,
];

/** One name of a row, in full, such as ADADBS NEWFIELD. */
export interface Name extends Omit<NameRow, "names"> {
  readonly name: string;
  readonly word: string;
}

export function namesOf(...sections: readonly NameSection[]): Name[] {
  return sections
    .flatMap(({ rows }) => rows)
    .flatMap(({ names, ...row }) =>
      names.map((word) => ({ ...row, word, name: `${row.utility} ${word}`.trim() })),
    );
}

export const allNames: readonly Name[] = namesOf(...nameSections);

/**
 * A utility gives all its functions, unless one of them follows it, and a function that of every utility.
 * After a utility, an operator command or a parameter stands for itself.
 */
export function lookUp(given: readonly string[]): { found: Name[]; unknown: string[] } {
  const words = given
    .flatMap((text) => text.toUpperCase().split(/[\s,]+/))
    .flatMap((word) => word.split("=")[0] || []);
  const found = new Set<Name>();
  const unknown: string[] = [];
  const matching = (word: string): Name[] =>
    allNames.filter((name) => name.word === word || name.utility === word);
  for (let at = 0; at < words.length; at++) {
    const word = words[at] ?? "";
    const pair = allNames.filter(({ name }) => name === `${word} ${words[at + 1]}`);
    if (pair.length > 0) at++;
    const isPrefix = /^(OPERCOM|ADAOPR)$/.test(words[at] ?? "") && at + 1 < words.length;
    const names = pair.length > 0 ? pair : matching(word);
    if (names.length === 0) unknown.push(word);
    if (!isPrefix) for (const name of names) found.add(name);
  }
  return { found: [...found], unknown };
}

/** Our commands, or why there is none. */
export function answerOf({ status, commands, note }: Omit<NameRow, "names">, quote = ""): string {
  if (status !== "built")
    return [status[0]?.toUpperCase() + status.slice(1), note].filter(Boolean).join(". ");
  const list = commands.map((command) => `${quote}inverta ${command}${quote}`).join(", ");
  return note ? `${list}. ${note}` : list;
}

/** For a command line that starts with none of our commands. It repeats no value, which could be a password. */
export function refuseAdabasName(args: readonly string[]): void {
  const { found, unknown } = lookUp(args.slice(0, 1));
  if (unknown.length > 0 || found.length === 0) return;
  const narrowed = lookUp(args.slice(0, /^opercom$/i.test(args[1] ?? "") ? 3 : 2));
  const lines = (narrowed.unknown.length === 0 ? narrowed.found : found).map(
    (name) => `  ${name.name}: ${answerOf(name)}`,
  );
  const advice = 'See "inverta names", or run control statements with "inverta deck".';
  throw new UsageError(["that is Adabas's name. Here it is:", ...lines, advice].join("\n"));
}
