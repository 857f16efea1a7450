import { type Edition, type IndexRange, Response, ResponseError } from "@inverta/call";
import { type ByteString, type DataEncoding, InputError } from "@inverta/encoding";
import { isTextFormat } from "@inverta/fdt";
import { parentValues, repeatedValues } from "../descriptors/descriptor.ts";
import type { ElementaryField, ValueType } from "../fields.ts";
import { type LargeObjectAccess, needed } from "../large-objects/access.ts";
import { isReference, storedLength } from "../large-objects/reference.ts";
import { recordBufferBytesMax } from "../limits.ts";
import {
  absentValue,
  type FieldValue,
  multipleValues,
  occurrencesOf,
  type RecordValues,
  singleValue,
} from "../record-values.ts";
import { type BufferForm, bufferForm, conversionSubcode, locatedError } from "../values/buffer-form.ts";
import { daylightOf } from "../values/date-time.ts";
import { loadInteger } from "../values/stored-value.ts";
import { bufferPage, integerToBuffer, textToBuffer, valueToBuffer } from "../values/to-buffer.ts";
import {
  type Cell,
  type CellsStep,
  cellsOf,
  type DerivedStep,
  firstIndex,
  isBare,
  lastIndex,
  type Step,
} from "./plan.ts";
import { convertsByteForByte, headOf, isSegment, readSegment, tooLongToRead } from "./segments.ts";

function countToBuffer(type: ValueType, form: BufferForm, count: number, encoding: DataEncoding): ByteString {
  try {
    return integerToBuffer(type, form, count, encoding);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new ResponseError(Response.conversionError, `the count ${count} needs a longer length`, {
      subcode: conversionSubcode.count,
    });
  }
}

const firstOnly: IndexRange = { from: 1, to: 1 };
const indicatorMax = 0x7fff;

/** Builds record buffers. Reading is synchronous, so one instance keeps the state of the read in progress. */
export class RecordReader {
  readonly #steps: readonly Step[];
  readonly #edition: Edition;
  /** Fields with a null indicator, which may be null or cut without an error. */
  readonly #indicated = new Set<ElementaryField>();
  /** How each field's value is read, which its length and its indicator describe. */
  readonly #valueForms = new Map<ElementaryField, BufferForm>();
  /** A closing `*` element, which is cut to fit the record buffer. */
  readonly #openEnd: Cell | undefined;
  #output: ByteString = "";
  #fieldName = "";
  #visits = 0;
  #lastValueOffset = 0;
  #bytesMax = 0;
  #access: LargeObjectAccess | undefined;

  constructor(steps: readonly Step[], edition: Edition) {
    this.#steps = steps;
    this.#edition = edition;
    for (const { aspect, field, form } of cellsOf(steps)) {
      if (aspect === "null") this.#indicated.add(field);
      if (aspect === "value" && !form.segment) this.#valueForms.set(field, form);
    }
    const last = cellsOf(steps.slice(-1)).at(-1);
    this.#openEnd = last && isBare(last.form) ? last : undefined;
  }

