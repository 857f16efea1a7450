import type { ByteString } from "@inverta/encoding";
import type { ElementaryField, PeriodicGroup, SlotField } from "./fields.ts";

/**
 * A value in its one canonical form, so that equal values are equal strings and the empty value is "":
 * A in the file's code page and W in UTF-8, without trailing blanks (unless NB); P and U packed, with
 * the file's plus sign; B and F high-order first; G in IEEE form without trailing zero bytes. Numbers are
 * as short as they can be. Null occurs only in NC fields.
 */
export type FieldValue = ByteString | null;

/** A value, the values of an MU field, or the occurrences of a periodic group. */
export type Slot = FieldValue | readonly FieldValue[] | readonly RecordValues[];

/** A record, or one occurrence of a periodic group: its slots in FDT order. Never changed once built. */
export type RecordValues = readonly Slot[];

const nothing: readonly never[] = Object.freeze([]);

/** What a field holds until it is given a value. */
export function absentValue(field: ElementaryField): FieldValue {
  return field.nullable ? null : "";
}

export function emptySlot(field: SlotField): Slot {
  return field.kind === "periodic" || field.multiple ? nothing : absentValue(field);
}

/** `holder` is the record, or for a member of a periodic group an occurrence; undefined past the last one. */
export function singleValue(holder: RecordValues | undefined, field: ElementaryField): FieldValue {
  const value = holder?.[field.slot] as FieldValue | undefined;
  return value === undefined ? absentValue(field) : value;
}

export function multipleValues(
  holder: RecordValues | undefined,
  field: ElementaryField,
): readonly FieldValue[] {
  return (holder?.[field.slot] as readonly FieldValue[] | undefined) ?? nothing;
}

/** The values of a field, MU or not. */
export function valuesOf(holder: RecordValues, field: ElementaryField): readonly FieldValue[] {
  return field.multiple ? multipleValues(holder, field) : [singleValue(holder, field)];
}

export function occurrencesOf(record: RecordValues, group: PeriodicGroup): readonly RecordValues[] {
  return record[group.slot] as readonly RecordValues[];
}

export function isEmptySlot(slot: Slot | undefined, field: SlotField): boolean {
  if (slot === undefined) return true;
  if (field.kind === "field" && field.nullable && !field.multiple) return slot === null;
  return slot?.length === 0;
}

export function slotsEqual(left: Slot | undefined, right: Slot | undefined): boolean {
  if (left === right) return true;
  if (!Array.isArray(left) || !Array.isArray(right) || left.length !== right.length) return false;
  return left.every((item: Slot, index) => slotsEqual(item, right[index]));
}

/** With NU, empty values vanish and later ones move up. */
export function compactValues(field: ElementaryField, values: readonly FieldValue[]): readonly FieldValue[] {
  return field.suppressed && values.includes("") ? values.filter((value) => value !== "") : values;
}

/** Occurrences never move, but where every member is NU the empty ones at the end drop off. */
export function trimOccurrences(
  group: PeriodicGroup,
  occurrences: readonly RecordValues[],
): readonly RecordValues[] {
  const last = occurrences.findLastIndex((occurrence) =>
    group.storedSlots.some((field) => !field.suppressed || !isEmptySlot(occurrence[field.slot], field)),
  );
  return last === occurrences.length - 1 ? occurrences : occurrences.slice(0, last + 1);
}
