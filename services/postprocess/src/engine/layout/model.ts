// The one description of an output, from which every format and every generated file is written.
import type { LayoutOptions } from "@inverta/api/postprocess/v1/layout";
import { type CodePage, utf8 } from "@inverta/encoding";
import type { ElementaryField, Meaning, PeriodicGroup } from "@inverta/record";
import type { Mask } from "./masks.ts";

export type Format = "fixed" | "csv" | "jsonl" | "parquet";

export interface DateType {
  readonly kind: "date";
  readonly meaning: Extract<Meaning, { kind: "date" }>;
  readonly parts: "date" | "time" | "timestamp";
  readonly fractionDigits: number;
  readonly shiftMinutes: number;
  /** An instant, which is written with a Z. Once shifted it is a local time. */
  readonly utc: boolean;
}

/** What a field holds if its dates or logical values are not read as such. */
export type StoredType =
  { readonly kind: "text" | "binary" | "float" } | { readonly kind: "number"; readonly decimals: number };

export type OutputType = StoredType | DateType | { readonly kind: "logical" };

interface Repeatable {
  /** The short name, followed by an FDT version if a newer one uses it for another kind of field. */
  readonly key: string;
  /** The long name, if there is one. */
  readonly name: string;
  readonly repeats: boolean;
  /** The values or occurrences kept: 1 if it does not repeat, and infinite for all of them. */
  limit: number;
  /** Whether the record's true count comes first. */
  readonly counted: boolean;
}

/** Only the survey changes a field. */
export interface OutputField extends Repeatable {
  readonly kind: "field";
  /** As the newest FDT version that has it defines it. */
  readonly definition: ElementaryField;
  readonly versions: Map<number, ElementaryField>;
  readonly storedType: StoredType;
  readonly nullable: boolean;
  /** What the survey may decide. */
  readonly open: Readonly<Record<"width" | "sign" | "escape", boolean>>;
  type: OutputType;
  /** The options or the survey have set its meaning aside. */
  asStored: boolean;
  mask: Mask | undefined;
  /** Digits of a number, bytes of binary and fixed-length text, else characters. Infinite for any length. */
  width: number;
  signed: boolean;
  escaped: boolean;
}

export interface OutputGroup extends Repeatable {
  readonly kind: "periodic";
  readonly versions: Map<number, PeriodicGroup>;
  readonly members: OutputField[];
}

export type OutputNode = OutputField | OutputGroup;

/** How rows are put into bytes. */
export interface RowSyntax {
  readonly page: CodePage;
  readonly delimiter: string;
  readonly lineEnd: string;
  /** Text that this output cannot hold unless it is escaped. */
  readonly unsafeText: RegExp | undefined;
}

export interface OutputLayout extends RowSyntax {
  readonly format: Format;
  readonly database: number;
  readonly file: number;
  /** What the outputs are called before their extension. */
  readonly name: string;
  readonly table: string;
  readonly options: LayoutOptions;
  readonly nodes: readonly OutputNode[];
  userWidth: number;
  readonly warnings: string[];
}

const extensions: Record<Format, string> = { fixed: "txt", csv: "csv", jsonl: "jsonl", parquet: "parquet" };

export function dataNameOf({ name, format }: Pick<OutputLayout, "name" | "format">): string {
  return `${name}.${extensions[format]}`;
}

/** Whether each value has a column of its own. */
export function isFlat(format: Format): boolean {
  return format === "fixed" || format === "csv";
}

export function fieldsOf(nodes: readonly OutputNode[]): OutputField[] {
  return nodes.flatMap((node) => (node.kind === "field" ? [node] : node.members));
}

/** Groups and fields. */
export function allNodes(nodes: readonly OutputNode[]): OutputNode[] {
  return nodes.flatMap((node) => (node.kind === "field" ? [node] : [node, ...node.members]));
}

/** The decimal digits of a number or a binary value. */
export function precisionOf({ type, width }: OutputField): number {
  return type.kind === "binary" ? Math.ceil(width * 8 * Math.log10(2)) : width;
}

export function decimalsOf({ type }: OutputField): number {
  return type.kind === "number" ? type.decimals : 0;
}

/** Native W values stay in UTF-8, whatever the page of the rest. */
export function textPage({ options, page }: OutputLayout, { format }: ElementaryField): CodePage {
  return options.native && format === "W" ? utf8 : page;
}