  read(
    record: RecordValues,
    encoding: DataEncoding,
    bytesMax: number,
    access: LargeObjectAccess | undefined,
  ): ByteString {
    this.#visits = 0;
    this.#bytesMax = bytesMax;
    this.#access = access;
    try {
      for (const step of this.#steps) this.#readStep(step, record, encoding);
      const output = this.#output;
      const start = this.#lastValueOffset;
      if (!this.#openEnd || output.length <= bytesMax || start > bytesMax) return output;
      const page = bufferPage(this.#openEnd.type, this.#openEnd.form, encoding);
      return output.slice(0, start) + page.cut(output.slice(start), bytesMax - start);
    } catch (error) {
      throw locatedError(error, this.#fieldName, "R", this.#output.length);
    } finally {
      this.#output = "";
      this.#access = undefined;
    }
  }

  #readStep(step: Step, record: RecordValues, encoding: DataEncoding): void {
    if (step.kind === "cells") this.#readCells(step, record, encoding);
    else if (step.kind === "derived") this.#readDerived(step, record, encoding);
    else if (step.kind === "blanks") this.#output += encoding.codePage.blank.repeat(step.count);
    else if (step.kind === "text") {
      this.#fieldName = "";
      this.#output += encoding.codePage.encode(step.text);
    } else {
      this.#fieldName = step.name;
      this.#output += countToBuffer(step.type, step.form, occurrencesOf(record, step.group).length, encoding);
    }
  }

  #readCells(
    { group, occurrences: range, cells }: CellsStep,
    record: RecordValues,
    encoding: DataEncoding,
  ): void {
    if (!group || !range) {
      for (const cell of cells) this.#readCell(cell, record, encoding);
      return;
    }
    const occurrences = occurrencesOf(record, group);
    const last = lastIndex(range, occurrences.length, this.#edition);
    for (let index = firstIndex(range, occurrences.length); index <= last; index++) {
      for (const cell of cells) this.#readCell(cell, occurrences[index - 1], encoding);
    }
  }

  #readCell(cell: Cell, holder: RecordValues | undefined, encoding: DataEncoding): void {
    const { field, values: range } = cell;
    this.#fieldName = cell.name;
    if (!field.multiple) {
      this.#emit(this.#convert(cell, singleValue(holder, field), encoding));
      return;
    }
    const values = multipleValues(holder, field);
    if (!range) {
      this.#emit(countToBuffer(cell.type, cell.form, values.length, encoding));
      return;
    }
    this.#emit("");
    const last = lastIndex(range, values.length, this.#edition);
    for (let index = firstIndex(range, values.length); index <= last; index++) {
      this.#emit(this.#convert(cell, values[index - 1] ?? absentValue(field), encoding));
    }
  }

  #convert(cell: Cell, value: FieldValue, encoding: DataEncoding): ByteString {
    const { aspect, field, type, form } = cell;
    if (field.chunked && value && isReference(value)) return this.#convertChunked(cell, value, encoding);
    if (aspect === "value") {
      const indicated = field.nullable && this.#indicated.has(field);
      if (value === null && !indicated) {
        throw new ResponseError(Response.conversionError, `the value is null; read it with ${field.name}S`, {
          subcode: conversionSubcode.null,
        });
      }
      if (isSegment(form)) return readSegment(field, form, value ?? "", encoding, needed(this.#access));
      // A null is no date, not even where zero would be one.
      if (value === null && form.dateTime) return integerToBuffer(field, form, 0, encoding);
      return valueToBuffer(field, form, value ?? "", encoding, indicated);
    }
    if (aspect === "daylight") {
      const seconds = value === null ? 0 : daylightOf(field, loadInteger(field, value), encoding.timeZone);
      return integerToBuffer(type, form, seconds, encoding);
    }
    if (aspect === "null" && value === null) return integerToBuffer(type, form, -1, encoding);
    const valueForm = this.#valueForms.get(field) ?? bufferForm(field, { length: 0 });
    if (aspect === "length") {
      const bare = { format: valueForm.format, length: 0, prefixBytes: 0 };
      return integerToBuffer(type, form, valueToBuffer(field, bare, value ?? "", encoding).length, encoding);
    }
    const mayBeCut = isTextFormat(field.format) && valueForm.length > 0;
    const fullLength = mayBeCut ? textToBuffer(field, valueForm, value ?? "", encoding).length : 0;
    return integerToBuffer(type, form, fullLength > valueForm.length ? fullLength : 0, encoding);
  }

  /** Fetches no more of the value than the element can show. */
  #convertChunked(cell: Cell, value: ByteString, encoding: DataEncoding): ByteString {
    const { aspect, field, type, form } = cell;
    const access = needed(this.#access);
    if (isSegment(form)) return readSegment(field, form, value, encoding, access);
    const valueForm =
      aspect === "value" ? form : (this.#valueForms.get(field) ?? bufferForm(field, { length: 0 }));
    const length = storedLength(value);
    const head = (bytes: number): ByteString => headOf(field, valueForm, value, bytes, encoding, access);
    if (aspect === "null") {
      const isCut =
        valueForm.length > 0 &&
        textToBuffer(field, valueForm, head(valueForm.length), encoding).length > valueForm.length;
      return integerToBuffer(type, form, isCut ? Math.min(length, indicatorMax) : 0, encoding);
    }
    if (aspect === "length" && convertsByteForByte(field, valueForm, encoding))
      return integerToBuffer(type, form, length, encoding);
    if (aspect === "value" && form.length > 0) return this.#convert(cell, head(form.length), encoding);
    if (cell === this.#openEnd) {
      const room = Math.max(this.#bytesMax - this.#output.length, 0);
      return bufferPage(field, form, encoding).cut(this.#convert(cell, head(room), encoding), room);
    }
    if (length > recordBufferBytesMax) throw tooLongToRead(value);
    return this.#convert(cell, access.slice(value, 0, length), encoding);
  }

  #readDerived(step: DerivedStep, record: RecordValues, encoding: DataEncoding): void {
    const { source, form, occurrences: range = firstOnly, values = firstOnly } = step;
    this.#fieldName = step.name;
    const occurrences = source.periodicGroup ? occurrencesOf(record, source.periodicGroup) : [];
    const last = lastIndex(range, occurrences.length, this.#edition);
    for (let index = firstIndex(range, occurrences.length); index <= last; index++) {
      const occurrence = occurrences[index - 1];
      const count = repeatedValues(source, record, occurrence).length;
      const lastValue = lastIndex(values, count, this.#edition);
      this.#emit("");
      for (let valueIndex = firstIndex(values, count); valueIndex <= lastValue; valueIndex++) {
        const value = source.derive(parentValues(source, record, occurrence, valueIndex - 1));
        this.#emit(source.toBuffer(value, form, encoding));
      }
    }
  }

  /** Also called with nothing for each list visited, as `1-N` over empty lists is work without output. */
  #emit(bytes: ByteString): void {
    this.#lastValueOffset = this.#output.length;
    this.#output += bytes;
    if (this.#output.length > recordBufferBytesMax || ++this.#visits > 2 * recordBufferBytesMax) {
      throw new ResponseError(
        Response.recordBufferTooShort,
        `a record buffer holds at most ${recordBufferBytesMax} bytes of one record`,
      );
    }
  }
}
