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
export const escapeByte = 0xc0;
export const runMax = 63;
export const shortLengthMax = 0x7f;
export const longLengthFlag = 0x8000;
/** Up to this length, a loop beats a call into the runtime. */
const loopedBytesMax = 48;

export function joinsRun(field: SlotField): boolean {
  return field.kind === "field" && (field.suppressed || (field.nullable && !field.multiple));
}

/** Writes one image at a time. What passes the end of its buffer is only counted, and then refused. */
class ImageWriter {
  readonly #bytes = Buffer.allocUnsafeSlow(imageBytesMax);
  #at = 0;

  record(fields: readonly SlotField[], version: number, record: RecordValues): ByteString {
    this.#bytes[0] = imageFormat;
    this.#at = 1;
    this.#twoBytes(version);
    let count = fields.length;
    while (count > 0 && isEmptySlot(record[count - 1], fields[count - 1] as SlotField)) count--;
    this.#slots(fields, record, count);
    if (count > 0) this.#checkSize(fields[count - 1] as SlotField);
    return this.#bytes.toString("latin1", 0, this.#at);
  }

  #slots(fields: readonly SlotField[], holder: RecordValues, count: number): void {
    let run = 0;
    for (const field of fields) {
      if (field.slot >= count) break;
      if (joinsRun(field) && isEmptySlot(holder[field.slot], field)) {
        run++;
        continue;
      }
      this.#run(run);
      run = 0;
      if (field.kind === "periodic") {
        const occurrences = occurrencesOf(holder, field);
        this.#count(occurrences.length);
        for (const occurrence of occurrences)
          this.#slots(field.storedSlots, occurrence, field.storedSlots.length);
      } else if (field.multiple) {
        const values = multipleValues(holder, field);
        this.#count(values.length);
        for (const value of values) this.#value(field, value);
      } else {
        this.#value(field, singleValue(holder, field));
      }
      this.#checkSize(field);
    }
    this.#run(run);
  }

  #value(field: ElementaryField, value: FieldValue): void {
    if (value === null) {
      this.#run(1);
    } else if (field.fixed) {
      this.#text(padValue(field, value, field.length));
    } else if (field.chunked && isReference(value)) {
      this.#byte(escapeByte);
      this.#text(value.slice(1));
    } else {
      if (value.length > longValueBytesMax)
        throw new Error(`The value of field ${field.name} has not been moved to chunks`);
      const bytes = value === "" && !field.keepsBlanks ? padValue(field, value, 1) : value;
      if (bytes.length < shortLengthMax) this.#byte(bytes.length + 1);
      else this.#twoBytes(longLengthFlag + bytes.length + 2);
      this.#text(bytes);
    }
  }

  #count(count: number): void {
    this.#byte(Math.min(count, escapeByte));
    if (count < escapeByte) return;
    this.#byte(2);
    this.#twoBytes(count);
  }

  #run(emptyFields: number): void {
    for (let rest = emptyFields; rest > 0; rest -= runMax) this.#byte(escapeByte + Math.min(rest, runMax));
  }

  #text(text: ByteString): void {
    const bytes = this.#bytes;
    const at = this.#at;
    this.#at += text.length;
    if (this.#at > bytes.length) return;
    if (text.length > loopedBytesMax) bytes.write(text, at, "latin1");
    else for (let index = 0; index < text.length; index++) bytes[at + index] = text.charCodeAt(index);
  }

  #twoBytes(value: number): void {
    this.#byte(value >> 8);
    this.#byte(value & 0xff);
  }

  #byte(value: number): void {
    this.#bytes[this.#at++] = value;
  }

  #checkSize({ name: field }: SlotField): void {
    if (this.#at <= imageBytesMax) return;
    const message = `The compressed record is longer than ${imageBytesMax} bytes`;
    throw new ResponseError(Response.recordTooLong, message, { field });
  }
}

const writer = new ImageWriter();

export function compressRecord(
  fields: readonly SlotField[],
  version: number,
  record: RecordValues,
): ByteString {
  return writer.record(fields, version, record);
}

/** Its message is for the caller, whichever service meets the image. */
export class NewerImageError extends Error {
  override readonly name = "NewerImageError";

  constructor(format: number) {
    super(
      `a record image has format ${format}, written by a newer Inverta; this one reads format ${imageFormat}`,
    );
  }
}

/** The version of the FDT that wrote the image, and that must read it. */
export function imageFdtVersion(image: ByteString): number {
  if (image.length < imageHeaderBytes) throw new Error("The record image is damaged: it has no header");
  const format = image.charCodeAt(0);
  if (format > imageFormat) throw new NewerImageError(format);
  if (format !== imageFormat) throw new Error(`The record image is damaged: it has format ${format}`);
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
    // An array that grows from empty takes room for 17 items at once.
    const slots = new Array<Slot>(fields.length);
    let run = 0;
    for (let index = 0; index < fields.length; index++) {
      const field = fields[index] as SlotField;
      if (run === 0 && joinsRun(field) && this.#image.charCodeAt(this.#offset) > escapeByte) {
        run = this.#byte() - escapeByte;
      }
      if (run > 0) {
        run--;
        slots[index] = emptySlot(field);
      } else {
        slots[index] =
          mayEndEarly && this.#offset === this.#image.length ? emptySlot(field) : this.#slot(field);
      }
    }
    if (run > 0) this.#fail("a run of empty fields passes the last field");
    return slots;
  }

  #slot(field: SlotField): Slot {
    if (field.kind === "field" && !field.multiple) return this.#value(field);
    const items = new Array<FieldValue | RecordValues>(this.#count());
    for (let index = 0; index < items.length; index++)
      items[index] = field.kind === "periodic" ? this.#slots(field.storedSlots, false) : this.#value(field);
    return items as Slot;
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
