// A superdescriptor's value is its parts' bytes as the file has them, and it compares as bytes.
import { Response, ResponseError } from "@inverta/call";
import {
  type ByteString,
  type DataEncoding,
  decodeZoned,
  encodeZoned,
  InputError,
  stripLeading,
  stripTrailing,
  transcode,
  utf8,
} from "@inverta/encoding";
import { type Format, formatBytesMax, isTextFormat, type PartsDefinition } from "@inverta/fdt";
import { type ElementaryField, plainType, type Storage, type ValueType } from "../fields.ts";
import type { FieldValue } from "../record-values.ts";
import { type BufferForm, conversionSubcode } from "../values/buffer-form.ts";
import { integerFromBuffer, invalidDecimal } from "../values/from-buffer.ts";
import { padValue, storedPage, unpadValue } from "../values/stored-value.ts";
import { inCallerOrder, integerToBuffer, valueToBuffer, withPrefix } from "../values/to-buffer.ts";
import { keyKindOf, keyOf, valueOfKey } from "./key.ts";
import { convertBound, type Source, searchValue } from "./source.ts";
import { type Part, partBytes, partLength } from "./subdescriptor.ts";

function defaultFormat(parts: readonly Part[], length: number, storage: Storage): Format {
  const formats = parts.map(({ parent }) => parent.format);
  const allUnpacked = formats.every((format) => format === "U") && length <= formatBytesMax.U;
  return formats.findLast(isTextFormat) ?? (allUnpacked && storage.edition === "open" ? "U" : "B");
}

function keyTypeOf(type: ValueType): ValueType {
  // Zoned digits order as the bytes of a binary number do.
  if (type.format === "U") return { ...type, format: "B" };
  // The blanks that pad the last part count as bytes, also where wide fields compare without them.
  return type.format === "W" ? { ...type, format: "A", storage: { ...type.storage, codePage: utf8 } } : type;
}

const asciiZones = "\x30\x70";
const ebcdicZones = "\xf0\xd0";

/** Changes the zones of digits and leaves other bytes, such as the 00 and FF of a range, alone. */
function rezone(bytes: ByteString, toEbcdic: boolean): ByteString {
  const [from, to] = toEbcdic ? [asciiZones, ebcdicZones] : [ebcdicZones, asciiZones];
  let rezoned = "";
  for (let index = 0; index < bytes.length; index++) {
    const byte = bytes.charCodeAt(index);
    const zone = from.indexOf(String.fromCharCode(byte & 0xf0));
    const digit = byte & 0xf;
    rezoned += String.fromCharCode(zone < 0 || digit > 9 ? byte : to.charCodeAt(zone) | digit);
  }
  return rezoned;
}

type Way = "to-caller" | "to-file" | "upper-bound-to-file";

class Superdescriptor implements Source {
  readonly kind = "super";
  readonly type: ValueType;
  readonly keyKind: string;
  readonly emptyKey: ByteString;
  readonly parents: readonly ElementaryField[];
  readonly periodicGroup: Source["periodicGroup"];
  readonly multipleParent: Source["multipleParent"];
  readonly #parts: readonly Part[];
  readonly #keyType: ValueType;
  readonly #forcesSignF: boolean;

