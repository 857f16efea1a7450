import type { SlotField } from "./fields.ts";
import { emptySlot, type RecordValues, type Slot } from "./record-values.ts";

export type Upgrade = (record: RecordValues) => RecordValues;

const unchanged: Upgrade = (record) => record;

/** Turns records of an earlier FDT version into those of a later one, in which the added fields are empty. */
export function upgradeBetween(earlier: readonly SlotField[], later: readonly SlotField[]): Upgrade {
  let isSame = earlier.length === later.length;
  const sources = later.map((field): ((record: RecordValues) => Slot) => {
    const old = earlier.find((other) => other.name === field.name && shapeOf(other) === shapeOf(field));
    const convert = old && conversion(old, field);
    isSame &&= old?.slot === field.slot && !convert;
    if (!old) return () => emptySlot(field);
    return convert ? (record) => convert(record[old.slot] as Slot) : (record) => record[old.slot] as Slot;
  });
  return isSame ? unchanged : (record) => sources.map((source) => source(record));
}

/** The name of a released hyperdescriptor may have gone to a field of another shape. */
function shapeOf(field: SlotField): string {
  return field.kind === "field" && field.multiple ? "multiple" : field.kind;
}

function conversion(old: SlotField, field: SlotField): ((slot: Slot) => Slot) | undefined {
  if (old.kind === "periodic" && field.kind === "periodic") {
    const upgrade = upgradeBetween(old.storedSlots, field.storedSlots);
    return upgrade === unchanged ? undefined : (slot) => (slot as readonly RecordValues[]).map(upgrade);
  }
  if (old.kind !== "field" || field.kind !== "field" || old.nullable === field.nullable) return undefined;
  // An empty NU value becomes null under NC. An MU field with NU has none, and an NN field has no null.
  if (field.multiple) return undefined;
  return field.nullable ? (slot) => (slot === "" ? null : slot) : (slot) => slot ?? "";
}
