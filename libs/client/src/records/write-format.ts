import { type ByteString, fromByteString } from "@inverta/encoding";
import {
  type ElementaryField,
  type FieldValue,
  type FileLayout,
  occurrencesOf,
  type PeriodicGroup,
  type RecordValues,
  valuesOf,
} from "@inverta/record";
import { absentValue, emptySlot, type PartialRecord, type SlotField } from "@inverta/record/values";
import type { Call } from "../api/call.ts";
import { indexText } from "./read-format.ts";
import { encodeValue, formText, nullIndicator, writeForm } from "./value-forms.ts";

/** The fields and periodic groups that the program gave, less the system fields, which are the nucleus's to set. */
export function givenFields(layout: FileLayout, { keys }: PartialRecord): SlotField[] {
  const slots = new Set(layout.elementaryFields.map((field) => field.periodicGroup ?? field));
  return [...slots].filter(({ slot, definition }) => keys[slot] !== undefined && !definition.systemKind);
}

/** The buffers that give `fields` the values of `record`. Of `old`, only the counts matter. */
export function writeBuffers(
  fields: readonly SlotField[],
  record: RecordValues,
  old: RecordValues,
): Pick<Call, "formatBuffer" | "recordBuffer"> {
  const writer = new Writer();
  for (const field of fields) {
    if (field.kind === "periodic")
      writer.addGroup(field, occurrencesOf(record, field), occurrencesOf(old, field));
    else writer.addField(field, 0, record, old);
  }
  return { formatBuffer: `${writer.elements.join(",")}.`, recordBuffer: fromByteString(writer.bytes) };
}

class Writer {
  readonly elements: string[] = [];
  bytes: ByteString = "";

  /** Adabas cannot remove an occurrence, so those that are left over are emptied. */
  addGroup(group: PeriodicGroup, occurrences: readonly RecordValues[], old: readonly RecordValues[]): void {
    const empty = group.slots.map(emptySlot);
    const length = Math.max(occurrences.length, old.length);
    if (length === 0) return;
    const holders = Array.from({ length }, (_, index) => occurrences[index] ?? empty);
    for (const field of group.slots) {
      if (!field.multiple)
        this.#add(
          field,
          `1-${length}`,
          holders.flatMap((holder) => valuesOf(holder, field)),
        );
      else
        for (const [index, holder] of holders.entries())
          this.addField(field, index + 1, holder, old[index] ?? empty);
    }
  }

  addField(field: ElementaryField, occurrence: number, holder: RecordValues, old: RecordValues): void {
    const values = [...valuesOf(holder, field)];
    const oldCount = valuesOf(old, field).length;
    if (values.length < oldCount && !field.suppressed && field.prefixBytes === 1) {
      // Empty values stay without NU. Only values without an index shorten such a list, to no less than one.
      for (const value of values.length > 0 ? values : [absentValue(field)])
        this.#add(field, occurrence > 0 ? String(occurrence) : "", [value]);
      return;
    }
    while (values.length < oldCount) values.push(absentValue(field));
    if (values.length > 0) this.#add(field, indexText(field, occurrence, values.length), values);
  }

  #add(field: ElementaryField, index: string, values: readonly FieldValue[]): void {
    if (field.nullable) {
      this.elements.push(`${field.name}S${index}${nullIndicator.form}`);
      for (const value of values) this.bytes += value === null ? nullIndicator.null : nullIndicator.present;
    }
    const form = writeForm(field, values);
    this.elements.push(field.name + index + formText(form));
    for (const value of values) this.bytes += encodeValue(field, form, value);
  }
}
