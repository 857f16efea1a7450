import { InputError, quoteInput } from "@inverta/encoding";
import { buildFdt, checkName, type Statement } from "../build-fdt.ts";
import type { Fdt } from "../model.ts";
import { isNumber, readField } from "./field-statement.ts";
import { readDerived } from "./open-systems-derived.ts";

export const fdtCharactersMax = 1_048_576;

/** On a line of its own, stops the folding of the names that follow to upper case. */
export const lowerCaseDirective = "LOWER_CASE_FIELD_NAMES";

function upperCase(item: string): string {
  return item.replace(/[a-z]+/g, (letters) => letters.toUpperCase());
}

/** Drops the blanks around punctuation. Those inside an item stay, so that `2 0` is refused, not read as 20. */
function normalize(text: string, foldsNames: boolean): string {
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

function readStatement(text: string, line: number): Statement {
  let name: string | undefined;
  try {
    const [first, second = "", ...rest] = text.split(",");
    if (isNumber(first)) {
      name = checkName(second);
      return { line, definition: readField(Number(first), name, rest.map(upperCase)) };
    }
    const equals = text.indexOf("=");
    if (equals < 0) {
      throw new InputError(
        `${quoteInput(text)} is neither a field, such as 1,AA,8,A, nor a descriptor, such as S1=AA(1,4)`,
      );
    }
    const [head = "", ...items] = text.slice(0, equals).split(",");
    name = checkName(head);
    return { line, definition: readDerived(name, items.map(upperCase), text.slice(equals + 1)) };
  } catch (error) {
    throw error instanceof InputError ? error.at({ line, field: name }) : error;
  }
}

/** Reads and checks open-systems syntax, as additions to `base` if given. An InputError names the line and the field. */
export function parseFdt(text: string, base?: Fdt): Fdt {
  if (text.length > fdtCharactersMax)
    throw new InputError(`the FDT is longer than ${fdtCharactersMax} characters`);
  const statements: Statement[] = [...(base?.fields ?? []), ...(base?.derived ?? [])].map((definition) => ({
    line: undefined,
    definition,
  }));
  let foldsNames = true;
  for (const [index, line] of text.split(/\r\n|\r|\n/).entries()) {
    const [content = ""] = line.split(";", 1);
    // The vendor's administration API joins definitions with a percent sign.
    for (const piece of content.split("%")) {
      const statement = normalize(piece, foldsNames);
      if (upperCase(statement) === lowerCaseDirective) foldsNames = false;
      else if (statement !== "") statements.push(readStatement(statement, index + 1));
    }
  }
  return buildFdt(statements);
}
