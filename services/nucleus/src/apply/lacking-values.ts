// An extract has no value for a large object in the LOB file, and may have no way to write a null.
import { EmptyValueRule } from "@inverta/api/nucleus/v1/apply";
import {
  type ElementaryField,
  type FieldValue,
  type FileLayout,
  occurrencesOf,
  type RecordValues,
  referenceOf,
  valuesOf,
} from "@inverta/record";
import { compactValues, type Slot, type SlotField, trimOccurrences } from "@inverta/record/values";

/** The record with those taken from the stored one. No reference that it came with is left. */
export function withLackingValues(
  layout: FileLayout,
  given: RecordValues,
  stored: RecordValues | undefined,
  rule: EmptyValueRule,
): RecordValues {
  if (layout.chunkedFields.length === 0 && rule === EmptyValueRule.UNSPECIFIED) return given;
  return filled(layout.storedSlots, given, stored, rule);
}

function filled(
  fields: readonly SlotField[],
  given: RecordValues,
  stored: RecordValues | undefined,
  rule: EmptyValueRule,
): RecordValues {
  const slots = [...given];
  for (const field of fields) {
    if (field.kind === "periodic") {
      const old = stored ? occurrencesOf(stored, field) : [];
      const occurrences = occurrencesOf(given, field).map((occurrence, at) =>
        filled(field.storedSlots, occurrence, old[at], rule),
      );
      slots[field.slot] = trimOccurrences(field, occurrences);
    } else if (field.chunked || field.nullable) {
      slots[field.slot] = filledField(
        field,
        valuesOf(given, field),
        stored ? valuesOf(stored, field) : [],
        rule,
      );
    }
  }
  return slots;
}

function filledField(
  field: ElementaryField,
  given: readonly FieldValue[],
  stored: readonly FieldValue[],
  rule: EmptyValueRule,
): Slot {
  const values = given.map((value, at): FieldValue => {
    if (referenceOf(value)) return stored[at] === undefined ? "" : stored[at];
    if (value !== "" || !field.nullable || field.notNull) return value;
    const isNull =
      rule === EmptyValueRule.NULL || (rule === EmptyValueRule.KEEPS_NULL && stored[at] === null);
    return isNull ? null : value;
  });
  return field.multiple ? compactValues(field, values) : (values[0] as FieldValue);
}
