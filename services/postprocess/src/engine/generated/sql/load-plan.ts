// What the three SQL dialects share. The staging table takes every column as text, and applying converts it.
import { InputError } from "@inverta/encoding";
import type { Column } from "../../layout/columns.ts";
import { type DateType, decimalsOf, type OutputLayout, precisionOf } from "../../layout/model.ts";
import { NameGiver, plainWords } from "../../layout/names.ts";

export type SqlValue =
  | { readonly kind: "text"; readonly length: number; readonly escaped: boolean }
  | { readonly kind: "number"; readonly precision: number; readonly scale: number }
  | { readonly kind: "float" | "logical" }
  | DateType;

export interface Dialect {
  readonly product: string;
  readonly nameLengthMax: number;
  readonly columnsMax: number;
  readonly digitsMax: number;
  /** Takes only letters, digits and underscores. */
  quote(name: string): string;
  typeOf(value: SqlValue): string;
  /** From the staged text of anything but text, which is null if it is blank. */
  convert(value: Exclude<SqlValue, { kind: "text" }>, staged: string): string;
  unescape(text: string): string;
}

export interface StagedColumn {
  /** Quoted. */
  readonly name: string;
  readonly column: Column;
  /** The most characters. */
  readonly length: number;
}

export interface LoadPlan {
  readonly target: string;
  readonly staging: string;
  readonly staged: readonly StagedColumn[];
  /** The staging column that orders an ISN's rows. For CSV the loader must number them into it. */
  readonly order: string;
  /** The target's columns and key. */
  readonly definitions: readonly string[];
  /** The statements that bring the target up to date. Running them again changes nothing. */
  readonly apply: readonly string[];
}

export interface GeneratedText {
  /** What follows the output's name and a point. */
  readonly ending: string;
  readonly text: string;
}

const isnValue = { kind: "number", precision: 10, scale: 0 } as const;

function sqlValueOf(column: Column, { format }: OutputLayout, { digitsMax }: Dialect): SqlValue {
  if (column.role !== "value") return { kind: "number", precision: column.bytes, scale: 0 };
  const { field, bytes } = column;
  const { type } = field;
  if (field.mask || type.kind === "text" || (type.kind === "binary" && format === "fixed"))
    return { kind: "text", length: bytes, escaped: field.escaped && type.kind === "text" };
  if (type.kind === "date") return type;
  if (type.kind === "float" || type.kind === "logical") return { kind: type.kind };
  const precision = precisionOf(field);
  if (precision > digitsMax) return { kind: "text", length: precision + 2, escaped: false };
  return { kind: "number", precision, scale: decimalsOf(field) };
}

function stagedLength(column: Column, { format }: OutputLayout): number {
  if (format === "fixed" || column.role !== "value") return column.bytes;
  const { kind } = column.field.type;
  if (kind === "binary") return precisionOf(column.field);
  return kind === "logical" ? "false".length : column.bytes + (kind === "float" ? 10 : 0);
}

export function list(items: readonly string[], indent = "  "): string {
  return items.map((item) => indent + item).join(",\n");
}

export function loadPlan(layout: OutputLayout, columns: readonly Column[], dialect: Dialect): LoadPlan {
  const { product, columnsMax, quote } = dialect;
  if (columns.length >= columnsMax)
    throw new InputError(
      `a table of ${product} has at most ${columnsMax} columns, and the rows have ${columns.length}; limit the occurrences or omit fields`,
    );
  const clean = (text: string): string => plainWords(text, "_");
  const own = [
    "ISN",
    "CDC_DBID",
    "CDC_FILE",
    "CDC_SEQUENCE",
    "CDC_FLAG",
    "CDC_TIME",
    "CDC_USER",
    "CDC_BACKOUT",
    "CDC_FILLER",
    "CDC_RANK",
  ];
  const names = new NameGiver({ lengthMax: dialect.nameLengthMax, separator: "_", clean }, own);
  const nameOf = ({ role, stem, key, indexes }: Column): string => {
    if (role === "header") return clean(stem) === "ISN" ? "ISN" : `CDC_${clean(stem)}`;
    if (role === "count") return names.give(stem.slice("C*".length), key, [...indexes, "COUNT"]);
    return names.give(stem, key, role === "indicator" ? [...indexes, "NULL"] : indexes);
  };
  const staged = columns.map((column) => ({
    column,
    name: quote(nameOf(column)),
    length: stagedLength(column, layout),
  }));
  const stagedNames = new Map(staged.map(({ column, name }) => [column, name]));
  const targets = staged.flatMap(({ column, name }) => {
    if (column.role === "header" || column.role === "indicator") return [];
    const value = sqlValueOf(column, layout, dialect);
    let source = layout.format === "fixed" ? `rtrim(${name})` : name;
    if (value.kind !== "text") source = dialect.convert(value, name);
    else if (value.escaped) source = dialect.unescape(source);
    if (column.role === "value" && column.indicator)
      source = `case when ${stagedNames.get(column.indicator)} = 'N' then ${source} end`;
    return [{ name, type: dialect.typeOf(value), source }];
  });
  const [isn, order, flag, rank] = [
    quote("ISN"),
    quote("CDC_SEQUENCE"),
    quote("CDC_FLAG"),
    quote("CDC_RANK"),
  ];
  const [target, staging] = [quote(clean(layout.table)), quote(`${clean(layout.table)}_STG`)];
  const isnNumber = dialect.convert(isnValue, isn);
  return {
    target,
    staging,
    staged,
    order,
    definitions: [
      `${isn} ${dialect.typeOf(isnValue)} not null primary key`,
      ...targets.map(({ name, type }) => `${name} ${type}`),
    ],
    // An ISN's last row says what is left of it, so a delete and then a store leave the new record.
    apply: [
      `delete from ${target} where ${isn} in (select ${isnNumber} from ${staging});`,
      `insert into ${target} (\n${list([isn, ...targets.map(({ name }) => name)])}\n)`,
      `select\n${list([isnNumber, ...targets.map(({ source }) => source)])}`,
      "from (",
      `  select s.*, row_number() over (partition by ${isn} order by ${order} desc) as ${rank}`,
      `  from ${staging} s`,
      ") ranked",
      `where ${rank} = 1 and ${flag} in ('S', 'U', 'A');`,
    ],
  };
}

/** The product's name for the rows' code page. */
export function encodingName(
  { page }: OutputLayout,
  product: string,
  names: Readonly<Record<number, string>>,
): string {
  const name = names[page.number];
  if (name === undefined)
    throw new InputError(`the scripts for ${product} cannot load code page ${page.number}; write UTF-8`);
  return name;
}

export function lines(...texts: readonly string[]): string {
  return `${texts.join("\n")}\n`;
}

/** Runs in the folder of the data. The only names in it are checked ones, which need no quotes. */
export function shellScript(usage: readonly string[], ...commands: readonly string[]): string {
  return lines(
    "#!/bin/sh",
    ...usage.map((line) => `# ${line}`),
    "set -eu",
    'cd -- "$(dirname -- "$0")"',
    ...commands,
  );
}
