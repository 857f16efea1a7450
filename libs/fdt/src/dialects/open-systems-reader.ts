// Open-systems FDTs, and what differs little from them: the Go client's dumps and bare ADAWAN cards.
import { InputError } from "@inverta/encoding";
import { buildFdt, type Statement } from "../build-fdt.ts";
import { type Fdt, fieldOptions } from "../model.ts";
import { splitLines, upperCase, withoutSequenceNumber } from "../source-text.ts";
import { lowerCaseDirective, normalize, readStatement, withMark } from "./statement.ts";

export const fdtCharactersMax = 1_048_576;

/** What, after a blank, is more likely an item that lost its comma than the start of a comment. */
const strayItem = new RegExp(
  `^(?:\\d|(?:${fieldOptions.join("|")}|L4)(?![\\w-])|[AWBFGPU] *(?:,|$)|\\w\\w *[=(,])`,
  "i",
);

/** Also true of a damaged definition, which must not pass for a title. */
export function isStatementLine(line: string): boolean {
  const text = normalize(line.slice(0, 200).split(";", 1)[0] ?? "", true);
  if (/^[*#]/.test(text)) return false;
  return /^\W*\d{1,2}(?:,|$|[ .:]\w\w\b)|^\w?,\w\w\b|^\w\w(?:,\w+)*=|^\w\w\(\w\w\)|,\d+,[A-Z](?:,|$)/.test(
    text,
  );
}

/** Cards and printed tables have no semicolon before a comment. */
function splitComment(line: string): [content: string, comment: string] {
  const semicolon = line.indexOf(";");
  const content = withoutSequenceNumber(semicolon < 0 ? line : line.slice(0, semicolon));
  for (const { 0: gap, index } of content.matchAll(/(?<=[\w)])\s+(?=[^\s,=()/%']|\/\*)/g)) {
    const rest = content.slice(index + gap.length, index + gap.length + 200);
    const isComment = !strayItem.test(rest) && (gap !== " " || /^(?:[^\s,=(]{4}|\/?\*)/.test(rest));
    if (isComment) return [content.slice(0, index), rest];
  }
  return [content, semicolon < 0 ? "" : line.slice(semicolon + 1)];
}

export function readStatementLine(text: string, line: number, foldsNames: boolean): Statement[] {
  const [content, comment] = splitComment(text);
  // The vendor's administration API joins definitions with a percent sign.
  return content.split("%").flatMap((piece) => {
    const statement = normalize(piece, foldsNames).replace(/^(\w\w)\((\w\w)\)$/, "$1=PHON($2)");
    return statement === "" ? [] : withMark(readStatement(statement, line), comment);
  });
}

/** A dump shows an MU field again, one level down, for its values. */
function repeats({ definition }: Statement, earlier: Statement | undefined): boolean {
  const field = earlier?.definition;
  if (!field || "kind" in field || "kind" in definition || !field.options.includes("MU")) return false;
  const { name, level, length, format } = definition;
  return (
    name === field.name && level === field.level + 1 && length === field.length && format === field.format
  );
}

/** With `allowsTitle`, what stands above the first definition and looks like none is passed over. */
export function readOpenSystems(text: string, allowsTitle = true): Statement[] {
  if (text.length > fdtCharactersMax)
    throw new InputError(`the FDT is longer than ${fdtCharactersMax} characters`);
  const statements: Statement[] = [];
  let foldsNames = true;
  for (const [index, whole] of splitLines(text).entries()) {
    let line = whole.trimStart();
    if (line === "") continue;
    if (upperCase(line).startsWith(lowerCaseDirective)) {
      foldsNames = false;
      line = line.slice(lowerCaseDirective.length);
    } else if (allowsTitle && statements.length === 0 && !isStatementLine(line)) continue;
    if (/^(?:[*#]|(?:END_OF_)?FIELDS\s*$)/i.test(line)) continue;
    for (const statement of readStatementLine(line, index + 1, foldsNames))
      if (!repeats(statement, statements.at(-1))) statements.push(statement);
  }
  return statements;
}

/** Reads and checks open-systems syntax, as additions to `base` if given. An InputError names the line and the field. */
export function parseFdt(text: string, base?: Fdt): Fdt {
  const earlier = [...(base?.fields ?? []), ...(base?.derived ?? [])];
  return buildFdt([
    ...earlier.map((definition) => ({ line: undefined, definition })),
    ...readOpenSystems(text, false),
  ]);
}
