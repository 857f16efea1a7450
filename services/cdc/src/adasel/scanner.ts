// Turns ADASEL's input lines into tokens.
import { InputError, quoteInput } from "@inverta/encoding";

export interface Place {
  readonly line: number;
  readonly column: number;
}

export interface Token extends Place {
  /** A word is a keyword, or a field with its indexes. A number may be a date and time. */
  readonly kind: "word" | "number" | "text" | "hex" | "symbol" | "end";
  /** Of a literal: without its apostrophes. */
  readonly text: string;
}

export function faultAt({ line, column }: Place, reason: string): InputError {
  return new InputError(`line ${line}, column ${column}: ${reason}`);
}

export const statementCharactersMax = 262_144;
const lineColumns = 72;
const cardColumns = 80;

const patterns: [Token["kind"], RegExp][] = [
  ["word", /J\(\s*\d+[\s/]+\d+\s*\)|[\p{L}#@$][\p{L}\d_#@$&./-]*(\([^()']*\))*/iuy],
  ["number", /[-+]?\d[\w/.,]*/y],
  ["symbol", /[<>¬^!]=|<>|[=<>≠]/y],
];

const comment = /^\s*\*|^\/[/*]/;

/** Columns 1 to 72. Anything but a sequence number beyond them is surely meant, and dropping it would mislead. */
function statementColumns(card: string, line: number): string {
  const [columns, rest] = [card.slice(0, lineColumns), card.slice(lineColumns).trimEnd()];
  const isWhole = rest.length === cardColumns - lineColumns && /^ *[A-Z\d]*\d$/i.test(rest);
  const isApart = columns.endsWith(" ") && /^\d{1,8}$/.test(rest);
  if (rest === "" || isWhole || isApart) return columns;
  throw faultAt(
    { line, column: lineColumns + 1 },
    "statements end at column 72, and only a sequence number may follow; continue on the next line",
  );
}

class Scanner {
  readonly #cards: string[];
  #line = 0;
  #text = "";
  #offset = 0;

  constructor(statements: string) {
    this.#cards = statements.split(/\r\n|\r|\n/);
  }

  next(): Token {
    const endOfLast = this.#place();
    for (;;) {
      while (/\s/.test(this.#text.charAt(this.#offset))) this.#offset++;
      if (this.#offset < this.#text.length) return this.#token();
      while (comment.test(this.#cards[this.#line] ?? "")) this.#line++;
      if (!this.#nextLine()) return { kind: "end", text: "", ...endOfLast };
    }
  }

  #place(): Place {
    return { line: Math.max(this.#line, 1), column: this.#offset + 1 };
  }

  #nextLine(): boolean {
    const card = this.#cards[this.#line++];
    if (card === undefined) return false;
    this.#text = statementColumns(card, this.#line);
    this.#offset = 0;
    return true;
  }

  #match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.#offset;
    const text = pattern.exec(this.#text)?.[0];
    this.#offset += text?.length ?? 0;
    return text;
  }

  #token(): Token {
    const place = this.#place();
    if (this.#match(/'/y)) return { kind: "text", text: this.#literal(place), ...place };
    if (this.#match(/X'/iy)) {
      const text = this.#literal(place).replace(/\s/g, "");
      if (/^([\dA-F]{2})+$/i.test(text)) return { kind: "hex", text, ...place };
      throw faultAt(place, "a hexadecimal value has an even number of the digits 0-9 and A-F");
    }
    for (const [kind, pattern] of patterns) {
      const text = this.#match(pattern);
      if (text) return { kind, text, ...place };
    }
    const character = this.#text.charAt(this.#offset);
    const hint = /["‘’“”`]/.test(character) ? "; text stands between plain apostrophes" : "";
    throw faultAt(place, `the character ${quoteInput(character)} cannot stand here${hint}`);
  }

  /** An open literal takes all 72 columns, blanks too, and goes on in column 1. */
  #literal(start: Place): string {
    let content = "";
    for (;;) {
      this.#text = this.#text.padEnd(lineColumns);
      content += this.#match(/[^']*/y);
      if (this.#match(/''/y)) content += "'";
      else if (this.#match(/'/y)) return content;
      else if (!this.#nextLine()) throw faultAt(start, "the closing apostrophe is missing");
    }
  }
}

/** The tokens of some statements, with one of look-ahead. Keywords are in any case, and none is reserved. */
export class Tokens {
  readonly #scanner: Scanner;
  #current: Token;

  constructor(statements: string) {
    if (statements.length > statementCharactersMax) {
      throw new InputError(`the statements may have ${statementCharactersMax} characters`);
    }
    this.#scanner = new Scanner(statements);
    this.#current = this.#scanner.next();
  }

  peek(): Token {
    return this.#current;
  }

  take(): Token {
    const token = this.#current;
    if (token.kind !== "end") this.#current = this.#scanner.next();
    return token;
  }

  /** Which of these keywords or symbols is next. */
  at<Word extends string>(...words: Word[]): Word | undefined {
    const { kind, text } = this.#current;
    return kind === "word" || kind === "symbol"
      ? words.find((word) => word === text.toUpperCase())
      : undefined;
  }

  accept<Word extends string>(...words: Word[]): Word | undefined {
    const word = this.at(...words);
    if (word) this.take();
    return word;
  }

  expect<Word extends string>(...words: Word[]): Word {
    return this.accept(...words) ?? this.expected(words.join(", ").replace(/, (\w+)$/, " or $1"));
  }

  wholeNumber(what: string, min: number, max: number): number {
    const { kind, text } = this.#current;
    if (kind !== "number" || !/^\d+$/.test(text) || Number(text) < min || Number(text) > max) {
      this.expected(`${what} from ${min} to ${max}`);
    }
    return Number(this.take().text);
  }

  expected(what: string): never {
    const { kind, text } = this.#current;
    throw faultAt(
      this.#current,
      `expected ${what}, but ${kind === "end" ? "the statements end" : `found ${quoteInput(text)}`}`,
    );
  }
}
