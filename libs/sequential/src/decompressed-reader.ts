// The inverse of the decompressed writer. Nothing in the data marks a field, so every value and the length are checked.
import { ResponseError } from "@inverta/call";
import { type ByteString, fromByteString, InputError } from "@inverta/encoding";
import type { ElementaryField, FieldValue, FileLayout, PeriodicGroup, RecordValues } from "@inverta/record";
import {
  compactValues,
  emptySlot,
  referenceValue,
  type Slot,
  type SlotField,
  trimOccurrences,
} from "@inverta/record/values";
import { daylightBytes, type ValueForm, type ValueReader, valueReader } from "./decompressed-value.ts";
import { unsignedAt } from "./framing.ts";
import { byteCount, hexOf, RecordFault, ShortRecord } from "./record-fault.ts";
import { slotFieldsOf } from "./slot-fields.ts";

export interface ReadingForm extends ValueForm {
  readonly countBytes: 1 | 2;
  /** Only these are present, in this order. */
  readonly fields?: readonly SlotField[] | undefined;
  /** MU(n) and PE(n) stand for n, and no count. */
  readonly fixedCounts?: boolean | undefined;
  readonly nullIndicators?: boolean | undefined;
  /** Logically deleted fields are present. */
  readonly deletedFields?: boolean | undefined;
  /** Hears of each value that lies in a LOB file, and not in the record. */
  readonly onReference?: ((field: string) => void) | undefined;
}

export const countMax = { 1: 191, 2: 65_534 } as const;
const referenceIndicator = 0xffff_ffff;
const ownReferenceBytes = 24;
const wrongFdt = "a wrong FDT, or one of another time";

export class DecompressedReader {
  /** Where the last record that was read ends. */
  end = 0;
  readonly #form: ReadingForm;
  readonly #empty: RecordValues;
  readonly #slots: readonly (readonly [slot: number, read: () => Slot])[];
  #data = "";
  // Where the reader is, for a fault's message.
  #start = 0;
  #field: SlotField | undefined;
  #occurrence = 0;
  #position = 0;

