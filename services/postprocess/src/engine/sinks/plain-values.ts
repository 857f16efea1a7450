// The values that go from the flat record straight into a fixed-length row. `fixedForm` defines their bytes.
import { fromByteString } from "@inverta/encoding";
import type { ElementaryField } from "@inverta/record";
import { flatRecord } from "@inverta/record/flat";
import { storedPage } from "@inverta/record/values";
import { valueBytes } from "../layout/columns.ts";
import { type OutputField, type OutputLayout, textPage } from "../layout/model.ts";
import { notPlain, plainTextTable } from "../layout/plain-text.ts";
import { fill, rowBytes } from "./row-bytes.ts";

/** Fills a value's bytes of the row. False leaves the value to its general form. */
type Put = (start: number, end: number, at: number) => boolean;

interface NumberForm {
  readonly length: number;
  readonly digits: number;
  readonly decimals: number;
  readonly signed: boolean;
  /** These four in the row's code page. */
  readonly zero: number;
  readonly point: number;
  readonly plus: number;
  readonly minus: number;
}

const { bytes } = flatRecord;
// An imported name is looked up anew at each use.
const output = rowBytes;

function putText(table: Uint16Array, start: number, end: number, from: number): boolean {
  let bits = 0;
  for (let index = start, at = from; index < end; index++, at++) {
    const byte = table[bytes[index] as number] as number;
    bits |= byte;
    output[at] = byte;
  }
  return bits < notPlain;
}

function textPut(field: OutputField, source: ElementaryField, layout: OutputLayout): Put {
  const page = textPage(layout, source);
  const table = plainTextTable(source, page);
  const [storedBlank, blank] = [storedPage(source).blank.charCodeAt(0), page.blank.charCodeAt(0)];
  const { width } = field;
  return (start, end, at) => {
    if (end - start > width || (end > start && bytes[end - 1] === storedBlank)) return false;
    fill(blank, at + end - start, at + width);
    return putText(table, start, end, at);
  };
}

function putPacked(form: NumberForm, start: number, end: number, from: number): boolean {
  const { digits, decimals, signed, zero } = form;
  const sign = end > start ? (bytes[end - 1] as number) & 0xf : 0xc;
  if (sign === 0xd ? !signed : sign !== 0xc && sign !== 0xf) return false;
  if (signed) output[from] = sign === 0xd ? form.minus : form.plus;
  let at = from + form.length;
  let nibble = 2 * end - 2;
  for (let count = 0; count < digits; count++, nibble--) {
    const byte = nibble < 2 * start ? 0 : (bytes[nibble >> 1] as number);
    const digit = nibble & 1 ? byte & 0xf : byte >> 4;
    if (digit > 9) return false;
    if (count === decimals && count > 0) output[--at] = form.point;
    output[--at] = zero + digit;
  }
  return nibble < 2 * start || (nibble === 2 * start && (bytes[start] as number) < 0x10);
}

function packedPut(field: OutputField, decimals: number, layout: OutputLayout): Put {
  const [zero = 0, point = 0, plus = 0, minus = 0] = fromByteString(layout.page.encode("0.+-"));
  const { width: digits, signed } = field;
  const form = { length: valueBytes(field, layout), digits, decimals, signed, zero, point, plus, minus };
  return (start, end, at) => putPacked(form, start, end, at);
}

export function putOf(field: OutputField, source: ElementaryField, layout: OutputLayout): Put | undefined {
  const { type, mask } = field;
  const { native, suppressZeros } = layout.options;
  if (type.kind === "text") return textPut(field, source, layout);
  const isPacked = source.format === "P" || source.format === "U";
  const isEdited = native || suppressZeros || mask !== undefined;
  return type.kind === "number" && isPacked && !isEdited
    ? packedPut(field, type.decimals, layout)
    : undefined;
}
