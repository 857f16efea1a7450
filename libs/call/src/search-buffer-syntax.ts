import { BufferScanner, type Overrides, optionalNumber } from "./buffer-scanner.ts";
import { type Comparator, toComparator } from "./comparator.ts";
import { Response } from "./response.ts";

/** From the tightest binding to the loosest: range, but not, or on one field, and, or, and. */
export type Connector = "S" | "N" | "O" | "D" | "R" | "Y";

interface TermPlace {
  readonly offset: number;
  /** What joins the term to the one before; undefined for the first. */
  readonly connector: Connector | undefined;
  /** The `/file/` before the term. */
  readonly file: number | undefined;
}

export interface FieldTerm extends TermPlace, Overrides {
  readonly kind: "field";
  readonly name: string;
  readonly occurrence: number | undefined;
  readonly aspect: "value" | "null" | "daylight";
  readonly comparator: Comparator | undefined;
}

export interface ListTerm extends TermPlace {
  readonly kind: "list";
  /** Padded with blanks to four characters. */
  readonly commandId: string;
}

export type SearchTerm = FieldTerm | ListTerm;

export interface SoftCoupling {
  readonly file: number;
  readonly field: string;
  readonly otherFile: number;
  readonly otherField: string;
}

export interface SearchBufferSyntax {
  readonly couplings: readonly SoftCoupling[];
  readonly terms: readonly [SearchTerm, ...SearchTerm[]];
}

function readCouplings(scanner: BufferScanner): SoftCoupling[] {
  const couplings: SoftCoupling[] = [];
  if (!scanner.take(/\((?= *\d+ *, *\w\w *,)/y)) return couplings;
  do {
    const file = Number(scanner.expect(/(\d{1,10}) *,/y, "a file number")[1]);
    const field = scanner.name();
    const otherFile = Number(scanner.expect(/, *(\d{1,10}) *,/y, "a file number")[1]);
    couplings.push({ file, field, otherFile, otherField: scanner.name() });
  } while (scanner.take(/;/y));
  scanner.expect(/\)/y, "a closing parenthesis");
  return couplings;
}

function readTerm(scanner: BufferScanner, connector: Connector | undefined): SearchTerm {
  const file = optionalNumber(scanner.take(/\/ *(\d{1,10}) *\//y)?.[1]);
  const { offset } = scanner;
  // A generated command ID is binary, so any of its four bytes can be a parenthesis.
  const commandId = scanner.take(/\((.{4}|[^)]{1,3})\)(?= *(?:[,.]|$))/sy)?.[1];
  if (commandId !== undefined)
    return { kind: "list", offset, connector, file, commandId: commandId.padEnd(4) };
  const name = scanner.name();
  const [, index, letter] = scanner.take(/(?<! )(\d{1,10})?([SD])?/y) ?? [];
  const overrides = scanner.overrides();
  const comparator = scanner.take(/, *(EQ|NE|LT|LE|GT|GE|[=<>])/y)?.[1];
  return {
    kind: "field",
    offset,
    connector,
    file,
    name,
    occurrence: optionalNumber(index),
    aspect: letter === undefined ? "value" : letter === "S" ? "null" : "daylight",
    ...overrides,
    comparator: comparator === undefined ? undefined : toComparator(comparator),
  };
}

/** Checks the syntax only (response 60); what the names mean depends on the file. */
export function parseSearchBuffer(text: string): SearchBufferSyntax {
  const scanner = new BufferScanner(text, Response.searchBufferSyntax, "S");
  const couplings = readCouplings(scanner);
  const terms: [SearchTerm, ...SearchTerm[]] = [readTerm(scanner, undefined)];
  while (scanner.continues()) {
    const connector = scanner.expect(/([SNODRY]) *,/y, "a connector (S, N, O, D, R or Y) and a term")[1];
    terms.push(readTerm(scanner, connector as Connector));
  }
  return { couplings, terms };
}
