// One record as places in a buffer, for bulk work, where a string for each value costs more than all the rest.
import type { ByteString } from "@inverta/encoding";
import type { ElementaryField, SlotField } from "../fields.ts";
import type { FieldValue } from "../record-values.ts";

/**
 * There is one flat record, so whoever fills it must use it before the next `await`.
 *
 * `places` holds *holders*: the record's, at `recordHolder`, and one for each occurrence of a periodic group. A
 * holder is the place of the next occurrence's holder, and then two numbers for each slot, at `placeOf`:
 * - of a value, its start and end in `bytes`, where it has the canonical form of a `FieldValue`;
 * - of an MU field, the place of its values' pairs, and their count;
 * - of a periodic group, its first holder, and the count.
 *
 * Zeros mean an absent value or no values, so no value starts at the first byte.
 *
 * Keep loops over its bytes in functions at the top level: V8 makes those three times quicker than closures.
 */
export const flatRecord = { bytes: Buffer.allocUnsafeSlow(64 * 1024), places: new Int32Array(32 * 1024) };
export const recordHolder = 0;
/** In place of a place or an offset: the record is left to the general code. */
export const gaveUp = -1;

const { bytes, places } = flatRecord;
let placesUsed = 0;

/** From the start of its holder. */
export function placeOf({ slot }: SlotField): number {
  return 1 + 2 * slot;
}

/** Begins a record with no values. */
export function clearFlatRecord(slotCount: number): void {
  placesUsed = 0;
  addHolder(slotCount);
}

/** With no values. Gives its place, or `gaveUp`. */
export function addHolder(slotCount: number): number {
  const holder = addPlaces(1 + 2 * slotCount);
  if (holder !== gaveUp) for (let place = holder; place < placesUsed; place++) places[place] = 0;
  return holder;
}

/** Gives the first, or `gaveUp`. Those of one call follow those of the last. */
export function addPlaces(count: number): number {
  if (placesUsed + count > places.length) return gaveUp;
  placesUsed += count;
  return placesUsed - count;
}

export function setPlace(place: number, first: number, second: number): void {
  places[place] = first;
  places[place + 1] = second;
}

/** Copies into `bytes`. Gives the end, or `gaveUp`. */
export function putBytes(value: ByteString, start: number): number {
  return start + value.length > bytes.length ? gaveUp : start + bytes.write(value, start, "latin1");
}

export function flatValue(field: ElementaryField, place: number): FieldValue {
  const [start, end] = [places[place] as number, places[place + 1] as number];
  if (start === 0) return field.nullable ? null : "";
  return bytes.toString("latin1", start, end);
}
