import { utf8 } from "@inverta/encoding";
import { type Column, rowBytesOf } from "../layout/columns.ts";
import { decimalsOf, type OutputField, type OutputLayout } from "../layout/model.ts";

const nativeForms = { P: "packed", U: "unpacked", F: "signed-binary", B: "binary", G: "native-float" };

function fieldForm(field: OutputField, { options }: OutputLayout): string {
  const { type, mask, signed, definition } = field;
  const places = decimalsOf(field) > 0 ? ` ${decimalsOf(field)}` : "";
  if (definition.format !== "A" && definition.format !== "W" && options.native)
    return nativeForms[definition.format] + places;
  if (mask) return `mask ${mask.text}`;
  switch (type.kind) {
    case "text":
      return field.escaped ? "escaped-text" : "text";
    case "number":
      return `${signed ? "signed-" : ""}${places ? "decimal" : "digits"}${places}`;
    case "binary":
      return "hex";
    case "date":
      return type.parts;
    default:
      return type.kind;
  }
}

export function formOf(column: Column, layout: OutputLayout): string {
  if (column.role === "value") return fieldForm(column.field, layout);
  return column.role === "count" || (column.role === "header" && column.digits) ? "digits" : "text";
}

/** Such as "120 bytes in UTF-8, then LF". */
export function describeRows({ page, lineEnd }: OutputLayout, columns: readonly Column[]): string {
  const ending = lineEnd === "" ? "with no line end" : `then ${lineEnd === "\n" ? "LF" : "CR LF"}`;
  return `${rowBytesOf(columns)} bytes in ${page === utf8 ? "UTF-8" : `code page ${page.number}`}, ${ending}`;
}

export function layoutListing(layout: OutputLayout, columns: readonly Column[]): string {
  const nameWidth = columns.reduce((widest, { name }) => Math.max(widest, name.length), 20);
  const line = (name: string, start: string | number, length: string | number, form: string): string =>
    `${name.padEnd(nameWidth)} ${String(start).padStart(8)} ${String(length).padStart(8)} ${form}\n`;
  const lines = columns.map((column) =>
    line(column.name, column.start, column.bytes, formOf(column, layout)),
  );
  return line("NAME", "START", "LENGTH", "FORM") + lines.join("");
}