  constructor(definition: PartsDefinition, parts: readonly Part[], storage: Storage) {
    const length = parts.reduce((sum, part) => sum + partLength(part), 0);
    const format = definition.format ?? defaultFormat(parts, length, storage);
    this.type = plainType(definition.name, storage, format, length);
    this.parents = parts.map(({ parent }) => parent);
    this.periodicGroup = this.parents.find((parent) => parent.periodicGroup)?.periodicGroup;
    this.multipleParent = this.parents.find((parent) => parent.multiple);
    this.#parts = parts;
    this.#keyType = keyTypeOf(this.type);
    const zone = storage.codePage.ebcdic ? "EBCDIC" : "ASCII";
    this.keyKind = format === "U" ? `${length} ${zone} digits` : keyKindOf(this.#keyType);
    this.emptyKey = this.#keyOf(format === "U" ? this.#zeroDigits() : "");
    this.#forcesSignF = definition.options.includes("PF");
  }

  derive(parentValues: readonly FieldValue[]): ByteString {
    let value = "";
    for (const [index, part] of this.#parts.entries()) {
      value += partBytes(part, parentValues[index] ?? "");
      if (this.#forcesSignF && part.parent.format === "P" && part.from === 1) {
        const last = value.charCodeAt(value.length - 1);
        if ((last & 0xf) === 0xc) value = value.slice(0, -1) + String.fromCharCode(last | 0xf);
      }
    }
    return value;
  }

  key(parentValues: readonly FieldValue[]): ByteString | undefined {
    const absent = this.parents.some(
      (parent, index) => parentValues[index] === null || (parent.suppressed && parentValues[index] === ""),
    );
    return absent ? undefined : this.#keyOf(this.derive(parentValues));
  }

  valueOfKey(key: ByteString): ByteString {
    return padValue(this.#keyType, valueOfKey(this.#keyType, key), this.type.length);
  }

  toBuffer(value: ByteString, form: BufferForm, encoding: DataEncoding): ByteString {
    const { type } = this;
    if (type.format === "U") {
      const integer = decodeZoned(value, type.storage.codePage.ebcdic);
      if (integer === undefined) throw invalidDecimal(type, "U");
      return integerToBuffer(type, form, integer, encoding);
    }
    if (!this.#convertsByPart(form, encoding))
      return valueToBuffer(type, form, unpadValue(type, value), encoding);
    const bytes = this.#convertParts(value, encoding, "to-caller");
    if (type.format === "B") return valueToBuffer(type, form, stripLeading(bytes, "\0"), encoding);
    const blank = type.format === "W" ? utf8.blank : encoding.codePage.blank;
    const needed = stripTrailing(bytes, blank).length;
    if (form.length === 0) return withPrefix(form, bytes.slice(0, needed || 1), encoding);
    if (needed > form.length && type.storage.edition === "open") {
      throw new ResponseError(
        Response.conversionError,
        `the value has ${needed} bytes, more than ${form.length}`,
        {
          subcode: conversionSubcode.truncated,
        },
      );
    }
    return bytes.slice(0, form.length).padEnd(form.length, blank);
  }

  searchKey(bytes: ByteString, form: BufferForm, encoding: DataEncoding, upperBound: boolean): ByteString {
    const { type } = this;
    const way = upperBound ? "upper-bound-to-file" : "to-file";
    if (type.format === "U") {
      const integer = integerFromBuffer(type, form, bytes, encoding);
      const digits = encodeZoned(integer, type.length, type.storage.codePage.ebcdic);
      if (digits.length > formatBytesMax.U)
        throw new InputError(`the number has more than ${formatBytesMax.U} digits`);
      return this.#keyOf(digits);
    }
    if (!this.#convertsByPart(form, encoding))
      return this.#keyOf(searchValue(type, bytes, form, encoding, upperBound));
    if (type.format !== "B") return this.#keyOf(this.#convertParts(bytes, encoding, way));
    const value = searchValue(type, bytes, form, encoding, upperBound).padStart(type.length, "\0");
    return this.#keyOf(value.length > type.length ? value : this.#convertParts(value, encoding, way));
  }

  #zeroDigits(): ByteString {
    return encodeZoned(0, this.type.length, this.type.storage.codePage.ebcdic);
  }

  #keyOf(value: ByteString): ByteString {
    return keyOf(this.#keyType, unpadValue(this.#keyType, value));
  }

  /** In another format, or in a wide code page that changes lengths, the value converts as one. */
  #convertsByPart(form: BufferForm, encoding: DataEncoding): boolean {
    return form.format === this.type.format && (form.format !== "W" || encoding.wideCodePage === utf8);
  }

  /** A search value can end inside a part, or go on after the last. */
  #convertParts(bytes: ByteString, encoding: DataEncoding, way: Way): ByteString {
    let converted = "";
    let start = 0;
    for (const part of this.#parts) {
      const end = start + partLength(part);
      converted += this.#convertPart(part, bytes.slice(start, end), encoding, way);
      start = end;
    }
    const surplus = bytes.slice(start);
    return converted + (storedPage(this.type) === utf8 ? surplus : this.#convertText(surplus, encoding, way));
  }

  #convertPart(part: Part, bytes: ByteString, encoding: DataEncoding, way: Way): ByteString {
    const { format, unconverted, highOrderFirst, storage } = part.parent;
    if (format === "W" || format === "P" || unconverted) return bytes;
    if (format === "A") return this.#convertText(bytes, encoding, way);
    if (format === "U") {
      if (storage.codePage.ebcdic === encoding.codePage.ebcdic) return bytes;
      return rezone(bytes, way === "to-caller" ? encoding.codePage.ebcdic : storage.codePage.ebcdic);
    }
    // A binary superdescriptor is reversed as a whole instead.
    const swaps = this.type.format !== "B" && !highOrderFirst && bytes.length === partLength(part);
    return swaps ? inCallerOrder(bytes, encoding) : bytes;
  }

  #convertText(bytes: ByteString, { codePage }: DataEncoding, way: Way): ByteString {
    const filePage = this.type.storage.codePage;
    if (way === "to-caller") return transcode(bytes, filePage, codePage);
    return convertBound(bytes, way === "upper-bound-to-file", (text) => transcode(text, codePage, filePage));
  }
}

export function superdescriptorSource(
  definition: PartsDefinition,
  parts: readonly Part[],
  storage: Storage,
): Source {
  return new Superdescriptor(definition, parts, storage);
}
