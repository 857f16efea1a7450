// The checks on one element that do not depend on what else the format buffer holds.
import type { FieldElement, IndexRange } from "@inverta/call";
import { isTextFormat, occurrencesMax } from "@inverta/fdt";
import type { Source } from "../descriptors/source.ts";
import { plainType, type Storage, type ValueType } from "../fields.ts";
import {
  type BufferForm,
  bufferForm,
  dateTimeForm,
  formatFault,
  lengthFault,
} from "../values/buffer-form.ts";
import { editMasks } from "../values/edit-mask.ts";
import { meaningSubcode, refuse, refuseUse, unusableSubcode } from "./plan.ts";
import { segmentForm } from "./segments.ts";

export function checkRange(element: FieldElement, range: IndexRange | undefined): void {
  if (!range || range.from === "N") return;
  const to = range.to === "N" ? range.from : range.to;
  if (range.from < 1 || range.from > to || to > occurrencesMax) {
    refuse(element, `an index must be a rising range within 1 to ${occurrencesMax}`);
  }
}

/** The suffixes and masks that only some fields take. */
export function checkApplicable(element: FieldElement, source: Source | undefined): void {
  const definition = source?.kind === "field" ? source.parents[0]?.definition : undefined;
  if (element.aspect === "daylight" && !source?.type.zoned)
    refuse(element, "D needs a TZ field", meaningSubcode.noTimeZone);
  if (element.dateTimeMask !== undefined && (element.aspect !== "value" || !source?.type.dateTimeMask))
    refuse(element, "a date-time mask needs the value of a DT field", meaningSubcode.noDateTime);
  if (element.editMask !== undefined && (element.aspect !== "value" || !source))
    refuse(element, "an edit mask needs the value of a field");
  if (element.segment && !definition?.options.includes("LB"))
    refuse(element, "a segment needs an LB field", meaningSubcode.notLargeObject);
  if ((element.bare || element.aspect === "length") && (source?.type.prefixBytes ?? 1) === 1) {
    refuse(element, "L and * need an LA or LB field", meaningSubcode.notLong);
  }
  if (element.bare && element.aspect !== "value") refuse(element, "* applies only to a value");
}

function editedForm(element: FieldElement, type: ValueType, number: number): BufferForm {
  const editMask = editMasks[number - 1];
  if (!editMask) refuse(element, `E${number} is a site's own edit mask; use E1 to E${editMasks.length}`);
  if (!"BFPU".includes(type.format) || element.format === "W" || element.format === "G")
    refuse(element, "an edit mask needs format B, F, P or U");
  const length = element.length ?? type.length;
  if (length < 1 || length > editMask.length)
    refuse(element, `E${number} takes a length from 1 to ${editMask.length}`);
  return { format: "A", length, prefixBytes: 0, editMask };
}

export function resolveForm(element: FieldElement, type: ValueType): BufferForm {
  const { editMask, dateTimeMask, segment } = element;
  if (segment && editMask === undefined) return segmentForm(element, type, segment);
  const plain = editMask === undefined ? bufferForm(type, element) : editedForm(element, type, editMask);
  const form = dateTimeForm(type, plain, dateTimeMask);
  if (typeof form === "string") refuse(element, form);
  const badFormat = formatFault(type, form, "read");
  if (badFormat) refuse(element, badFormat);
  const badLength = lengthFault(type, form);
  if (badLength && form.format === "F") refuseUse(element, badLength, unusableSubcode.fixedPointLength);
  if (badLength) refuse(element, badLength);
  return element.bare ? { ...form, prefixBytes: 0 } : form;
}

/** The type and form of a count, a length, a null indicator or a daylight offset. */
export function resolveNumber(
  element: FieldElement,
  storage: Storage,
): { type: ValueType; form: BufferForm } {
  const { aspect, name } = element;
  const type =
    aspect === "count" || aspect === "length"
      ? plainType(name, storage, "B", aspect === "count" ? 1 : 4)
      : plainType(name, storage, "F", 2);
  const form = resolveForm(element, type);
  if (form.length === 0) refuse(element, "a count, length or indicator cannot have a variable length");
  if (aspect === "length" && (form.length !== 4 || form.format !== "B"))
    refuse(element, "a length is always 4,B");
  if (type.format === "F" && (isTextFormat(form.format) || form.format === "B")) {
    refuse(element, "an indicator needs a signed numeric format");
  }
  return { type, form };
}
