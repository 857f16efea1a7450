// The layout as a list of columns, for fixed-length rows and CSV.
import { InputError } from "@inverta/encoding";
import { decimalsOf, type OutputField, type OutputLayout, type OutputNode } from "./model.ts";
import { anyName, NameGiver } from "./names.ts";
import { widthMax } from "./plan-field.ts";
import { dateLength } from "./values.ts";

interface ColumnPlace {
  /** As in the CSV header and the layout file: AA, AI_2, AT_3_1, C*AI. */
  readonly name: string;
  /** The field's name and short name, and the occurrence and MU index from 1. */
  readonly stem: string;
  readonly key: string;
  readonly indexes: readonly number[];
  /** In a fixed-length row, from 1. */
  readonly start: number;
  readonly bytes: number;
}

export type Column = ColumnPlace &
  (
    | { readonly role: "header"; readonly digits: boolean }
    | { readonly role: "count" | "indicator" }
    | { readonly role: "value"; readonly field: OutputField; readonly indicator: Column | undefined }
  );

export const countDigits = 5;
const columnsMax = 100_000;

/** 57 bytes, unless user IDs need more than their 8. */
function headerOf({ format, userWidth }: OutputLayout): [name: string, bytes: number, digits: boolean][] {
  if (format === "csv")
    return [
      ["flag", 1, false],
      ["file", 5, true],
      ["isn", 10, true],
    ];
  return [
    ["DBID", 5, true],
    ["FILE", 5, true],
    ["ISN", 10, true],
    ["SEQUENCE", 10, true],
    ["FLAG", 1, false],
    ["TIME", 14, true],
    ["USER", userWidth, false],
    ["BACKOUT", 1, false],
    ["FILLER", 3, false],
  ];
}

/** A null is all blanks. Where a value can be that too, a Y or an N in front tells them apart. */
export function hasIndicator(
  { nullable, type, mask }: OutputField,
  { format, options }: OutputLayout,
): boolean {
  return format === "fixed" && nullable && (options.native || type.kind === "text" || mask !== undefined);
}

export function valueBytes(field: OutputField, { options }: OutputLayout): number {
  const { type, width, mask, signed, definition } = field;
  if (options.native) return definition.format === "P" ? Math.floor(width / 2) + 1 : width;
  if (mask) return mask.text.length;
  switch (type.kind) {
    case "text":
      return width;
    case "number":
      return width + (signed ? 1 : 0) + (decimalsOf(field) > 0 ? 1 : 0);
    case "binary":
      return width * 2;
    case "float":
      return (definition.length === 4 ? "-1.23456789E-38" : "-1.2345678901234567E-308").length;
    case "date":
      return dateLength(type);
    case "logical":
      return 1;
  }
}

/** Without the line end. */
export function rowBytesOf(columns: readonly Column[]): number {
  const last = columns.at(-1);
  return last ? last.start + last.bytes - 1 : 0;
}

function valueCount(node: OutputNode): number {
  return (
    node.limit *
    (node.kind === "field" ? 1 : node.members.reduce((sum, member) => sum + valueCount(member), 0))
  );
}

function checkColumnCount({ nodes }: OutputLayout): void {
  let count = 0;
  for (const node of nodes) {
    count += valueCount(node);
    if (count <= columnsMax) continue;
    const reason = `the occurrences need more than ${columnsMax} columns; limit them, or write JSON lines`;
    throw new InputError(reason, { field: node.name });
  }
}

export function columnsOf(layout: OutputLayout): Column[] {
  checkColumnCount(layout);
  const columns: Column[] = [];
  const names = new NameGiver(anyName);
  let next = 1;
  const place = (
    stem: string,
    key: string,
    indexes: number[],
    bytes: number,
    ending: string[] = [],
  ): ColumnPlace => {
    const start = next;
    next += bytes + layout.delimiter.length;
    return { name: names.give(stem, key, [...indexes, ...ending]), stem, key, indexes, start, bytes };
  };
  const addValue = (field: OutputField, indexes: number[]): void => {
    const { name, key } = field;
    const indicator: Column | undefined = hasIndicator(field, layout)
      ? { role: "indicator", ...place(name, key, indexes, 1, ["NULL"]) }
      : undefined;
    if (indicator) columns.push(indicator);
    columns.push({
      role: "value",
      field,
      indicator,
      ...place(name, key, indexes, valueBytes(field, layout)),
    });
  };
  const add = (node: OutputNode, outer: number[]): void => {
    if (node.counted)
      columns.push({ role: "count", ...place(`C*${node.name}`, node.key, outer, countDigits) });
    for (let index = 1; index <= node.limit; index++) {
      const indexes = node.repeats ? [...outer, index] : outer;
      if (node.kind === "field") addValue(node, indexes);
      else for (const member of node.members) add(member, indexes);
    }
  };
  for (const [name, bytes, digits] of headerOf(layout))
    columns.push({ role: "header", digits, ...place(name, name, [], bytes) });
  for (const node of layout.nodes) add(node, []);
  if (layout.format === "fixed" && rowBytesOf(columns) > widthMax)
    throw new InputError(
      `rows would have ${rowBytesOf(columns)} bytes, more than ${widthMax}; write JSON lines`,
    );
  return columns;
}
