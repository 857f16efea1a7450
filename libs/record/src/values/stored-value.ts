// Between canonical stored values and JavaScript's text and numbers. Faults are InputErrors.
import {
  type ByteString,
  type CodePage,
  decodeIeeeFloat,
  decodePacked,
  decodeSigned,
  decodeUnsigned,
  encodeIeeeFloat,
  encodePacked,
  encodeSigned,
  encodeUnsigned,
  InputError,
  type Integer,
  padSigned,
  stripLeading,
  stripTrailing,
  utf8,
} from "@inverta/encoding";
import type { ValueType } from "../fields.ts";

export function storedPage(type: ValueType): CodePage {
  return type.format === "W" ? utf8 : type.storage.codePage;
}

export function trimText(type: ValueType, bytes: ByteString): ByteString {
  return type.keepsBlanks ? bytes : stripTrailing(bytes, storedPage(type).blank);
}

/** `bytes` are already in the stored code page. */
export function storeText(type: ValueType, bytes: ByteString): ByteString {
  const value = trimText(type, bytes);
  if (value.length > type.lengthMax) {
    throw new InputError(`the text has ${value.length} bytes, and the field holds at most ${type.lengthMax}`);
  }
  return value;
}

function encodeInteger(type: ValueType, integer: Integer): ByteString {
  if (type.format === "F") return encodeSigned(integer);
  if (type.format !== "B") return encodePacked(integer, type.storage.plusSign);
  if (integer < 0) throw new InputError("format B cannot hold a negative number");
  return encodeUnsigned(integer);
}

/** For formats B, F, P and U. */
export function storeInteger(type: ValueType, integer: Integer): ByteString {
  if (integer === 0) return "";
  const value = encodeInteger(type, integer);
  // An unpacked field is never FI, so its limit is always an odd number of digits, which packs evenly.
  const length = type.format === "U" ? value.length * 2 - 1 : value.length;
  if (length > type.lengthMax) {
    throw new InputError(`the number does not fit ${type.lengthMax} bytes of format ${type.format}`);
  }
  return value;
}

export function loadInteger(type: ValueType, value: ByteString): Integer {
  if (type.format === "B") return decodeUnsigned(value);
  if (type.format === "F") return decodeSigned(value);
  const integer = decodePacked(value);
  if (integer === undefined) throw new InputError("the stored value is not a packed number");
  return integer;
}

export function storeFloat(type: ValueType, float: number): ByteString {
  const bytes = encodeIeeeFloat(float, type.length);
  if (bytes === undefined) throw new InputError(`the number does not fit a float of ${type.length} bytes`);
  const value = stripTrailing(bytes, "\0");
  const minusZero = value === "\x80";
  return minusZero ? "" : value;
}

export function loadFloat(type: ValueType, value: ByteString): number {
  return decodeIeeeFloat(value.padEnd(type.length, "\0"));
}

/** The value at `length` bytes or more, as FI stores it. A U value stays packed. */
export function padValue(type: ValueType, value: ByteString, length: number): ByteString {
  switch (type.format) {
    case "A":
    case "W":
      return value.padEnd(length, storedPage(type).blank);
    case "G":
      return value.padEnd(length, "\0");
    case "F":
      return padSigned(value, length);
    case "B":
      return value.padStart(length, "\0");
    default:
      return (value || String.fromCharCode(type.storage.plusSign)).padStart(length, "\0");
  }
}

/** The inverse of `padValue`. */
export function unpadValue(type: ValueType, bytes: ByteString): ByteString {
  switch (type.format) {
    case "A":
    case "W":
      return trimText(type, bytes);
    case "G":
      return stripTrailing(bytes, "\0");
    case "F":
      return encodeSigned(decodeSigned(bytes));
    case "B":
      return stripLeading(bytes, "\0");
    default: {
      const value = stripLeading(bytes, "\0");
      const signOnly = value.length === 1 && value.charCodeAt(0) < 0x10;
      return signOnly ? "" : value;
    }
  }
}
