import { InputError } from "@inverta/encoding";
import { type DdmEntry, formatDdm } from "@inverta/fdt";
import type { Column } from "../layout/columns.ts";
import { decimalsOf, type OutputLayout } from "../layout/model.ts";
import { NameGiver, plainWords } from "../layout/names.ts";
import { formOf } from "./layout-listing.ts";

type Shape = Pick<DdmEntry, "format" | "length" | "decimals">;

const letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZ";
const digitsMax = 29;
const decimalsMax = 7;
const nameLengthMax = 32;

/** E0 to E9 are edit masks. Lower case, which only open systems allow, comes last. */
function shortNames(): string[] {
  const pairs = (firsts: string, seconds: string): string[] =>
    [...firsts].flatMap((first) => [...seconds].map((second) => first + second));
  const lower = letters.toLowerCase();
  return [
    ...pairs(letters, `${letters}0123456789`),
    ...pairs(letters, lower),
    ...pairs(lower, `${letters}${lower}0123456789`),
  ].filter((name) => !/^E\d$/i.test(name));
}

/** Natural has no format with a sign position or a point, so such numbers are text. */
function shapeOf(column: Column, { options }: OutputLayout): Shape {
  const { bytes: length } = column;
  const as = (format: Shape["format"]): Shape => ({ format, length, decimals: 0 });
  if (column.role !== "value")
    return as(column.role === "count" || (column.role === "header" && column.digits) ? "N" : "A");
  const { type, mask, signed, definition } = column.field;
  const decimals = decimalsOf(column.field);
  if (type.kind === "text") return as("A");
  if (!options.native) {
    const isPlain = type.kind === "number" && !mask && !signed && decimals === 0 && !options.suppressZeros;
    return as(isPlain && length <= digitsMax ? "N" : "A");
  }
  if (type.kind === "float") return as("F");
  if (type.kind !== "number") return as(definition.format === "F" && [1, 2, 4].includes(length) ? "I" : "B");
  const digits = definition.format === "P" ? length * 2 - 1 : length;
  if (digits > digitsMax || decimals > decimalsMax) return as("B");
  return { format: definition.format === "P" ? "P" : "N", length: digits - decimals, decimals };
}

/** One entry for each column and delimiter, since a DDM cannot say how often a field occurs. */
export function outputDdm(layout: OutputLayout, columns: readonly Column[]): string {
  const clean = (text: string): string => plainWords(text, "-");
  const names = new NameGiver({ lengthMax: nameLengthMax, separator: "-", clean });
  const items = columns.flatMap((column, index) => {
    const { role, stem, key, indexes, start } = column;
    const endings = role === "indicator" ? [...indexes, "NULL"] : indexes;
    const longName = names.give(
      role === "header" ? `CDC-${stem}` : /^[A-Z]/.test(clean(stem)) ? stem : `F-${stem}`,
      key,
      endings,
    );
    const own = { longName, remark: `at ${start}, ${formOf(column, layout)}`, ...shapeOf(column, layout) };
    if (index === 0 || layout.delimiter === "") return [own];
    const between: Shape = { format: "A", length: 1, decimals: 0 };
    return [{ longName: names.give("DELIMITER", "D", [index]), remark: "", ...between }, own];
  });
  const available = shortNames();
  const entries = items.map((item, index): DdmEntry => {
    const name = available[index];
    if (!name)
      throw new InputError(`a DDM has at most ${available.length} fields, and the rows have ${items.length}`);
    return {
      line: 0,
      type: "",
      level: 1,
      name,
      suppression: "",
      descriptor: "",
      extras: [],
      sources: [],
      ...item,
    };
  });
  const { database, file, table } = layout;
  return formatDdm({ database, file, name: clean(table), type: "ADABAS", defaultSequence: "", entries });
}
