// What the survey learns from one value.
import { type ByteString, utf8 } from "@inverta/encoding";
import { type ElementaryField, valueToJson } from "@inverta/record";
import { isFlat, type OutputField, type OutputLayout, type OutputNode, textPage } from "./model.ts";
import { unsafeInFixedRows } from "./row-syntax.ts";
import { dateReader, escapeText, logicalReader } from "./values.ts";

export interface Findings {
  count: number;
  width: number;
  escapedWidth: number;
  negative: boolean;
  unsafe: boolean;
  /** The first ISN whose value is not the date or logical value that the DDM promises. */
  unreadableAt?: number;
}

export type FindingsOf = (node: OutputNode) => Findings;
export type Look<Value> = (value: Value, isn: number) => void;

function textLook(layout: OutputLayout, source: ElementaryField, found: Findings): Look<ByteString> {
  const { format, unsafeText } = layout;
  const inBytes = format === "fixed" && textPage(layout, source) === utf8;
  return (value) => {
    const text = String(valueToJson(source, value));
    const width = inBytes ? Buffer.byteLength(text) : text.length;
    if (width > found.width) found.width = width;
    let escapedWidth = width;
    if (text.includes("\\") || unsafeInFixedRows.test(text)) {
      found.unsafe ||= unsafeText?.test(text) ?? false;
      escapedWidth = inBytes ? Buffer.byteLength(escapeText(text)) : escapeText(text).length;
    }
    if (escapedWidth > found.escapedWidth) found.escapedWidth = escapedWidth;
  };
}

function storedLook(
  layout: OutputLayout,
  field: OutputField,
  source: ElementaryField,
  found: Findings,
): Look<ByteString> {
  switch (field.storedType.kind) {
    case "text":
      return isFlat(layout.format) ? textLook(layout, source, found) : () => {};
    case "number":
      return (value) => {
        const units = String(valueToJson(source, value));
        const negative = units.startsWith("-");
        found.negative ||= negative;
        found.width = Math.max(found.width, units.length - (negative ? 1 : 0));
      };
    default:
      return (value) => {
        found.width = Math.max(found.width, value.length);
      };
  }
}

export function valueLook(
  layout: OutputLayout,
  field: OutputField,
  source: ElementaryField,
  found: Findings,
): Look<ByteString> {
  const look = storedLook(layout, field, source, found);
  const { type } = field;
  if (type.kind !== "date" && type.kind !== "logical") return look;
  const read = type.kind === "date" ? dateReader(type, source) : logicalReader(source);
  return (value, isn) => {
    look(value, isn);
    if (read(value) === undefined) found.unreadableAt ??= isn;
  };
}
