// Where a record's values lie, found without making a string or an array for each.
import type { ByteString } from "@inverta/encoding";
import type { SlotField } from "../fields.ts";
import { escapeByte, imageHeaderBytes, joinsRun, longLengthFlag, shortLengthMax } from "../image.ts";
import type { FieldValue, RecordValues } from "../record-values.ts";

/** The bytes of the last record that was put on the tape. */
export const tapeBytes = Buffer.allocUnsafeSlow(32 * 1024);

/**
 * Two numbers for each slot, from 0. A value has its start in `tapeBytes` and its length; an MU field or periodic
 * group has the place here of its values or occurrences, and their count. A value may still have its padding.
 */
export const tape = new Int32Array(16 * 1024);

/** In place of a length. */
export const nullLength = -1;

/** A slot as the loops below need it, in one shape for all kinds. */
export interface TapeSlot {
  readonly joinsRun: boolean;
  readonly multiple: boolean;
  /** 0 unless FI. */
  readonly fixedLength: number;
  readonly absentLength: number;
  /** Of a periodic group. */
  readonly members: readonly TapeSlot[] | undefined;
}

export function tapeSlotsOf(fields: readonly SlotField[]): TapeSlot[] {
  return fields.map((field) => ({
    joinsRun: joinsRun(field),
    multiple: field.kind === "field" && field.multiple,
    fixedLength: field.kind === "field" && field.fixed ? field.length : 0,
    absentLength: field.kind === "field" && field.nullable ? nullLength : 0,
    members: field.kind === "periodic" ? tapeSlotsOf(field.storedSlots) : undefined,
  }));
}

let [at, end, free] = [0, 0, 0];

/** False for an image that is very long, damaged, or has a long count or a reference to chunks. */
export function tapeImage(slots: readonly TapeSlot[], image: ByteString): boolean {
  if (image.length > tapeBytes.length) return false;
  end = tapeBytes.write(image, "latin1");
  at = imageHeaderBytes;
  free = 0;
  return scanSlots(slots, reserve(slots.length), true) && at === end;
}

/** False for a very long record. */
export function tapeRecord(slots: readonly TapeSlot[], record: RecordValues): boolean {
  at = free = 0;
  return copySlots(slots, reserve(slots.length), record);
}

/** The caller checks `free`. */
function reserve(pairs: number): number {
  free += 2 * pairs;
  return free - 2 * pairs;
}

function scanSlots(slots: readonly TapeSlot[], first: number, mayEndEarly: boolean): boolean {
  let run = 0;
  for (let index = 0, place = first; index < slots.length; index++, place += 2) {
    const slot = slots[index] as TapeSlot;
    if (run === 0 && slot.joinsRun && at < end && (tapeBytes[at] as number) > escapeByte)
      run = (tapeBytes[at++] as number) - escapeByte;
    const { members } = slot;
    if (run > 0 || (mayEndEarly && at === end)) {
      if (run > 0) run--;
      tape[place + 1] = slot.multiple || members ? 0 : slot.absentLength;
    } else if (slot.multiple || members) {
      const count = at < end ? (tapeBytes[at++] as number) : escapeByte;
      const width = members ? members.length : 1;
      let item = reserve(count * width);
      if (count >= escapeByte || free > tape.length) return false;
      tape[place] = item;
      tape[place + 1] = count;
      for (let left = count; left > 0; left--, item += 2 * width)
        if (!(members ? scanSlots(members, item, false) : scanValue(slot, item))) return false;
    } else if (!scanValue(slot, place)) return false;
  }
  return run === 0 && free <= tape.length;
}

function scanValue({ fixedLength, absentLength }: TapeSlot, place: number): boolean {
  let length = fixedLength;
  if (length === 0) {
    const first = at < end ? (tapeBytes[at++] as number) : 0;
    if (first === escapeByte + 1) {
      tape[place + 1] = absentLength;
      return true;
    }
    if (first === 0 || first >= escapeByte) return false;
    length =
      first <= shortLengthMax ? first - 1 : ((first << 8) | (tapeBytes[at++] ?? 0)) - longLengthFlag - 2;
  }
  tape[place] = at;
  tape[place + 1] = length;
  at += length;
  return length >= 0 && at <= end;
}

function copySlots(slots: readonly TapeSlot[], first: number, holder: RecordValues): boolean {
  for (let index = 0, place = first; index < slots.length; index++, place += 2) {
    const slot = slots[index] as TapeSlot;
    const { members } = slot;
    if (!slot.multiple && !members) {
      if (!copyValue(slot, place, holder[index] as FieldValue | undefined)) return false;
      continue;
    }
    const items = (holder[index] ?? []) as readonly unknown[];
    const width = members ? members.length : 1;
    let item = reserve(items.length * width);
    if (free > tape.length) return false;
    tape[place] = item;
    tape[place + 1] = items.length;
    for (const each of items) {
      if (
        !(members
          ? copySlots(members, item, each as RecordValues)
          : copyValue(slot, item, each as FieldValue))
      )
        return false;
      item += 2 * width;
    }
  }
  return free <= tape.length;
}

function copyValue({ absentLength }: TapeSlot, place: number, value: FieldValue | undefined): boolean {
  tape[place] = at;
  tape[place + 1] = value === undefined ? absentLength : (value?.length ?? nullLength);
  if (!value) return true;
  if (at + value.length > tapeBytes.length) return false;
  for (let index = 0; index < value.length; index++) tapeBytes[at++] = value.charCodeAt(index);
  return true;
}
