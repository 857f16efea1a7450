// A record's stored form: a format byte, the FDT version, then the fields compressed as Adabas does.
import { Response, ResponseError } from "@inverta/call";
import type { ByteString } from "@inverta/encoding";
import type { ElementaryField, SlotField } from "./fields.ts";
import { isReference, referenceBytes, referenceMark } from "./large-objects/reference.ts";
import { imageBytesMax, longValueBytesMax } from "./limits.ts";
import {
  absentValue,
  emptySlot,
  type FieldValue,
  isEmptySlot,
  multipleValues,
  occurrencesOf,
  type RecordValues,
  type Slot,
  singleValue,
} from "./record-values.ts";
import { padValue, unpadValue } from "./values/stored-value.ts";

const imageFormat = 1;
export const imageHeaderBytes = 3;

/** Before a count, says that a long count follows. In place of a value, that a reference to chunks follows. */
const escapeByte = 0xc0;
const runMax = 63;
const shortLengthMax = 0x7f;
const longLengthFlag = 0x8000;

function twoBytes(value: number): ByteString {
  return String.fromCharCode(value >> 8, value & 0xff);
}

function compressCount(count: number): ByteString {
  return count < escapeByte
    ? String.fromCharCode(count)
    : String.fromCharCode(escapeByte, 2) + twoBytes(count);
}

function compressRun(emptyFields: number): ByteString {
  const rest = emptyFields % runMax;
  const fullRuns = String.fromCharCode(escapeByte + runMax).repeat(Math.floor(emptyFields / runMax));
  return rest === 0 ? fullRuns : fullRuns + String.fromCharCode(escapeByte + rest);
}

function compressValue(field: ElementaryField, value: FieldValue): ByteString {
  if (value === null) return compressRun(1);
  if (field.fixed) return padValue(field, value, field.length);
  if (field.chunked && isReference(value)) return String.fromCharCode(escapeByte) + value.slice(1);
  if (value.length > longValueBytesMax)
    throw new Error(`The value of field ${field.name} has not been moved to chunks`);
  const bytes = value === "" && !field.keepsBlanks ? padValue(field, value, 1) : value;
  if (bytes.length < shortLengthMax) return String.fromCharCode(bytes.length + 1) + bytes;
  return twoBytes(longLengthFlag + bytes.length + 2) + bytes;
}

function joinsRun(field: SlotField): boolean {
  return field.kind === "field" && (field.suppressed || (field.nullable && !field.multiple));
}

function checkSize(bytes: ByteString, field: SlotField): void {
  if (bytes.length + imageHeaderBytes > imageBytesMax) {
    throw new ResponseError(
      Response.recordTooLong,
      `The compressed record is longer than ${imageBytesMax} bytes`,
      {
        field: field.name,
      },
    );
  }
}

/** Appends the first `count` slots to `start`. */
function compressSlots(
  start: ByteString,
  fields: readonly SlotField[],
  holder: RecordValues,
  count: number,
): ByteString {
  let bytes = start;
  let run = 0;
  for (const field of fields) {
    if (field.slot >= count) break;
    if (joinsRun(field) && isEmptySlot(holder[field.slot], field)) {
      run++;
      continue;
    }
    if (run > 0) bytes += compressRun(run);
    run = 0;
    if (field.kind === "periodic") {
      const occurrences = occurrencesOf(holder, field);
      bytes += compressCount(occurrences.length);
      for (const occurrence of occurrences)
        bytes = compressSlots(bytes, field.storedSlots, occurrence, field.storedSlots.length);
    } else if (field.multiple) {
      const values = multipleValues(holder, field);
      bytes += compressCount(values.length);
      for (const value of values) bytes += compressValue(field, value);
    } else {
      bytes += compressValue(field, singleValue(holder, field));
    }
    checkSize(bytes, field);
  }
  if (run > 0) bytes += compressRun(run);
  return bytes;
}

