import type { FileLayout } from "../file-layout.ts";
import type { FieldValue, RecordValues } from "../record-values.ts";
import {
  addHolder,
  addPlaces,
  clearFlatRecord,
  flatRecord,
  gaveUp,
  recordHolder,
  setPlace,
} from "./flat-record.ts";
import { type FlatSlot, flatSlotsOf } from "./flat-slots.ts";

const { bytes, places } = flatRecord;

/** Makes the flat record of a record. False for a very long one. */
export function flatRecordWriter(layout: FileLayout): (record: RecordValues) => boolean {
  const slots = flatSlotsOf(layout.storedSlots);
  return (record) => {
    clearFlatRecord(slots.length);
    return writeSlots(slots, recordHolder, record, 1) !== gaveUp;
  };
}

function writeSlots(slots: readonly FlatSlot[], holder: number, values: RecordValues, start: number): number {
  let at = start;
  for (let index = 0; index < slots.length && at !== gaveUp; index++) {
    const { members, multiple, place: offset } = slots[index] as FlatSlot;
    const [place, slot] = [holder + offset, values[index]];
    if (members) at = writeOccurrences(members, place, (slot ?? []) as readonly RecordValues[], at);
    else if (multiple) at = writeValues(place, (slot ?? []) as readonly FieldValue[], at);
    else at = writeValue(place, slot as FieldValue | undefined, at);
  }
  return at;
}

function writeOccurrences(
  members: readonly FlatSlot[],
  place: number,
  occurrences: readonly RecordValues[],
  start: number,
): number {
  let [at, link] = [start, place];
  places[place + 1] = occurrences.length;
  for (const occurrence of occurrences) {
    const holder = addHolder(members.length);
    if (holder === gaveUp || at === gaveUp) return gaveUp;
    places[link] = holder;
    link = holder;
    at = writeSlots(members, holder, occurrence, at);
  }
  return at;
}

function writeValues(place: number, values: readonly FieldValue[], start: number): number {
  const first = addPlaces(2 * values.length);
  if (first === gaveUp) return gaveUp;
  setPlace(place, first, values.length);
  let at = start;
  for (let index = 0; index < values.length && at !== gaveUp; index++)
    at = writeValue(first + 2 * index, values[index], at);
  return at;
}

function writeValue(place: number, value: FieldValue | undefined, start: number): number {
  if (typeof value !== "string") {
    setPlace(place, 0, 0);
    return start;
  }
  if (start + value.length > bytes.length) return gaveUp;
  for (let index = 0; index < value.length; index++) bytes[start + index] = value.charCodeAt(index);
  setPlace(place, start, start + value.length);
  return start + value.length;
}
