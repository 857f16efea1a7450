import { BufferScanner, type Overrides, optionalNumber } from "./buffer-scanner.ts";
import { type Comparator, toComparator } from "./comparator.ts";
import { Response } from "./response.ts";

/** Values or occurrences, from 1. "N" is the last on a read and a new one on an update. */
export interface IndexRange {
  readonly from: number | "N";
  readonly to: number | "N";
}

/** What an element asks of its field: no suffix, or C, L, S, D. */
export type Aspect = "value" | "count" | "length" | "null" | "daylight";

export interface Segment {
  readonly start: number | "*";
  readonly length: number;
  readonly replacedLength: number | undefined;
}

export interface FieldElement extends Overrides {
  readonly kind: "field";
  readonly offset: number;
  readonly name: string;
  readonly aspect: Aspect;
  readonly index: IndexRange | undefined;
  /** The index in parentheses: values of an MU field within the occurrences of `index`. */
  readonly innerIndex: IndexRange | undefined;
  readonly segment: Segment | undefined;
  /** `*` in place of the length: the value at its own length, with no prefix. */
  readonly bare: boolean;
}

export type FormatElement =
  | FieldElement
  | { readonly kind: "blanks"; readonly offset: number; readonly count: number }
  | { readonly kind: "text"; readonly offset: number; readonly text: string }
  | { readonly kind: "series"; readonly offset: number; readonly name: string; readonly lastName: string };

export interface FormatCondition {
  readonly offset: number;
  readonly name: string;
  readonly comparator: Comparator;
  readonly values: readonly { readonly kind: "number" | "text"; readonly text: string }[];
}

export interface FormatList {
  readonly condition: FormatCondition | undefined;
  readonly elements: readonly FormatElement[];
}

export interface FormatBufferSyntax {
  /** `C.` */
  readonly compressed: boolean;
  /** None for `.` and `C.`; more than one only with conditions. */
  readonly lists: readonly FormatList[];
}

const aspectsByLetter: Readonly<Record<string, Aspect>> = {
  C: "count",
  L: "length",
  S: "null",
  D: "daylight",
};

function indexRange(match: RegExpExecArray | undefined): IndexRange | undefined {
  if (!match) return undefined;
  const [, from, to = from] = match;
  return {
    from: from === undefined ? "N" : Number(from),
    to: to === undefined || to === "N" ? "N" : Number(to),
  };
}

function readSegment(scanner: BufferScanner): Segment | undefined {
  const match = scanner.take(/\( *(\d{1,10}|\*) *, *(\d{1,10}) *(?:, *(\d{1,10}) *)?\)/y);
  if (!match) return undefined;
  const [, start, length, replacedLength] = match;
  return {
    start: start === "*" ? "*" : Number(start),
    length: Number(length),
    replacedLength: optionalNumber(replacedLength),
  };
}

function readElement(scanner: BufferScanner): FormatElement {
  const { offset } = scanner;
  const blanks = scanner.take(/(\d{1,10})X/y);
  if (blanks) return { kind: "blanks", offset, count: Number(blanks[1]) };
  const text = scanner.quotedText();
  if (text !== undefined) return { kind: "text", offset, text };
  const name = scanner.name();
  if (scanner.take(/-/y)) return { kind: "series", offset, name, lastName: scanner.name() };

  // The patterns that look behind for a blank keep `AA DB.` a missing comma, not AA with a suffix.
  const prefix = scanner.take(/(?<! )[LDS]/y)?.[0];
  const index = indexRange(scanner.take(/(?<! )(?:(\d{1,10})(?:-(\d{1,10}|N))?|N)/y));
  const innerIndex = index && indexRange(scanner.take(/\((?:(\d{1,10})(?:-(\d{1,10}|N))?|N)\)/y));
  const letter = prefix ?? scanner.take(/(?<! )[CS]/y)?.[0];
  const segment = readSegment(scanner);
  const bare = scanner.take(/, *\*/y) !== undefined;
  const overrides = scanner.overrides();
  if (bare && overrides.length !== undefined) scanner.fail("a length cannot follow *", 0, offset);
  const aspect = aspectsByLetter[letter ?? ""] ?? "value";
  return { kind: "field", offset, name, aspect, index, innerIndex, segment, bare, ...overrides };
}

function readCondition(scanner: BufferScanner): FormatCondition | undefined {
  const { offset } = scanner;
  if (!scanner.take(/\(/y)) return undefined;
  const name = scanner.name();
  const comparator = toComparator(scanner.expect(/EQ|NE|LT|LE|GT|GE|[=<>]/y, "a comparator")[0]);
  const values: FormatCondition["values"][number][] = [];
  do {
    const text = scanner.quotedText();
    if (text !== undefined) values.push({ kind: "text", text });
    else values.push({ kind: "number", text: scanner.expect(/[-+]?\d{1,29}/y, "a number or a text")[0] });
  } while (scanner.take(/,/y));
  scanner.expect(/\)/y, "a closing parenthesis");
  return { offset, name, comparator, values };
}

/** Checks the syntax only (response 40); what the names mean depends on the file. */
export function parseFormatBuffer(text: string): FormatBufferSyntax {
  const scanner = new BufferScanner(text, Response.formatBufferSyntax, "F");
  if (scanner.take(/\./y)) return { compressed: false, lists: [] };
  if (scanner.take(/C *\./y)) return { compressed: true, lists: [] };
  const lists: FormatList[] = [];
  let elements: FormatElement[] = [];
  do {
    const condition = readCondition(scanner);
    if (condition || lists.length === 0) {
      elements = [];
      lists.push({ condition, elements });
    }
    elements.push(readElement(scanner));
  } while (scanner.continues());
  return { compressed: false, lists };
}
