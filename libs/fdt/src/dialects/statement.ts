// One definition in open-systems syntax, to which every other dialect brings its own.
import { InputError, quoteInput } from "@inverta/encoding";
import { checkName, type Statement } from "../build-fdt.ts";
import type { Candidate } from "../choice.ts";
import { placing, upperCase } from "../source-text.ts";
import { isNumber, readField } from "./field-statement.ts";
import { readDerived } from "./open-systems-derived.ts";

/** On a line of its own, stops the folding of the names that follow to upper case. */
export const lowerCaseDirective = "LOWER_CASE_FIELD_NAMES";

export const deletedMark = "DELETED FIELD";
export const hiddenMark = "DELETED FIELD KEPT IN IMAGES";
export const disabledMark = "DELETED DESCRIPTOR";
export const exitMark = "COLLATION EXIT";

/** One file's definitions, not yet checked. */
export interface FoundFdt extends Candidate {
  readonly statements: Statement[];
  readonly parameters?: Record<string, string>;
  readonly notes: string[];
  /** Kept for when this file is chosen, so that it does not spoil the others of its text. */
  readonly fault?: InputError | undefined;
}

/** Drops the blanks around punctuation. Those inside an item stay, so that `2 0` is refused, not read as 20. */
export function normalize(text: string, foldsNames: boolean): string {
  const compact = text
    .replace(/\s+/g, " ")
    .replace(/ ?([,=()/]) ?/g, "$1")
    .trim();
  if (!foldsNames) return compact;
  return compact
    .split("'")
    .map((piece, index) => (index % 2 === 0 ? upperCase(piece) : piece))
    .join("'");
}

/** `text` is normalized. */
export function readStatement(text: string, line: number): Statement {
  return placing({ line }, () => {
    const [first, second = "", ...rest] = text.split(",");
    if (isNumber(first)) {
      const field = checkName(second);
      return {
        line,
        definition: placing({ field }, () => readField(Number(first), field, rest.map(upperCase))),
      };
    }
    const equals = text.indexOf("=");
    if (equals < 0) {
      throw new InputError(
        `${quoteInput(text)} is neither a field, such as 1,AA,8,A, nor a descriptor, such as S1=AA(1,4)`,
      );
    }
    const [head = "", ...items] = text.slice(0, equals).split(",");
    const field = checkName(head);
    const source = text.slice(equals + 1);
    return { line, definition: placing({ field }, () => readDerived(field, items.map(upperCase), source)) };
  });
}

/** Takes up what our writers put into a comment. */
export function withMark({ line, definition }: Statement, comment: string): Statement {
  const mark = normalize(comment, true);
  if (mark === disabledMark) return { line, definition: { ...definition, disabled: true } };
  if (mark === hiddenMark && !("kind" in definition) && definition.format)
    return { line, definition: { ...definition, deleted: true, hidden: true } };
  if (!("kind" in definition))
    return { line, definition: mark === deletedMark ? { ...definition, deleted: true } : definition };
  const exit = mark.slice(exitMark.length + 1);
  const hasExit = definition.kind === "collation" && mark.startsWith(exitMark) && isNumber(exit);
  return { line, definition: hasExit ? { ...definition, exit: Number(exit) } : definition };
}

/** Runs `read`, and returns its fault, if any. */
export function faultOf(read: () => void): InputError | undefined {
  try {
    read();
    return undefined;
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}
