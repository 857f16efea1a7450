// What a function's translation is given, and what it makes.
import { InputError } from "@inverta/encoding";
import type { Item } from "./cards.ts";

/** A file as the database has it when a step's turn comes. */
export interface FileFacts {
  readonly file: number;
  readonly fdt: string;
}

export interface Step {
  /** A command line, without `inverta`. */
  readonly args: string[];
  /** It removes data or stops users, and so needs `--yes`. */
  asks?: boolean;
  cipherCode?: string | undefined;
  /** The text of the file for which `fieldsPath` stands. */
  fields?: string;
  /** For what only the database can tell. `args` then shows the form of the commands. */
  later?: { readonly text: string; expand(files: readonly FileFacts[]): string[][] };
}

export const fieldsPath = "FIELDS-OF-THE-DECK";

export interface FunctionRule {
  /** The keywords that `translate` reads, with blanks between. Any that it leaves unread is refused. */
  readonly takes: string;
  /** Lists of keywords, each with the reason. These go before the rules for all functions. */
  readonly ignores?: Readonly<Record<string, string>>;
  readonly refuses?: Readonly<Record<string, string>>;
  translate(given: Translation): void;
}

/** By the function's name; several may share a rule, as in "ADAORD REORFILE REORFASSO". */
export type FunctionRules = Readonly<Record<string, FunctionRule>>;

export interface Surroundings {
  readonly db: number;
  /** The last step of the function before. */
  readonly previous: Step | undefined;
  /** The next path of that kind, in the place of a DD statement. An optional one may be empty. */
  path(kind: "input" | "optional input" | "output", what: string): string;
}

export type Range = readonly [first: number, last: number];
type Argument = string | number | false | undefined | readonly Argument[];

/** An option with its value, or nothing if there is none. */
export function option(flag: string, value: string | number | boolean | undefined): string[] {
  if (value === undefined || value === false || value === "") return [];
  return value === true ? [flag] : [flag, String(value)];
}

/** An option or its `--no-` form. */
export function toggle(flag: string, value: boolean | undefined): string[] {
  return value === undefined ? [] : [value ? flag : flag.replace("--", "--no-")];
}

function flatten(args: readonly Argument[]): string[] {
  return args.flatMap((item) =>
    typeof item === "object" ? flatten(item) : item === undefined || item === false ? [] : String(item),
  );
}

export class Translation {
  readonly steps: Step[] = [];
  readonly notes: string[] = [];
  readonly unread: Set<Item>;
  readonly around: Surroundings;
  readonly items: readonly Item[];
  readonly #line: number;

  constructor(line: number, items: readonly Item[], around: Surroundings) {
    this.#line = line;
    this.items = items;
    this.unread = new Set(items);
    this.around = around;
  }

  /** A command on the deck's database. */
  run(command: string, ...args: Argument[]): Step {
    return this.runPlain(command, "--db", this.around.db, args);
  }

  /** A command on the file that FILE names. */
  runOnFile(command: string, ...args: Argument[]): Step {
    return this.run(command, "--file", this.number("FILE") ?? this.missing("FILE"), args);
  }

  runPlain(command: string, ...args: Argument[]): Step {
    const step = { args: [...command.split(" "), ...flatten(args)] };
    this.steps.push(step);
    return step;
  }

  refuse(reason: string, keyword?: string): never {
    const line = this.items.findLast((item) => item.keyword === keyword)?.line ?? this.#line;
    throw new InputError(keyword ? `${keyword} ${reason}` : reason, { line });
  }

  missing(what: string): never {
    return this.refuse(`${what} is missing`);
  }

  ignore(keyword: string, reason: string): void {
    if (this.all(keyword).length > 0) this.notes.push(`${keyword} is ignored: ${reason}`);
  }

  all(...keywords: string[]): Item[] {
    const items = this.items.filter((item) => keywords.includes(item.keyword));
    for (const item of items) this.unread.delete(item);
    return items;
  }

  /** For a keyword that stands alone. */
  has(keyword: string): boolean {
    const items = this.all(keyword);
    if (items.some(({ value }) => value !== undefined)) this.refuse("takes no value", keyword);
    return items.length > 0;
  }

