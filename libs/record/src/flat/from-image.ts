// `decompressRecord` defines what an image holds, and reads all that this does not.
import type { ByteString } from "@inverta/encoding";
import type { FileLayout } from "../file-layout.ts";
import { escapeByte, imageHeaderBytes, longLengthFlag, shortLengthMax } from "../image.ts";
import {
  addHolder,
  addPlaces,
  clearFlatRecord,
  flatRecord,
  gaveUp,
  putBytes,
  recordHolder,
  setPlace,
} from "./flat-record.ts";
import { type FlatSlot, flatSlotsOf } from "./flat-slots.ts";

const { bytes, places } = flatRecord;

/**
 * Makes the flat record of an image, whose FDT version must have the layout's fields. False for a very long or
 * damaged one, and for one with references or values of hyperdescriptors.
 */
export function flatImageReader(layout: FileLayout): (image: ByteString) => boolean {
  const slots = flatSlotsOf(layout.storedSlots);
  return (image) => {
    const end = putBytes(image, 0);
    clearFlatRecord(slots.length);
    return end >= imageHeaderBytes && readSlots(slots, recordHolder, imageHeaderBytes, end) === end;
  };
}

function readSlots(slots: readonly FlatSlot[], holder: number, start: number, end: number): number {
  let at = start;
  let run = 0;
  for (const slot of slots) {
    if (run === 0) {
      if (at === end) return holder === recordHolder ? at : gaveUp;
      if (slot.joinsRun && (bytes[at] as number) > escapeByte) run = (bytes[at++] as number) - escapeByte;
    }
    if (run > 0) {
      run--;
      continue;
    }
    const place = holder + slot.place;
    at = slot.members || slot.multiple ? readRepeats(slot, place, at, end) : readValue(slot, place, at, end);
    if (at === gaveUp) return gaveUp;
  }
  return run === 0 ? at : gaveUp;
}

function readRepeats(slot: FlatSlot, place: number, start: number, end: number): number {
  const count = bytes[start] as number;
  if (count >= escapeByte) return gaveUp;
  const { members } = slot;
  let at = start + 1;
  if (!members) {
    const first = addPlaces(2 * count);
    if (first === gaveUp) return gaveUp;
    setPlace(place, first, count);
    for (let index = 0; index < count && at !== gaveUp; index++)
      at = readValue(slot, first + 2 * index, at, end);
    return at;
  }
  places[place + 1] = count;
  for (let index = 0, link = place; index < count && at !== gaveUp; index++) {
    const holder = addHolder(members.length);
    if (holder === gaveUp) return gaveUp;
    places[link] = holder;
    link = holder;
    at = readSlots(members, holder, at, end);
  }
  return at;
}

function readValue(slot: FlatSlot, place: number, at: number, end: number): number {
  let start = at;
  let length = slot.fixedBytes;
  if (length === 0) {
    const first = bytes[start++] as number;
    if (first === 0 || first >= escapeByte) return gaveUp;
    length =
      first <= shortLengthMax ? first - 1 : ((first << 8) | (bytes[start++] as number)) - longLengthFlag - 2;
  }
  if (length < 0 || start + length > end) return gaveUp;
  if (slot.fixedBytes > 0 || length === 1) setUnpadded(slot, place, start, start + length);
  else setPlace(place, start, start + length);
  return start + length;
}

function setUnpadded({ padding, emptyByte }: FlatSlot, place: number, from: number, to: number): void {
  let start = from;
  let end = to;
  if (padding === "after") {
    while (end > start && bytes[end - 1] === emptyByte) end--;
  } else if (padding === "sign") {
    while (start < end - 1 && bytes[start] === ((bytes[start + 1] as number) < 0x80 ? 0 : 0xff)) start++;
    if (start === end - 1 && bytes[start] === 0) start++;
  } else if (padding !== "none") {
    while (start < end && bytes[start] === 0) start++;
    if (padding === "packed" && start === end - 1 && (bytes[start] as number) < 0x10) start++;
  }
  setPlace(place, start, end);
}
