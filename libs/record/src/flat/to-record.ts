import type { ElementaryField, SlotField } from "../fields.ts";
import type { FileLayout } from "../file-layout.ts";
import { emptySlot, type FieldValue, type RecordValues, type Slot } from "../record-values.ts";
import { flatRecord, flatValue, placeOf, recordHolder } from "./flat-record.ts";

const { places } = flatRecord;

type IsWanted = (field: ElementaryField) => boolean;

/** Gives as much of the flat record as `layout.check` and the descriptors look at. All other fields are empty. */
export function indexedValuesReader(layout: FileLayout): () => RecordValues {
  const parents = new Set(
    [...layout.descriptors, ...layout.fdt.derived].flatMap(
      ({ name }) => layout.source(name, true)?.parents ?? [],
    ),
  );
  const read = holderReader(
    layout.storedSlots,
    layout.emptyRecord(),
    (field) => field.notNull || parents.has(field),
  );
  return () => read(recordHolder);
}

function holderReader(
  slots: readonly SlotField[],
  empty: RecordValues,
  isWanted: IsWanted,
): (holder: number) => RecordValues {
  const steps = slots
    .filter((field) => (field.kind === "field" ? isWanted(field) : field.storedSlots.some(isWanted)))
    .map((field) => ({ slot: field.slot, place: placeOf(field), read: slotReader(field, isWanted) }));
  return (holder) => {
    const values = empty.slice();
    for (const { slot, place, read } of steps) values[slot] = read(holder + place);
    return values;
  };
}

function slotReader(field: SlotField, isWanted: IsWanted): (place: number) => Slot {
  if (field.kind === "periodic")
    return listReader(
      holderReader(field.storedSlots, field.storedSlots.map(emptySlot), isWanted),
      (holder) => places[holder] as number,
    );
  const read = (place: number): FieldValue => flatValue(field, place);
  return field.multiple ? listReader(read, (place) => place + 2) : read;
}

function listReader<Item>(
  read: (place: number) => Item,
  next: (place: number) => number,
): (place: number) => Item[] {
  return (place) => {
    const items: Item[] = [];
    for (let item = places[place] as number; items.length < (places[place + 1] as number); item = next(item))
      items.push(read(item));
    return items;
  };
}
