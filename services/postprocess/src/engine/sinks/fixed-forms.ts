// How one field's values fill a fixed number of bytes. A form first sees every value, and grows to hold them all.
import type { ElementaryField, JsonScalar } from "@inverta/record";

export type Value = NonNullable<JsonScalar>;

export interface FixedForm {
  /** As the layout file gives it. */
  readonly name: string;
  readonly widthBytes: number;
  /** How the values seen made it depart from the field's definition. */
  readonly departures: string[];
  see(value: Value): void;
  /** Undefined gives the empty value. */
  write(value: Value | undefined): string;
}

function widening(standardWidth: number, width: number): string[] {
  return standardWidth > 0 && width > standardWidth
    ? [`is widened from ${standardWidth} to ${width} bytes`]
    : [];
}

/** What would break a line, or be lost among the padding. */
const unsafeText = /[\p{Cc}\u2028\u2029]| $/u;
const escapedText = /[\p{Cc}\u2028\u2029\\]| $/gu;

function escapeText(text: string): string {
  return text.replace(escapedText, (found) => `\\u${found.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** UTF-8, padded with blanks. */
export class TextForm implements FixedForm {
  readonly #standardWidth: number;
  #escaped = false;
  #plainBytes = 1;
  #escapedBytes = 1;

  constructor(standardWidth: number) {
    this.#standardWidth = standardWidth;
  }

  get name(): string {
    return this.#escaped ? "escaped-text" : "text";
  }

  get widthBytes(): number {
    return Math.max(this.#standardWidth, this.#escaped ? this.#escapedBytes : this.#plainBytes);
  }

  get departures(): string[] {
    const escaping =
      "holds control characters or trailing blanks, so these and backslashes are written as \\uXXXX";
    return [...(this.#escaped ? [escaping] : []), ...widening(this.#standardWidth, this.widthBytes)];
  }

  see(value: Value): void {
    const text = String(value);
    this.#escaped ||= unsafeText.test(text);
    this.#plainBytes = Math.max(this.#plainBytes, Buffer.byteLength(text));
    this.#escapedBytes = Math.max(this.#escapedBytes, Buffer.byteLength(escapeText(text)));
  }

  write(value: Value = ""): string {
    const text = this.#escaped ? escapeText(String(value)) : String(value);
    return text + " ".repeat(this.widthBytes - Buffer.byteLength(text));
  }
}

/** Digits with leading zeros, after a sign if any value is negative. */
export class IntegerForm implements FixedForm {
  readonly #standardDigits: number;
  readonly #radix: 10 | 16;
  #digits: number;
  #signed = false;

  constructor(standardDigits: number, radix: 10 | 16 = 10) {
    this.#standardDigits = standardDigits;
    this.#radix = radix;
    this.#digits = Math.max(standardDigits, 1);
  }

  get name(): string {
    if (this.#radix === 16) return "hex";
    return this.#signed ? "signed-digits" : "digits";
  }

  get widthBytes(): number {
    return this.#digits + (this.#signed ? 1 : 0);
  }

  get departures(): string[] {
    const signing = this.#signed ? ["holds negative values, so it starts with a sign"] : [];
    return [
      ...signing,
      ...(this.#digits > this.#standardDigits ? widening(this.#standardDigits, this.widthBytes) : []),
    ];
  }

  see(value: Value): void {
    this.#signed ||= Number(value) < 0;
    this.#digits = Math.max(this.#digits, this.#magnitude(value).length);
  }

  write(value: Value = 0): string {
    const digits = this.#magnitude(value).padStart(this.#digits, "0");
    if (!this.#signed) return digits;
    return (Number(value) < 0 ? "-" : "+") + digits;
  }

  #magnitude(value: Value): string {
    return this.#radix === 16 ? BigInt(value).toString(16).toUpperCase() : String(value).replace("-", "");
  }
}

/** The shortest exponent notation that gives the same float, right-aligned. */
function floatForm(lengthBytes: number): FixedForm {
  const longest = lengthBytes === 4 ? "-1.23456789E-38" : "-1.2345678901234567E-308";
  return {
    name: "float",
    widthBytes: longest.length,
    departures: [],
    see: () => {},
    write: (value = 0) => Number(value).toExponential().toUpperCase().padStart(longest.length),
  };
}

export function formOf({ format, length }: ElementaryField): FixedForm {
  switch (format) {
    case "A":
    case "W":
      return new TextForm(length);
    case "U":
      return new IntegerForm(length);
    case "P":
      return new IntegerForm(Math.max(0, length * 2 - 1));
    case "F":
      return new IntegerForm(Math.max(0, Math.ceil((length * 8 - 1) * Math.log10(2))));
    case "B":
      return new IntegerForm(length * 2, 16);
    case "G":
      return floatForm(length);
  }
}
