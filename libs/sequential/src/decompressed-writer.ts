// A record as ADACMP DECOMPRESS writes it: the elementary fields in FDT order, at their standard lengths.
import { ResponseError } from "@inverta/call";
import { type ByteString, encodeUnsigned, InputError, reverseBytes } from "@inverta/encoding";
import {
  type ElementaryField,
  type FieldValue,
  type FileLayout,
  occurrencesOf,
  type RecordValues,
  valuesOf,
} from "@inverta/record";
import {
  type BufferForm,
  bufferForm,
  bufferPage,
  dateTimeToCaller,
  daylightOf,
  emptySlot,
  impliedForm,
  integerToBuffer,
  loadInteger,
  referenceOf,
  type SlotField,
  textToBuffer,
  type ValueType,
  valueToBuffer,
  withPrefix,
} from "@inverta/record/values";
import type { DataForm } from "./data-form.ts";
import { slotFieldsOf } from "./slot-fields.ts";

/** What the form cannot express is a fault, unless it is allowed here. Each use is reported. */
export interface Leniency {
  /** An NC null becomes blanks or zeros. */
  readonly onNullEmptied?: ((field: string) => void) | undefined;
  /** Text is cut to its standard length. */
  readonly onTextCut?: ((field: string) => void) | undefined;
}

/** As in the reader's form. */
export interface WritingForm extends DataForm {
  readonly fields?: readonly SlotField[] | undefined;
  readonly fixedCounts?: boolean | undefined;
  readonly nullIndicators?: boolean | undefined;
}

interface Target {
  readonly buffer: BufferForm;
  /** The field with the output's plus sign in place of the file's. */
  readonly type: ValueType;
}

const oneByteCountMax = 191;
const referenceIndicator = "\xff\xff\xff\xff";

function unsigned(value: number, length: number): ByteString {
  return encodeUnsigned(value).padStart(length, "\0");
}

export class DecompressedWriter {
  readonly #slots: readonly SlotField[];
  readonly #form: WritingForm;
  readonly #leniency: Leniency;
  readonly #targets = new Map<ElementaryField, Target>();
  #bytes = "";
  #bytesMax = 0;

  constructor(layout: FileLayout, form: WritingForm, leniency: Leniency = {}) {
    this.#slots = form.fields ?? slotFieldsOf(layout.fields);
    this.#form = form;
    this.#leniency = leniency;
  }

  /** Throws an InputError for a value that the form cannot express, and for more than `bytesMax` bytes. */
  write(record: RecordValues, bytesMax: number): ByteString {
    this.#bytes = "";
    this.#bytesMax = bytesMax;
    this.#writeSlots(this.#slots, record);
    return this.#bytes;
  }

  #writeSlots(slots: readonly SlotField[], holder: RecordValues): void {
    for (const field of slots) {
      if (field.kind === "periodic") {
        const occurrences = this.#counted(field, occurrencesOf(holder, field), () =>
          field.slots.map(emptySlot),
        );
        for (const occurrence of occurrences) this.#writeSlots(field.slots, occurrence);
      } else {
        const values = valuesOf(holder, field);
        for (const value of field.multiple ? this.#counted(field, values, () => "") : values)
          this.#append(this.#locatedValue(field, value));
      }
    }
  }

  #append(bytes: ByteString): void {
    this.#bytes += bytes;
    if (this.#bytes.length > this.#bytesMax) {
      throw new InputError(
        `the decompressed data has more than the ${this.#bytesMax} bytes that a record holds`,
      );
    }
  }

  /** Appends the count, or else fills the items up to the n of MU(n) or PE(n). */
  #counted<Item>(
    { name, definition }: SlotField,
    items: readonly Item[],
    empty: () => Item,
  ): readonly Item[] {
    const { countBytes, fixedCounts } = this.#form;
    const fixed = fixedCounts ? definition.inputOccurrences : undefined;
    if (fixed !== undefined) {
      if (items.length <= fixed) return Array.from({ length: fixed }, (_, at) => items[at] ?? empty());
      throw new InputError(`${items.length} occurrences are more than the FDT's ${fixed}`, { field: name });
    }
    if (countBytes === 1 && items.length > oneByteCountMax) {
      throw new InputError(`more than ${oneByteCountMax} occurrences need counts of two bytes`, {
        field: name,
      });
    }
    this.#append(this.#unsigned(items.length, countBytes));
    return items;
  }

  #unsigned(value: number, length: number): ByteString {
    const bytes = unsigned(value, length);
    return this.#form.encoding.littleEndian ? reverseBytes(bytes) : bytes;
  }

  #locatedValue(field: ElementaryField, value: FieldValue): ByteString {
    try {
      if (field.nullable && this.#form.nullIndicators)
        return (value === null ? "\xff\xff" : "\0\0") + this.#value(field, value ?? "");
      if (value === null) {
        if (!this.#leniency.onNullEmptied) throw new InputError("the value is null");
        this.#leniency.onNullEmptied(field.name);
      }
      return this.#value(field, value ?? "");
    } catch (error) {
      if (!(error instanceof InputError || error instanceof ResponseError)) throw error;
      throw new InputError(error.message, { field: field.name });
    }
  }

  #value(field: ElementaryField, value: ByteString): ByteString {
    const { encoding, daylight } = this.#form;
    const { buffer, type } = this.#targetOf(field);
    if (field.format === "A" || field.format === "W") return this.#text(field, buffer, value);
    if (field.format === "G") return valueToBuffer(field, buffer, value, encoding);
    const stored = loadInteger(field, value);
    const number = buffer.dateTime ? dateTimeToCaller(buffer.dateTime, stored, encoding.timeZone) : stored;
    const bytes = integerToBuffer(type, buffer, number, encoding);
    return daylight && field.zoned
      ? bytes + this.#unsigned(daylightOf(field, stored, encoding.timeZone), 2)
      : bytes;
  }

  #text(field: ElementaryField, buffer: BufferForm, value: ByteString): ByteString {
    const { encoding } = this.#form;
    const reference = referenceOf(value);
    if (reference) {
      if (buffer.length > 0) throw new InputError("a large object does not fit a standard length");
      const bytes =
        Buffer.from(reference.id, "hex").toString("latin1") +
        unsigned(reference.chunks, 4) +
        unsigned(reference.bytes, 4);
      return referenceIndicator + unsigned(bytes.length + 2, 2) + bytes;
    }
    const page = bufferPage(field, buffer, encoding);
    const bytes = textToBuffer(field, buffer, value, encoding);
    if (buffer.length === 0)
      return withPrefix(buffer, bytes || (field.keepsBlanks ? "" : page.blank), encoding);
    if (bytes.length <= buffer.length) return bytes.padEnd(buffer.length, page.blank);
    if (!this.#leniency.onTextCut)
      throw new InputError(`the text is longer than its standard length of ${buffer.length}`);
    this.#leniency.onTextCut(field.name);
    return page.cut(bytes, buffer.length).padEnd(buffer.length, page.blank);
  }

  #targetOf(field: ElementaryField): Target {
    return this.#targets.get(field) ?? this.#addTarget(field);
  }

  #addTarget(field: ElementaryField): Target {
    const storage = { ...field.storage, plusSign: this.#form.plusSign };
    const target = { buffer: impliedForm(field, bufferForm(field, {})), type: { ...field, storage } };
    this.#targets.set(field, target);
    return target;
  }
}
