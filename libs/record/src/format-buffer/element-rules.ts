// The checks on one element that do not depend on what else the format buffer holds.
import { type FieldElement, type IndexRange, Response } from "@inverta/call";
import { isTextFormat, occurrencesMax } from "@inverta/fdt";
import type { Source } from "../descriptors/source.ts";
import { plainType, type Storage, type ValueType } from "../fields.ts";
import { type BufferForm, bufferForm, formatFault, lengthFault } from "../values/buffer-form.ts";
import { formatError, meaningSubcode, refuse, unusableSubcode } from "./plan.ts";

export function checkRange(element: FieldElement, range: IndexRange | undefined): void {
  if (!range || range.from === "N") return;
  const to = range.to === "N" ? range.from : range.to;
  if (range.from < 1 || range.from > to || to > occurrencesMax) {
    refuse(element, `an index must be a rising range within 1 to ${occurrencesMax}`);
  }
}

/** Elements that the grammar has and we do not: first the faults that Adabas would report. */
export function checkSupported(element: FieldElement, source: Source | undefined): void {
  const definition = source?.kind === "field" ? source.parents[0]?.definition : undefined;
  if (element.aspect === "daylight") {
    if (!definition?.options.includes("TZ")) refuse(element, "D needs a TZ field", meaningSubcode.noTimeZone);
    refuse(element, "daylight offsets are not supported");
  }
  if (element.dateTimeMask !== undefined) {
    if (!definition?.dateTimeMask)
      refuse(element, "a date-time mask needs a DT field", meaningSubcode.noDateTime);
    refuse(element, "date-time masks are not supported");
  }
  if (element.segment) {
    if (!definition?.options.includes("LB"))
      refuse(element, "a segment needs an LB field", meaningSubcode.notLargeObject);
    refuse(element, "LOB segments are not supported");
  }
  if (element.editMask !== undefined) refuse(element, "edit masks are not supported");
  if ((element.bare || element.aspect === "length") && (source?.type.prefixBytes ?? 1) === 1) {
    refuse(element, "L and * need an LA or LB field", meaningSubcode.notLong);
  }
  if (element.bare && element.aspect !== "value") refuse(element, "* applies only to a value");
}

export function resolveForm(element: FieldElement, type: ValueType): BufferForm {
  const form = bufferForm(type, element);
  const badFormat = formatFault(type, form, "read");
  if (badFormat) refuse(element, badFormat);
  const badLength = lengthFault(type, form);
  if (badLength && form.format === "F") {
    throw formatError(Response.formatBufferUnusable, element, badLength, unusableSubcode.fixedPointLength);
  }
  if (badLength) refuse(element, badLength);
  return element.bare ? { ...form, prefixBytes: 0 } : form;
}

/** The type and form of a count, a length or a null indicator. */
export function resolveNumber(
  element: FieldElement,
  storage: Storage,
): { type: ValueType; form: BufferForm } {
  const { aspect, name } = element;
  const type = plainType(
    name,
    storage,
    aspect === "null" ? "F" : "B",
    aspect === "count" ? 1 : aspect === "null" ? 2 : 4,
  );
  const form = resolveForm(element, type);
  if (form.length === 0) refuse(element, "a count, length or indicator cannot have a variable length");
  if (aspect === "length" && (form.length !== 4 || form.format !== "B"))
    refuse(element, "a length is always 4,B");
  if (aspect === "null" && (isTextFormat(form.format) || form.format === "B")) {
    refuse(element, "a null indicator needs a signed numeric format");
  }
  return { type, form };
}
