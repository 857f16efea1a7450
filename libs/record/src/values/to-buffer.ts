// A stored value as a caller wants it. Callers pass what is thrown through `locatedError`.
import { Response, ResponseError } from "@inverta/call";
import {
  type ByteString,
  type CodePage,
  type DataEncoding,
  encodeIbmFloat,
  encodeIeeeFloat,
  encodePacked,
  encodeSigned,
  encodeUnsigned,
  encodeZoned,
  InputError,
  type Integer,
  narrowInteger,
  padSigned,
  reverseBytes,
  transcode,
} from "@inverta/encoding";
import type { ValueType } from "../fields.ts";
import { type BufferForm, conversionSubcode } from "./buffer-form.ts";
import { dateTimeToCaller } from "./date-time.ts";
import { editNumber } from "./edit-mask.ts";
import { loadFloat, loadInteger, padValue, storedPage } from "./stored-value.ts";

/** Between high-order first and the caller's byte order, either way. */
export function inCallerOrder(bytes: ByteString, encoding: DataEncoding): ByteString {
  return encoding.littleEndian ? reverseBytes(bytes) : bytes;
}

/** The code page of text in the caller's buffer. */
export function bufferPage(type: ValueType, form: BufferForm, encoding: DataEncoding): CodePage {
  if (type.unconverted) {
    if (form.format === type.format) return storedPage(type);
    throw new ResponseError(Response.conversionError, "an NV field does not convert between A and W", {
      subcode: conversionSubcode.unconverted,
    });
  }
  const page = form.format === "W" ? encoding.wideCodePage : encoding.codePage;
  if (form.length % page.blank.length !== 0) {
    throw new ResponseError(Response.conversionError, "UTF-16 text needs an even length", {
      subcode: conversionSubcode.oddWideLength,
    });
  }
  return page;
}

/** Text in the caller's code page, at its own length. */
export function textToBuffer(
  type: ValueType,
  form: BufferForm,
  value: ByteString,
  encoding: DataEncoding,
): ByteString {
  return transcode(value, storedPage(type), bufferPage(type, form, encoding));
}

function fitText(
  type: ValueType,
  form: BufferForm,
  value: ByteString,
  encoding: DataEncoding,
  mayCut: boolean,
): ByteString {
  const page = bufferPage(type, form, encoding);
  const bytes = transcode(value, storedPage(type), page);
  if (form.length === 0) return bytes === "" && !type.keepsBlanks ? page.blank : bytes;
  if (bytes.length <= form.length) return bytes.padEnd(form.length, page.blank);
  if (mayCut || type.storage.edition === "mainframe")
    return page.cut(bytes, form.length).padEnd(form.length, page.blank);
  throw new ResponseError(
    Response.conversionError,
    `the text has ${bytes.length} bytes, more than ${form.length}`,
    {
      subcode: conversionSubcode.truncated,
    },
  );
}

function encodeAs(type: ValueType, form: BufferForm, integer: Integer, encoding: DataEncoding): ByteString {
  const length = form.length || 1;
  switch (form.format) {
    case "P":
      return encodePacked(integer, type.storage.plusSign).padStart(length, "\0");
    case "U":
      return encodeZoned(integer, length, encoding.codePage.ebcdic);
    case "F":
      return inCallerOrder(padSigned(encodeSigned(integer), length), encoding);
    case "B": {
      if (integer < 0) throw new InputError("a negative number cannot be read as format B");
      const bytes = encodeUnsigned(integer).padStart(length, "\0");
      return type.highOrderFirst ? bytes : inCallerOrder(bytes, encoding);
    }
    default:
      return encodeZoned(integer, 1, encoding.codePage.ebcdic).padEnd(length, encoding.codePage.blank);
  }
}

function fitNumber(form: BufferForm, bytes: ByteString | undefined): ByteString {
  if (bytes !== undefined && (form.length === 0 || bytes.length <= form.length)) return bytes;
  throw new InputError(`the number does not fit ${form.length} bytes of format ${form.format}`);
}

export function withPrefix(form: BufferForm, bytes: ByteString, encoding: DataEncoding): ByteString {
  if (form.prefixBytes === 0) return bytes;
  const prefix = encodeUnsigned(bytes.length + form.prefixBytes).padStart(form.prefixBytes, "\0");
  if (prefix.length > form.prefixBytes) throw new InputError("the value is too long for its length prefix");
  return inCallerOrder(prefix, encoding) + bytes;
}

export function integerToBuffer(
  type: ValueType,
  form: BufferForm,
  integer: Integer,
  encoding: DataEncoding,
): ByteString {
  if (form.editMask) return encoding.codePage.encode(editNumber(form.editMask, form.length, integer));
  return withPrefix(form, fitNumber(form, encodeAs(type, form, integer, encoding)), encoding);
}

function wholeNumber(float: number): Integer {
  if (!Number.isInteger(float)) throw new InputError("the number has a fraction, which only format G holds");
  return narrowInteger(BigInt(float));
}

/** `mayCut` allows too-long text to be cut even in the open edition. */
export function valueToBuffer(
  type: ValueType,
  form: BufferForm,
  value: ByteString,
  encoding: DataEncoding,
  mayCut = false,
): ByteString {
  if (type.format === "A" || type.format === "W") {
    return withPrefix(form, fitText(type, form, value, encoding, mayCut), encoding);
  }
  if (form.dateTime) {
    const number = dateTimeToCaller(form.dateTime, loadInteger(type, value), encoding.timeZone);
    return integerToBuffer(type, form, number, encoding);
  }
  if (type.format === "G") {
    if (form.format !== "G")
      return integerToBuffer(type, form, wholeNumber(loadFloat(type, value)), encoding);
    const encode = encoding.float === "ibm" ? encodeIbmFloat : encodeIeeeFloat;
    return inCallerOrder(fitNumber(form, encode(loadFloat(type, value), form.length)), encoding);
  }
  if (type.format === "P" && form.format === "P" && form.length > 0) {
    return fitNumber(form, padValue(type, value, form.length));
  }
  return integerToBuffer(type, form, loadInteger(type, value), encoding);
}
