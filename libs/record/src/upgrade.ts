import type { SlotField } from "./fields.ts";
import { emptySlot, type RecordValues, type Slot } from "./record-values.ts";

export type Upgrade = (record: RecordValues) => RecordValues;

/** Turns records of an earlier FDT version into those of a later one, in which the added fields are empty. */
export function upgradeBetween(earlier: readonly SlotField[], later: readonly SlotField[]): Upgrade {
  const sources = later.map((field): ((record: RecordValues) => Slot) => {
    const old = earlier.find(({ name }) => name === field.name);
    if (!old) return () => emptySlot(field);
    if (old.kind !== "periodic" || field.kind !== "periodic" || old.slots.length === field.slots.length) {
      return (record) => record[old.slot] as Slot;
    }
    const upgrade = upgradeBetween(old.slots, field.slots);
    return (record) => (record[old.slot] as readonly RecordValues[]).map(upgrade);
  });
  return (record) => sources.map((source) => source(record));
}