  texts(keyword: string): string[] {
    return this.all(keyword).map(({ value, isHex }) => {
      if (value === undefined || value.trim() === "") this.refuse("lacks its value", keyword);
      if (isHex) this.refuse("cannot be hexadecimal here", keyword);
      // As an argument, it would pass for an option.
      if (value.trim().startsWith("-")) this.refuse("cannot start with a minus", keyword);
      return value.trim();
    });
  }

  text(keyword: string): string | undefined {
    const texts = this.texts(keyword);
    return texts.length > 1 ? this.refuse("is given twice", keyword) : texts[0];
  }

  number(keyword: string): number | undefined {
    const text = this.text(keyword);
    if (text === undefined) return undefined;
    return /^\d{1,10}$/.test(text) ? Number(text) : this.refuse("must be one whole number", keyword);
  }

  choice(keyword: string, ...choices: string[]): string | undefined {
    const text = this.text(keyword)?.toUpperCase();
    return text === undefined || choices.includes(text)
      ? text
      : this.refuse(`must be ${choices.join(" or ")}`, keyword);
  }

  yes(keyword: string): boolean | undefined {
    const text = this.choice(keyword, "YES", "NO");
    return text === undefined ? undefined : text === "YES";
  }

  /** Of a file or a database. */
  name(keyword: string): string | undefined {
    const text = this.text(keyword);
    if (text === undefined || /^[\w-]{1,32}$/.test(text)) return text;
    return this.refuse("may have up to 32 letters, digits, hyphens and underscores", keyword);
  }

  /** As yyyy-mm-dd. */
  date(keyword: string): string | undefined {
    const date = this.text(keyword)?.replace(/^(\d{4})(\d\d)(\d\d)$/, "$1-$2-$3");
    if (date === undefined || new Date(date).toJSON()?.slice(0, 10) === date) return date;
    return this.refuse("must be a date, as yyyymmdd", keyword);
  }

  list(keyword: string): string[] {
    return this.texts(keyword).flatMap((text) => text.split(",").map((item) => item.trim()));
  }

  fields(keyword: string): string[] {
    const names = this.list(keyword);
    return names.every((name) => /^[A-Z][A-Z\d]$/i.test(name))
      ? names
      : this.refuse("takes short names, such as AA", keyword);
  }

  ranges(keyword: string): Range[] {
    return this.list(keyword).map((item) => {
      const [, first, last = first] = /^(\d{1,10})(?:-(\d{1,10}))?$/.exec(item) ?? [];
      if (Number(first) >= 1 && Number(first) <= Number(last)) return [Number(first), Number(last)];
      return this.refuse("takes numbers from 1 and rising ranges, such as 7,10-20", keyword);
    });
  }

  numbers(keyword: string): number[] {
    return this.ranges(keyword).map(([first, last]) =>
      first === last ? first : this.refuse("takes no range here", keyword),
    );
  }

  pair(keyword: string): [number, number] {
    const [first, second, third] = this.numbers(keyword);
    return first && second && !third ? [first, second] : this.refuse("needs two file numbers", keyword);
  }

  /** A command on the files of FILE, where a range means those that exist. Without FILE, on all. */
  runOnFiles(command: string, ...args: Argument[]): void {
    const ranges = this.ranges("FILE");
    const list = ranges.map(([first]) => first).join();
    if (ranges.every(([first, last]) => first === last))
      return void this.run(command, option("--file", list), args);
    const step = this.run(command, args);
    step.later = {
      text: `with --file for those of ${rangesText(ranges)} that exist`,
      expand: (files) => {
        const chosen = files
          .map(({ file }) => file)
          .filter((file) => ranges.some(([first, last]) => first <= file && file <= last));
        if (chosen.length === 0) throw new Error(`none of the files ${rangesText(ranges)} exists`);
        return [[...step.args, "--file", chosen.join()]];
      },
    };
  }
}

export function rangesText(ranges: readonly Range[]): string {
  return ranges.map(([first, last]) => (first === last ? first : `${first}-${last}`)).join();
}
