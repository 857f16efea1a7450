import { quoteInput } from "@inverta/encoding";
import { type BufferLetter, ResponseError } from "./response.ts";

export type FormatLetter = "A" | "W" | "B" | "F" | "G" | "P" | "U";

/** The length, format and mask that may follow a name in a format or search buffer. */
export interface Overrides {
  readonly length: number | undefined;
  readonly format: FormatLetter | undefined;
  readonly editMask: number | undefined;
  readonly dateTimeMask: string | undefined;
}

const syntaxSubcode = {
  noPeriod: 1,
  badName: 2,
  badText: 3,
  emptyText: 4,
  noComma: 5,
  badMask: 9,
} as const;

const bufferCharactersMax = 32_767;
const textCharactersMax = 255;
const editMaskMax = 15;
const bufferNames: Partial<Record<BufferLetter, string>> = { F: "format", S: "search", R: "record" };

/** Reads a buffer's text from left to right. Blanks may stand before any token. */
export class BufferScanner {
  readonly #text: string;
  readonly #response: number;
  readonly #buffer: BufferLetter;
  #position = 0;

  constructor(text: string, response: number, buffer: BufferLetter) {
    // What follows the period is ignored, so only a buffer that does not end in time is too long.
    this.#text = text.slice(0, bufferCharactersMax);
    this.#response = response;
    this.#buffer = buffer;
  }

  /** Where the next token starts. */
  get offset(): number {
    while (this.#text.charAt(this.#position) === " ") this.#position++;
    return this.#position;
  }

  /** Consumes the next token if the sticky `pattern` matches it. */
  take(pattern: RegExp): RegExpExecArray | undefined {
    pattern.lastIndex = this.offset;
    const match = pattern.exec(this.#text);
    if (!match) return undefined;
    this.#position = pattern.lastIndex;
    return match;
  }

  expect(pattern: RegExp, expected: string, subcode = 0): RegExpExecArray {
    return this.take(pattern) ?? this.failExpecting(expected, subcode);
  }

  fail(reason: string, subcode: number, offset: number = this.offset): never {
    const message = `In the ${bufferNames[this.#buffer]} buffer at offset ${offset}: ${reason}`;
    throw new ResponseError(this.#response, message, { subcode, offset, buffer: this.#buffer });
  }

  failExpecting(expected: string, subcode: number): never {
    if (this.offset >= bufferCharactersMax) {
      this.fail(`no period within ${bufferCharactersMax} characters`, syntaxSubcode.noPeriod);
    }
    const rest = this.#text.slice(this.offset);
    if (/^\0*$/.test(rest)) this.fail("the closing period is missing", syntaxSubcode.noPeriod);
    this.fail(`expected ${expected}, found ${quoteInput(rest.slice(0, 12))}`, subcode);
  }

  /** True after a comma, false after the closing period. */
  continues(): boolean {
    return this.expect(/[,.]/y, "a comma or a period", syntaxSubcode.noComma)[0] === ",";
  }

  name(): string {
    return this.expect(/(?!E\d)[A-Za-z][A-Za-z0-9]/y, "a field name", syntaxSubcode.badName)[0];
  }

  /** Text in single quotes, if that comes next. */
  quotedText(): string | undefined {
    const { offset } = this;
    const match = this.take(/'([^']*)(')?/y);
    if (!match) return undefined;
    const [, text = "", closingQuote] = match;
    if (!closingQuote) this.fail("the text has no closing quote", syntaxSubcode.badText, offset);
    if (text === "") this.fail("the text is empty", syntaxSubcode.emptyText, offset);
    if (text.length > textCharactersMax) {
      this.fail(`the text is longer than ${textCharactersMax} characters`, syntaxSubcode.badText, offset);
    }
    return text;
  }

  overrides(): Overrides {
    const length = this.take(/, *(\d{1,10})(?![A-Za-z0-9])/y)?.[1];
    const format = this.take(/, *([AWBFGPU])(?![A-Za-z0-9])/y)?.[1] as FormatLetter | undefined;
    const { offset } = this;
    const [, editMask, dateTimeMask] = this.take(/, *E(?:(\d+)|\( *([A-Z]+) *\))/y) ?? [];
    if (editMask !== undefined && (Number(editMask) < 1 || Number(editMask) > editMaskMax)) {
      this.fail(`edit masks run from E1 to E${editMaskMax}`, syntaxSubcode.badMask, offset);
    }
    return { length: optionalNumber(length), format, editMask: optionalNumber(editMask), dateTimeMask };
  }
}

export function optionalNumber(digits: string | undefined): number | undefined {
  return digits === undefined ? undefined : Number(digits);
}
