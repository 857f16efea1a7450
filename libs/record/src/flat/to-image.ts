// `compressRecord` defines a record's image, and writes all that this does not.
import type { ByteString } from "@inverta/encoding";
import type { FileLayout } from "../file-layout.ts";
import { escapeByte, longLengthFlag, runMax, shortLengthMax } from "../image.ts";
import { flatRecord, gaveUp, recordHolder } from "./flat-record.ts";
import { type FlatSlot, flatSlotsOf, isEmpty } from "./flat-slots.ts";

const { bytes, places } = flatRecord;
const output = Buffer.allocUnsafeSlow(64 * 1024);
const view = new DataView(bytes.buffer);
const outputView = new DataView(output.buffer);

/** Gives the flat record's image. Undefined if that is very long, or a value belongs in chunks. */
export function flatImageWriter(layout: FileLayout): () => ByteString | undefined {
  const slots = flatSlotsOf(layout.storedSlots);
  const header = Buffer.from(layout.compress(layout.emptyRecord()), "latin1");
  return () => {
    let count = slots.length;
    while (count > 0 && isEmpty(slots[count - 1] as FlatSlot, recordHolder)) count--;
    for (let at = 0; at < header.length; at++) output[at] = header[at] as number;
    const end = writeSlots(slots, count, recordHolder, header.length);
    // What passes the buffer's end is lost without a fault.
    return end === gaveUp || end > output.length ? undefined : output.toString("latin1", 0, end);
  };
}

function writeSlots(slots: readonly FlatSlot[], count: number, holder: number, start: number): number {
  let at = start;
  let run = 0;
  for (let index = 0; index < count; index++) {
    const slot = slots[index] as FlatSlot;
    if (slot.joinsRun && isEmpty(slot, holder)) {
      if (run === runMax) run = 0;
      if (run++ === 0) at++;
      output[at - 1] = escapeByte + run;
      continue;
    }
    run = 0;
    const place = holder + slot.place;
    at = slot.members || slot.multiple ? writeRepeats(slot, place, at) : writeValue(slot, place, at);
    if (at === gaveUp) return gaveUp;
  }
  return at;
}

function writeRepeats(slot: FlatSlot, place: number, start: number): number {
  const { members } = slot;
  const count = places[place + 1] as number;
  if (count >= escapeByte) return gaveUp;
  output[start] = count;
  let at = start + 1;
  let item = places[place] as number;
  for (let index = 0; index < count && at !== gaveUp; index++) {
    at = members ? writeSlots(members, members.length, item, at) : writeValue(slot, item, at);
    item = members ? (places[item] as number) : item + 2;
  }
  return at;
}

function writeValue(slot: FlatSlot, place: number, from: number): number {
  const { fixedBytes, padding, emptyByte } = slot;
  const start = places[place] as number;
  const length = (places[place + 1] as number) - start;
  if (length > (fixedBytes || slot.bytesMax) || (start === 0 && slot.nullable)) return gaveUp;
  const padded = fixedBytes || length || (padding === "none" ? 0 : 1);
  let at = from;
  if (fixedBytes === 0 && padded < shortLengthMax) output[at++] = padded + 1;
  else if (fixedBytes === 0) {
    output[at++] = (longLengthFlag + padded + 2) >> 8;
    output[at++] = (padded + 2) & 0xff;
  }
  const end = at + padded;
  if (padding !== "after") {
    const filler = padding === "sign" && length > 0 && (bytes[start] as number) >= 0x80 ? 0xff : 0;
    while (at < end - length) output[at++] = filler;
    if (length === 0 && padded > 0) output[at - 1] = emptyByte;
  }
  if (end > output.length) return gaveUp;
  let index = 0;
  for (; index + 4 <= length; index += 4, at += 4)
    outputView.setInt32(at, view.getInt32(start + index, true), true);
  for (; index < length; index++) output[at++] = bytes[start + index] as number;
  while (at < end) output[at++] = emptyByte;
  return end;
}
