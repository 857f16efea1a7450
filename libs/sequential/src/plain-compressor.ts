// Decompressed records, straight to their images. DecompressedReader defines what a record holds, and names faults.
import type { ByteString } from "@inverta/encoding";
import type { ElementaryField, FileLayout, PeriodicGroup } from "@inverta/record";
import {
  addHolder,
  addPlaces,
  clearFlatRecord,
  flatImageWriter,
  flatRecord,
  gaveUp,
  occurrenceTrimmer,
  placeOf,
  putBytes,
  recordHolder,
  setPlace,
} from "@inverta/record/flat";
import type { SlotField } from "@inverta/record/values";
import { countMax, type ReadingForm } from "./decompressed-reader.ts";
import { daylightBytes, valueReader } from "./decompressed-value.ts";
import { unsignedAt } from "./framing.ts";
import { type Narrow, plainNarrower } from "./plain-values.ts";
import { slotFieldsOf } from "./slot-fields.ts";

/** Reads a value or a slot into this place of the flat record. False leaves the record to DecompressedReader. */
type Read = (place: number) => boolean;

interface Step {
  readonly place: number;
  readonly read: Read;
}

const { places } = flatRecord;

export class PlainCompressor {
  readonly #form: ReadingForm;
  readonly #slotCount: number;
  readonly #steps: readonly Step[];
  readonly #write: () => ByteString | undefined;
  #data: ByteString = "";
  /** `#data` lies in the flat record from its second byte on, and converted values follow it. */
  #at = 0;
  #end = 0;
  #free = 0;

  constructor(layout: FileLayout, form: ReadingForm) {
    this.#form = form;
    this.#slotCount = layout.storedSlots.length;
    this.#steps = this.#stepsOf(form.fields ?? slotFieldsOf(layout.fields));
    this.#write = flatImageWriter(layout);
  }

  /** Of the record that fills `data` from `start` on. Undefined for a faulty or very long one, and the like. */
  image(data: ByteString, start: number): ByteString | undefined {
    this.#data = data;
    this.#at = start + 1;
    this.#end = this.#free = putBytes(data, 1);
    clearFlatRecord(this.#slotCount);
    return readSlots(this.#steps, recordHolder) && this.#at === this.#end ? this.#write() : undefined;
  }

  #stepsOf(fields: readonly SlotField[]): Step[] {
    return fields
      .filter(({ definition }) => !definition.deleted || this.#form.deletedFields)
      .map((field) => ({ place: placeOf(field), read: this.#slotReader(field) }));
  }

  #slotReader(field: SlotField): Read {
    if (field.kind === "periodic") return this.#groupReader(field);
    const read = this.#valueReader(field);
    if (!field.multiple) return read;
    return (place) => {
      const count = this.#count(field);
      const first = count === gaveUp ? gaveUp : addPlaces(2 * count);
      if (first === gaveUp) return false;
      let next = first;
      for (let index = 0; index < count; index++) {
        if (!read(next)) return false;
        if (!field.suppressed || places[next] !== places[next + 1]) next += 2;
      }
      setPlace(place, first, (next - first) / 2);
      return true;
    };
  }

  #groupReader(group: PeriodicGroup): Read {
    const members = this.#stepsOf(group.slots);
    const trim = occurrenceTrimmer(group);
    return (place) => {
      const count = this.#count(group);
      if (count === gaveUp) return false;
      for (let index = 0, link = place; index < count; index++) {
        const holder = addHolder(group.storedSlots.length);
        if (holder === gaveUp || !readSlots(members, holder)) return false;
        places[link] = holder;
        link = holder;
      }
      trim(place, count);
      return true;
    };
  }

  #valueReader(field: ElementaryField): Read {
    const { nullIndicators, daylight } = this.#form;
    const hasIndicator = field.nullable && nullIndicators;
    const extraBytes = field.zoned && daylight ? daylightBytes : 0;
    const narrow = plainNarrower(field, this.#form) ?? this.#converter(field);
    return (place) => {
      const indicator = hasIndicator ? this.#unsigned(2) : 0;
      const length = field.length || this.#unsigned(field.prefixBytes) - field.prefixBytes;
      const start = this.#at;
      this.#at += length + extraBytes;
      if (length < 0 || this.#at > this.#end) return false;
      if (indicator === 0) return narrow(place, start, this.#at);
      setPlace(place, 0, 0);
      return indicator === 0xffff;
    };
  }

  #converter(field: ElementaryField): Narrow {
    const convert = valueReader(field, this.#form);
    return (place, start, end) => {
      try {
        const free = putBytes(convert(this.#data, start - 1, end - 1), this.#free);
        if (free === gaveUp) return false;
        setPlace(place, this.#free, free);
        this.#free = free;
        return true;
      } catch {
        return false;
      }
    };
  }

  #count({ definition: { inputOccurrences } }: SlotField): number {
    const { countBytes, fixedCounts } = this.#form;
    if (fixedCounts && inputOccurrences !== undefined) return inputOccurrences;
    const count = this.#unsigned(countBytes);
    return count <= countMax[countBytes] ? count : gaveUp;
  }

  #unsigned(length: number): number {
    this.#at += length;
    if (this.#at > this.#end) return gaveUp;
    return unsignedAt(this.#data, this.#at - length - 1, length, this.#form.encoding.littleEndian);
  }
}

function readSlots(steps: readonly Step[], holder: number): boolean {
  for (const { place, read } of steps) if (!read(holder + place)) return false;
  return true;
}
