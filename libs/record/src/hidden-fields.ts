// Logically deleted fields: records keep their values, and callers neither see nor change them.
import type { ElementaryField, SlotField } from "./fields.ts";
import { emptySlot, occurrencesOf, type RecordValues, type Slot } from "./record-values.ts";

export function storedFieldsOf(slots: readonly SlotField[]): ElementaryField[] {
  return slots.flatMap((field) => (field.kind === "periodic" ? field.storedSlots : field));
}

export function withoutHiddenMembers(field: SlotField): SlotField {
  return field.kind === "periodic" ? { ...field, storedSlots: field.slots } : field;
}

/** For an update that starts from an empty record. The members of a periodic group go by occurrence. */
export function keepHiddenValues(
  shown: readonly SlotField[],
  hidden: readonly SlotField[],
  record: RecordValues,
  before: RecordValues,
): RecordValues {
  const slots = [...record];
  for (const { slot } of hidden) slots[slot] = before[slot] as Slot;
  for (const group of shown) {
    if (group.kind !== "periodic" || group.slots.length === group.storedSlots.length) continue;
    const old = occurrencesOf(before, group);
    const empty = group.storedSlots.map(emptySlot);
    slots[group.slot] = occurrencesOf(record, group).map((occurrence, index) => [
      ...occurrence.slice(0, group.slots.length),
      ...(old[index] ?? empty).slice(group.slots.length),
    ]);
  }
  return slots;
}