export function compressRecord(
  fields: readonly SlotField[],
  version: number,
  record: RecordValues,
): ByteString {
  const count = fields.findLastIndex((field) => !isEmptySlot(record[field.slot], field)) + 1;
  const bytes = compressSlots("", fields, record, count);
  const last = fields[count - 1];
  if (last) checkSize(bytes, last);
  return String.fromCharCode(imageFormat) + twoBytes(version) + bytes;
}

/** The version of the FDT that wrote the image, and that must read it. */
export function imageFdtVersion(image: ByteString): number {
  if (image.length < imageHeaderBytes) throw new Error("The record image is damaged: it has no header");
  const format = image.charCodeAt(0);
  if (format !== imageFormat) {
    throw new Error(
      `The record image has format ${format}, and this release reads only format ${imageFormat}`,
    );
  }
  return (image.charCodeAt(1) << 8) | image.charCodeAt(2);
}

class ImageReader {
  readonly #image: ByteString;
  #offset = imageHeaderBytes;

  constructor(image: ByteString) {
    this.#image = image;
  }

  record(fields: readonly SlotField[]): RecordValues {
    const record = this.#slots(fields, true);
    if (this.#offset < this.#image.length) this.#fail("bytes follow the last field");
    return record;
  }

  #slots(fields: readonly SlotField[], mayEndEarly: boolean): RecordValues {
    const slots: Slot[] = [];
    let run = 0;
    for (const field of fields) {
      if (run === 0 && joinsRun(field) && this.#image.charCodeAt(this.#offset) > escapeByte) {
        run = this.#byte() - escapeByte;
      }
      if (run > 0) {
        run--;
        slots.push(emptySlot(field));
      } else {
        slots.push(mayEndEarly && this.#offset === this.#image.length ? emptySlot(field) : this.#slot(field));
      }
    }
    if (run > 0) this.#fail("a run of empty fields passes the last field");
    return slots;
  }

  #slot(field: SlotField): Slot {
    if (field.kind === "periodic") {
      const occurrences: RecordValues[] = [];
      for (let count = this.#count(); count > 0; count--)
        occurrences.push(this.#slots(field.storedSlots, false));
      return occurrences;
    }
    if (!field.multiple) return this.#value(field);
    const values: FieldValue[] = [];
    for (let count = this.#count(); count > 0; count--) values.push(this.#value(field));
    return values;
  }

  #count(): number {
    const first = this.#byte();
    if (first < escapeByte) return first;
    if (first > escapeByte || this.#byte() !== 2) this.#fail("a count is invalid");
    return (this.#byte() << 8) | this.#byte();
  }

  #value(field: ElementaryField): FieldValue {
    if (field.fixed) return unpadValue(field, this.#bytes(field.length));
    const first = this.#byte();
    if (first === escapeByte + 1) return absentValue(field);
    if (first === escapeByte && field.chunked) return referenceMark + this.#bytes(referenceBytes);
    if (first === 0 || first >= escapeByte) this.#fail(`field ${field.name} has no valid length`);
    const length = first <= shortLengthMax ? first - 1 : ((first << 8) | this.#byte()) - longLengthFlag - 2;
    const bytes = this.#bytes(length);
    // Only the empty value is padded, to one byte.
    return length === 1 ? unpadValue(field, bytes) : bytes;
  }

  #byte(): number {
    if (this.#offset >= this.#image.length) this.#fail("it ends inside a field");
    return this.#image.charCodeAt(this.#offset++);
  }

  #bytes(length: number): ByteString {
    if (length < 0 || this.#offset + length > this.#image.length) this.#fail("it ends inside a value");
    this.#offset += length;
    return this.#image.slice(this.#offset - length, this.#offset);
  }

  #fail(reason: string): never {
    throw new Error(`The record image is damaged at byte ${this.#offset}: ${reason}`);
  }
}

/** A damaged image is a broken invariant, not a caller's fault, so it throws a plain Error. */
export function decompressRecord(
  fields: readonly SlotField[],
  version: number,
  image: ByteString,
): RecordValues {
  const imageVersion = imageFdtVersion(image);
  if (imageVersion !== version) {
    throw new Error(`The record image was written with FDT version ${imageVersion}, not ${version}`);
  }
  return new ImageReader(image).record(fields);
}
