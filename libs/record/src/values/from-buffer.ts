// A caller's value as it is stored. Callers pass what is thrown through `locatedError`.
import { Response, ResponseError } from "@inverta/call";
import {
  type ByteString,
  type DataEncoding,
  decodeIbmFloat,
  decodeIeeeFloat,
  decodePacked,
  decodeSigned,
  decodeUnsigned,
  decodeZoned,
  type Integer,
  transcode,
  utf8,
} from "@inverta/encoding";
import type { ValueType } from "../fields.ts";
import { type BufferForm, conversionSubcode } from "./buffer-form.ts";
import { dateTimeFromCaller, isUnknown } from "./date-time.ts";
import { storedPage, storeFloat, storeInteger, storeText } from "./stored-value.ts";
import { bufferPage, inCallerOrder } from "./to-buffer.ts";

/** Cuts a record or value buffer into values. */
export class BufferReader {
  offset = 0;
  readonly #bytes: ByteString;
  readonly #encoding: DataEncoding;
  readonly #shortResponse: number;

  constructor(bytes: ByteString, encoding: DataEncoding, shortResponse: number) {
    this.#bytes = bytes;
    this.#encoding = encoding;
    this.#shortResponse = shortResponse;
  }

  take(length: number): ByteString {
    const end = this.offset + length;
    if (end > this.#bytes.length) {
      throw new ResponseError(
        this.#shortResponse,
        `the buffer has ${this.#bytes.length} bytes, and needs ${end} or more`,
      );
    }
    const bytes = this.#bytes.slice(this.offset, end);
    this.offset = end;
    return bytes;
  }

  value({ length, prefixBytes }: BufferForm): ByteString {
    if (length > 0) return this.take(length);
    const inclusiveLength = Number(decodeUnsigned(inCallerOrder(this.take(prefixBytes), this.#encoding)));
    if (inclusiveLength < prefixBytes) {
      throw new ResponseError(Response.invalidValue, "the length before a variable value must count itself");
    }
    return this.take(inclusiveLength - prefixBytes);
  }
}

export function invalidDecimal(type: ValueType, format: string): ResponseError {
  const response = type.storage.edition === "open" ? Response.conversionError : Response.invalidValue;
  return new ResponseError(response, `the value has a digit or sign that is invalid in format ${format}`);
}

export function integerFromBuffer(
  type: ValueType,
  form: BufferForm,
  bytes: ByteString,
  encoding: DataEncoding,
): Integer {
  if (form.format === "F") return decodeSigned(inCallerOrder(bytes, encoding));
  if (form.format === "B")
    return decodeUnsigned(type.highOrderFirst ? bytes : inCallerOrder(bytes, encoding));
  const integer = form.format === "P" ? decodePacked(bytes) : decodeZoned(bytes, encoding.codePage.ebcdic);
  if (integer === undefined) throw invalidDecimal(type, form.format);
  return integer;
}

/** Text in the stored code page, neither trimmed nor checked. */
export function textFromBuffer(
  type: ValueType,
  form: BufferForm,
  bytes: ByteString,
  encoding: DataEncoding,
): ByteString {
  const page = bufferPage(type, form, encoding);
  if (bytes.length % page.blank.length !== 0) {
    throw new ResponseError(Response.conversionError, "UTF-16 text has an odd length", {
      subcode: conversionSubcode.oddWideLength,
    });
  }
  return transcode(bytes, page, storedPage(type));
}

export function valueFromBuffer(
  type: ValueType,
  form: BufferForm,
  bytes: ByteString,
  encoding: DataEncoding,
): ByteString {
  if (type.format === "A" || type.format === "W") {
    const text = textFromBuffer(type, form, bytes, encoding);
    // Malformed UTF-8 is refused here, or the record could never be unloaded or published.
    if (type.format === "W") utf8.decode(text);
    return storeText(type, text);
  }
  if (type.format === "G") {
    const decode = encoding.float === "ibm" ? decodeIbmFloat : decodeIeeeFloat;
    return storeFloat(type, decode(inCallerOrder(bytes, encoding)));
  }
  const integer = integerFromBuffer(type, form, bytes, encoding);
  return storeInteger(
    type,
    form.dateTime ? dateTimeFromCaller(form.dateTime, integer, encoding.timeZone) : integer,
  );
}

/** A zero under a named mask that has no such date, which makes an NC field null. */
export function isUnknownDate(
  type: ValueType,
  form: BufferForm,
  bytes: ByteString,
  encoding: DataEncoding,
): boolean {
  const { dateTime } = form;
  if (!dateTime || dateTime.implied) return false;
  return isUnknown(dateTime.given, integerFromBuffer(type, form, bytes, encoding));
}
