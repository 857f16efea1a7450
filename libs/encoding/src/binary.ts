// Binary integers, high-order byte first. Encoders give the shortest form, which for zero is no bytes.
import { type ByteString, stripLeading } from "./byte-string.ts";
import { type Integer, narrowInteger } from "./integer.ts";

/** Six bytes hold at most 15 digits. */
const exactBytesMax = 6;

/** `value` must not be negative. */
export function encodeUnsigned(value: Integer): ByteString {
  let bytes = "";
  if (typeof value === "number") {
    for (let rest = value; rest > 0; rest = Math.floor(rest / 256))
      bytes = String.fromCharCode(rest % 256) + bytes;
  } else {
    for (let rest = value; rest > 0n; rest >>= 8n) bytes = String.fromCharCode(Number(rest & 0xffn)) + bytes;
  }
  return bytes;
}

export function decodeUnsigned(padded: ByteString): Integer {
  const bytes = padded.length > exactBytesMax ? stripLeading(padded, "\0") : padded;
  if (bytes.length <= exactBytesMax) {
    let value = 0;
    for (let index = 0; index < bytes.length; index++) value = value * 256 + bytes.charCodeAt(index);
    return value;
  }
  let value = 0n;
  for (let index = 0; index < bytes.length; index++) value = (value << 8n) | BigInt(bytes.charCodeAt(index));
  return narrowInteger(value);
}

export function complementBytes(bytes: ByteString): ByteString {
  let complement = "";
  for (let index = 0; index < bytes.length; index++)
    complement += String.fromCharCode(bytes.charCodeAt(index) ^ 0xff);
  return complement;
}

export function isNegativeSigned(bytes: ByteString): boolean {
  return bytes.charCodeAt(0) >= 0x80;
}

/** Two's complement. */
export function encodeSigned(value: Integer): ByteString {
  if (value >= 0) {
    const bytes = encodeUnsigned(value);
    return isNegativeSigned(bytes) ? `\0${bytes}` : bytes;
  }
  const bytes = complementBytes(encodeUnsigned(typeof value === "number" ? -value - 1 : -value - 1n));
  return isNegativeSigned(bytes) ? bytes : `\xff${bytes}`;
}

export function decodeSigned(bytes: ByteString): Integer {
  if (!isNegativeSigned(bytes)) return decodeUnsigned(bytes);
  const complement = decodeUnsigned(complementBytes(bytes));
  if (typeof complement === "number" && bytes.length <= exactBytesMax) return -complement - 1;
  return narrowInteger(-BigInt(complement) - 1n);
}

/** Extends a two's complement number to `length` bytes. */
export function padSigned(bytes: ByteString, length: number): ByteString {
  return bytes.padStart(length, isNegativeSigned(bytes) ? "\xff" : "\0");
}