  constructor(layout: FileLayout, form: ReadingForm) {
    this.#form = form;
    this.#empty = layout.emptyRecord();
    this.#slots = (form.fields ?? slotFieldsOf(layout.fields)).map((field) => [
      field.slot,
      this.#slotReader(field),
    ]);
  }

  /** The record that fills `data` from `start` on. Throws a RecordFault. */
  read(data: ByteString, start = 0): RecordValues {
    const record = this.readFirst(data, start);
    if (this.end === data.length) return record;
    throw new RecordFault(
      `${byteCount(data.length - this.end)} too many after the last field: ${hexOf(data.slice(this.end))}`,
      {
        offset: this.end,
        field: this.#field?.name,
        likely: `${wrongFdt}, with too few or too short fields`,
      },
    );
  }

  /** Likewise, but anything may follow it. */
  readFirst(data: ByteString, start: number): RecordValues {
    this.#data = data;
    this.end = start;
    this.#occurrence = this.#position = 0;
    try {
      const record = this.#empty.slice();
      for (const [slot, read] of this.#slots) record[slot] = read();
      return record;
    } catch (error) {
      if (!(error instanceof RecordFault || error instanceof InputError || error instanceof ResponseError))
        throw error;
      const Fault = error instanceof ShortRecord ? ShortRecord : RecordFault;
      const usual =
        this.#field?.kind === "field" && this.#field.format === "W"
          ? "the wrong --wide-code-page, or a wrong FDT"
          : wrongFdt;
      const likely = (error instanceof RecordFault && error.details.likely) || usual;
      throw new Fault(error.message, { offset: this.#start, field: this.#place(), likely });
    }
  }

  #place(): string {
    const [first = "", second] = [this.#occurrence, this.#position].filter(Boolean);
    return `${this.#field?.name}${first}${second ? `(${second})` : ""}`;
  }

  #slotReader(field: SlotField): () => Slot {
    if (field.definition.deleted && !this.#form.deletedFields) return () => emptySlot(field);
    if (field.kind === "periodic") return this.#groupReader(field);
    const convert = valueReader(field, this.#form);
    if (!field.multiple) return () => this.#value(field, convert);
    return () => {
      const values: FieldValue[] = [];
      const count = this.#count(field);
      for (this.#position = 1; this.#position <= count; this.#position++)
        values.push(this.#value(field, convert));
      this.#position = 0;
      return compactValues(field, values);
    };
  }

  #groupReader(group: PeriodicGroup): () => Slot {
    const members = group.slots.map((field) => this.#slotReader(field));
    return () => {
      const occurrences: RecordValues[] = [];
      const count = this.#count(group);
      for (this.#occurrence = 1; this.#occurrence <= count; this.#occurrence++)
        occurrences.push(members.map((read) => read()));
      this.#occurrence = 0;
      return trimOccurrences(group, occurrences);
    };
  }

  #count(field: SlotField): number {
    const { countBytes, fixedCounts } = this.#form;
    const { inputOccurrences } = field.definition;
    if (fixedCounts && inputOccurrences !== undefined) return inputOccurrences;
    this.#field = field;
    const count = this.#unsigned(countBytes);
    if (count <= countMax[countBytes]) return count;
    throw new RecordFault(`a count of ${count} is more than the ${countMax[countBytes]} that there can be`, {
      likely: `${wrongFdt}, or the wrong --count-bytes`,
    });
  }

  #value(field: ElementaryField, convert: ValueReader): FieldValue {
    this.#field = field;
    const isNull = field.nullable && this.#form.nullIndicators && this.#isNull();
    let length = field.length;
    if (length === 0) {
      const prefix = this.#unsigned(field.prefixBytes);
      if (prefix === referenceIndicator && field.chunked) return this.#reference(field);
      length = this.#lengthAfter(prefix, field.prefixBytes);
    }
    this.#take(field.zoned && this.#form.daylight ? length + daylightBytes : length);
    return isNull ? null : convert(this.#data, this.#start, this.end);
  }

  #isNull(): boolean {
    const indicator = this.#unsigned(2);
    if (indicator === 0 || indicator === 0xffff) return indicator !== 0;
    throw new RecordFault(`${hexOf(this.#data.slice(this.#start, this.end))} is no null indicator`, {
      likely: "the input has no null indicators",
    });
  }

  /** Adabas's references are opaque. They become our own, with their first bytes as the ID and no chunks. */
  #reference(field: ElementaryField): ByteString {
    this.#take(this.#lengthAfter(this.#unsigned(2), 2));
    const bytes = fromByteString(this.#data.slice(this.#start, this.end));
    const own = bytes.length === ownReferenceBytes;
    this.#form.onReference?.(field.name);
    return referenceValue({
      id: bytes.toString("hex", 0, 16),
      chunks: own ? bytes.readUInt32BE(16) : 0,
      bytes: own ? bytes.readUInt32BE(20) : 0,
    });
  }

  #lengthAfter(prefix: number, prefixBytes: number): number {
    if (prefix < prefixBytes)
      throw new RecordFault(`a length of ${prefix} does not count its own ${byteCount(prefixBytes)}`);
    return prefix - prefixBytes;
  }

  #unsigned(length: number): number {
    this.#take(length);
    return unsignedAt(this.#data, this.#start, length, this.#form.encoding.littleEndian);
  }

  #take(length: number): void {
    this.#start = this.end;
    this.end += length;
    if (this.end <= this.#data.length) return;
    throw new ShortRecord(
      `the record is too short: the field needs ${byteCount(length)}, and has ${Math.max(0, this.#data.length - this.#start)}`,
      {
        likely: `${wrongFdt}, with too many or too long fields; or the record was cut, or lost its trailing blanks`,
      },
    );
  }
}
