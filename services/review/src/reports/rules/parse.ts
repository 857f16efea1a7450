import { InputError, quoteInput } from "@inverta/encoding";

const CONDITIONS_MAX = 20;
const CHARACTERS_MAX = 4000;

export type Operator = "EQ" | "NE" | "LT" | "GT" | "LE" | "GE";

export interface Literal {
  readonly text: string;
  /** Then `text` has its digits. */
  readonly isHex: boolean;
  readonly offset: number;
}

/** A value, or with `to` a range that includes both ends. */
export interface Item {
  readonly from: Literal;
  readonly to?: Literal;
}

export interface Condition {
  readonly field: string;
  readonly offset: number;
  readonly operator: Operator;
  readonly items: readonly Item[];
}

const OPERATORS: ReadonlyMap<string, Operator> = new Map([
  ["EQ", "EQ"],
  ["=", "EQ"],
  ["NE", "NE"],
  ["!=", "NE"],
  ["<>", "NE"],
  ["¬=", "NE"],
  ["¬", "NE"],
  ["LT", "LT"],
  ["<", "LT"],
  ["GT", "GT"],
  [">", "GT"],
  ["LE", "LE"],
  ["<=", "LE"],
  ["GE", "GE"],
  [">=", "GE"],
]);

/** By what the text goes on with where it stops making sense. */
const HINTS: [RegExp, string][] = [
  [/^-/, "; a range needs parentheses, and text with a hyphen needs quotes"],
  [
    /^\(\s*\w+\s*([=<>!]|\s(EQ|NE|[LG][TE])\b)/i,
    "; conditions take no parentheses, and AND binds tighter than OR",
  ],
  [/^["‘’“”„]/, "; quote text with plain apostrophes, as in 'TEXT'"],
];

export function ruleFault(offset: number, reason: string): InputError {
  return new InputError(`rules, character ${offset + 1}: ${reason}`);
}

class Scanner {
  readonly #text: string;
  #offset = 0;

  constructor(text: string) {
    this.#text = text;
  }

  /** Where the next word begins. */
  get offset(): number {
    while (/\s/.test(this.#text.charAt(this.#offset))) this.#offset++;
    return this.#offset;
  }

  get atEnd(): boolean {
    return this.offset >= this.#text.length;
  }

  take(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.offset;
    const [found] = pattern.exec(this.#text) ?? [];
    this.#offset += found?.length ?? 0;
    return found;
  }

  expect(pattern: RegExp, wanted: string): string {
    const found = this.take(pattern);
    if (found !== undefined) return found;
    const rest = this.#text.slice(this.offset);
    const hint = HINTS.find(([start]) => start.test(rest))?.[1] ?? "";
    throw ruleFault(
      this.offset,
      `expected ${wanted}, but found ${rest ? quoteInput(rest) : "the end"}${hint}`,
    );
  }
}

function readLiteral(scanner: Scanner): Literal {
  const { offset } = scanner;
  const quoted = scanner.take(/X?'([^']|'')*'/iy);
  if (quoted === undefined) {
    if (scanner.take(/X?'/iy)) throw ruleFault(offset, "the quote is not closed");
    return { text: scanner.expect(/[^\s,()'"‘’“”„=<>-]+/y, "a value"), isHex: false, offset };
  }
  if (quoted.startsWith("'"))
    return { text: quoted.slice(1, -1).replaceAll("''", "'"), isHex: false, offset };
  const digits = quoted.slice(2, -1).toUpperCase();
  if (!/^([0-9A-F]{2})+$/.test(digits))
    throw ruleFault(offset, "a hexadecimal value needs pairs of digits 0-F");
  return { text: digits, isHex: true, offset };
}

function readItems(scanner: Scanner): Item[] {
  if (!scanner.take(/\(/y)) return [{ from: readLiteral(scanner) }];
  const items: Item[] = [];
  do {
    const from = readLiteral(scanner);
    items.push(scanner.take(/-/y) ? { from, to: readLiteral(scanner) } : { from });
  } while (scanner.take(/,/y));
  scanner.expect(/\)/y, "a comma or a closing parenthesis");
  return items;
}

function readCondition(scanner: Scanner): Condition {
  const { offset } = scanner;
  const field = scanner.expect(/[\w-]+/y, "a field name");
  const operatorOffset = scanner.offset;
  const word = scanner.expect(/[A-Z]+|[=<>!¬]+/iy, "EQ, NE, LT, LE, GT or GE");
  const operator = OPERATORS.get(word.toUpperCase());
  if (!operator) {
    throw ruleFault(operatorOffset, `there is no operator ${quoteInput(word)}; use EQ, NE, LT, LE, GT or GE`);
  }
  return { field, offset, operator, items: readItems(scanner) };
}

/** The alternatives that OR joins, each with the conditions that AND joins. None for an empty text. */
export function parseRules(text: string): Condition[][] {
  if (text.length > CHARACTERS_MAX)
    throw new InputError(`rules: there are more than ${CHARACTERS_MAX} characters`);
  const scanner = new Scanner(text);
  if (scanner.atEnd) return [];
  let conditions = [readCondition(scanner)];
  const alternatives = [conditions];
  for (let count = 2; !scanner.atEnd; count++) {
    if (scanner.expect(/(AND|OR)\b/iy, "AND or OR").toUpperCase() === "OR") {
      conditions = [];
      alternatives.push(conditions);
    }
    if (count > CONDITIONS_MAX)
      throw ruleFault(scanner.offset, `there are more than ${CONDITIONS_MAX} conditions`);
    conditions.push(readCondition(scanner));
  }
  return alternatives;
}
