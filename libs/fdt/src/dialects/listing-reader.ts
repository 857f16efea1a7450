// FDTs as ADAREP prints them on either platform, and as the online system shows them.
import { InputError, quoteInput } from "@inverta/encoding";
import type { Statement } from "../build-fdt.ts";
import { type FieldDefinition, isTextFormat } from "../model.ts";
import { withoutEmptyGroups } from "../reduce-fdt.ts";
import { differOnlyInCase, noteAt, upperCase } from "../source-text.ts";
import { derivedStatement } from "./listing-derived.ts";
import { type ListedFile, type ListingRow, readRows } from "./listing-rows.ts";
import { deletedMark, type FoundFdt, faultOf, normalize, readStatement, withMark } from "./statement.ts";

export { isFdtListingLine } from "./listing-rows.ts";

function readFieldRow(row: ListingRow, foldsNames: boolean): Statement {
  const { line, head, name, length, format, rest } = row;
  const deleted = /DELETED +FIELD/i;
  const isGroup = format === "" && /^0*$/.test(length);
  if (!isGroup && (length === "" || format === "")) {
    const cells = quoteInput(`${length} ${format}`.trim());
    throw new InputError(`the row has ${cells}, not a length and a format`, { line, field: name });
  }
  const options = normalize(row.options.replace(deleted, ""), true)
    .replace(/\)(?=\w)/g, "),")
    .replace(/DT\(/, "DT=E(")
    .split(/[ ,]+/)
    // CK concerns only characters that a code page lacks.
    .filter((option) => option !== "" && option !== "CK");
  // A group's empty cells are easily miscounted in a copy.
  if (isGroup && options.length === 0 && rest.some((cell) => upperCase(cell) === "PE")) options.push("PE");
  const items = [head, name, ...(isGroup ? [] : [length, format]), ...options];
  const statement = readStatement(normalize(items.join(","), foldsNames), line);
  return withMark(statement, deleted.test([row.options, ...rest].join(" ")) ? deletedMark : "");
}

/** A listing always shows a superdescriptor's format; a definition has one only to override the parents'. */
function withoutImpliedFormat(statement: Statement, fields: readonly FieldDefinition[]): Statement {
  if (!("parts" in statement.definition)) return statement;
  const { format, ...definition } = statement.definition;
  const formats = definition.parts.map(({ parent }) => fields.find(({ name }) => name === parent)?.format);
  return format === (formats.findLast(isTextFormat) ?? "B") ? { ...statement, definition } : statement;
}

/** Screens that were copied one after another overlap. */
function distinctRows(rows: readonly ListingRow[]): ListingRow[] {
  const byContent = new Map<string, ListingRow>();
  for (const row of rows) {
    const key = [row.head, row.name, row.length, row.format, row.options.trim()].join("|");
    if (!byContent.has(key)) byContent.set(key, row);
  }
  return [...byContent.values()];
}

function readFile({ rows: all, fieldCount = 0 }: ListedFile, notes: string[]): Statement[] {
  const rows = distinctRows(all);
  const foldsNames = !differOnlyInCase(rows.map(({ name }) => name));
  const isField = ({ head }: ListingRow): boolean => /^\d/.test(head);
  const listed = rows.filter(isField).map((row) => readFieldRow(row, foldsNames));
  const fields = withoutEmptyGroups(
    listed.flatMap(({ definition }) => ("kind" in definition ? [] : definition)),
  );
  const kept = new Set<unknown>(fields);
  const statements = listed.filter(({ line, definition }) => {
    if (kept.has(definition)) return true;
    const text = "the group has no members, and is left out; rows may be missing from the listing";
    notes.push(noteAt({ line, field: definition.name }, text));
    return false;
  });
  if (fieldCount > rows.length)
    notes.push(`the listing counts ${fieldCount} fields, but shows ${listed.length}; a page may be missing`);
  for (const row of rows.filter((other) => !isField(other))) {
    const fault = faultOf(() => {
      const [text, mark = ""] = derivedStatement(row)?.split(";") ?? [];
      if (text === undefined) return;
      const statement = withMark(readStatement(normalize(text, foldsNames), row.line), mark);
      statements.push(withoutImpliedFormat(statement, fields));
    });
    if (fault) notes.push(noteAt({ line: row.line, field: row.name }, `${fault.reason}; it is left out`));
  }
  return statements;
}

/** One FDT for each file of the report. */
export function readFdtListing(lines: readonly string[]): FoundFdt[] {
  return readRows(lines).map((listed) => {
    const { name, file } = listed;
    const notes: string[] = [];
    let statements: Statement[] = [];
    const fault =
      listed.fault ??
      faultOf(() => {
        statements = readFile(listed, notes);
      });
    const parameters = { ...(file > 0 && { FILE: String(file) }), ...(name !== "" && { NAME: name }) };
    return { name, file, statements, parameters, notes, fault };
  });
}
