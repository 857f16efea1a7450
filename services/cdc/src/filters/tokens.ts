import { InputError } from "@inverta/encoding";

const CHARACTERS_MAX = 4000;

export interface Token {
  /** A word is a keyword or a name. What is in double quotes is a name, or text where a value belongs. */
  kind: "word" | "quoted" | "text" | "number" | "symbol" | "end";
  /** Without its quotes. */
  text: string;
  /** From 1. */
  column: number;
}

const TOKEN =
  /(?<number>[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?![\p{L}\d_.-]))|(?<word>[\p{L}#$@&][\p{L}\d_#$@&/-]*)|'(?<text>(?:[^']|'')*)'(?!')|"(?<quoted>(?:[^"]|"")*)"(?!")|(?<symbol><=|>=|<>|!=|==|[=<>(),.])/uy;

export function errorAt({ column }: Pick<Token, "column">, reason: string): InputError {
  return new InputError(`column ${column}: ${reason}`);
}

export function unexpected(token: Token, expected: string): InputError {
  const found = token.kind === "end" ? "the end" : JSON.stringify(token.text.slice(0, 40));
  return errorAt(token, `expected ${expected}, found ${found}`);
}

/** The tokens of a filter or a list of fields. */
export class Tokens {
  readonly #tokens: Token[] = [];
  readonly #end: Token;
  #next = 0;

  constructor(source: string) {
    if (source.length > CHARACTERS_MAX)
      throw errorAt({ column: CHARACTERS_MAX + 1 }, `there can be ${CHARACTERS_MAX} characters at most`);
    const control = source.search(/[^\P{Cc}\t\r\n]/u);
    if (control >= 0) throw errorAt({ column: control + 1 }, "this is a control character");
    this.#end = { kind: "end", text: "", column: source.length + 1 };
    for (let at = 0; at < source.length; ) {
      if (/\s/.test(source.charAt(at))) at++;
      else at = this.#read(source, at);
    }
  }

  peek(ahead = 0): Token {
    return this.#tokens[this.#next + ahead] ?? this.#end;
  }

  take(): Token {
    return this.#tokens[this.#next++] ?? this.#end;
  }

  /** Whether a keyword, in any case, or a symbol comes there. */
  sees(text: string, ahead = 0): boolean {
    const token = this.peek(ahead);
    return (token.kind === "word" || token.kind === "symbol") && token.text.toLowerCase() === text;
  }

  accept(text: string): boolean {
    const seen = this.sees(text);
    if (seen) this.#next++;
    return seen;
  }

  expect(text: string): void {
    if (!this.accept(text)) throw unexpected(this.peek(), `"${text}"`);
  }

  name(): Token {
    const token = this.take();
    if (token.kind !== "word" && token.kind !== "quoted") throw unexpected(token, "a field's name");
    return token;
  }

  #read(source: string, at: number): number {
    const column = at + 1;
    TOKEN.lastIndex = at;
    const groups = TOKEN.exec(source)?.groups ?? {};
    const [kind, text] = Object.entries(groups).find(([, text]) => text !== undefined) ?? [];
    if (text === undefined) {
      const character = String.fromCodePoint(source.codePointAt(at) ?? 0);
      if (/['"]/.test(character)) throw errorAt({ column }, "the quote is not closed");
      if (/\d/.test(character)) throw errorAt({ column }, "this is no number; dates and text go in quotes");
      throw errorAt({ column }, `${JSON.stringify(character)} has no meaning here`);
    }
    const quote = source.charAt(at);
    const plain = kind === "text" || kind === "quoted" ? text.replaceAll(quote + quote, quote) : text;
    this.#tokens.push({ kind: kind as Token["kind"], text: plain, column });
    return TOKEN.lastIndex;
  }
}
