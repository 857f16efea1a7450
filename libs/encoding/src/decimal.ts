import type { ByteString } from "./byte-string.ts";
import { digitsOf, exactDigitsMax, type Integer, integerFromDigits } from "./integer.ts";

/** The nibble that marks a positive packed number: C on open systems, F on mainframes. */
export type PlusSign = 0xc | 0xf;

const minusSign = 0xd;

function isMinus(sign: number): boolean {
  return sign === 0xb || sign === minusSign;
}

export function isNegativePacked(bytes: ByteString): boolean {
  return isMinus(bytes.charCodeAt(bytes.length - 1) & 0xf);
}

/** The shortest packed form; pad it on the left with zero bytes. */
export function encodePacked(value: Integer, plusSign: PlusSign): ByteString {
  const magnitude = digitsOf(value);
  const digits = magnitude.length % 2 === 0 ? `0${magnitude}` : magnitude;
  const last = digits.length - 1;
  let bytes = "";
  for (let index = 0; index < last; index += 2) {
    bytes += String.fromCharCode(
      ((digits.charCodeAt(index) & 0xf) << 4) | (digits.charCodeAt(index + 1) & 0xf),
    );
  }
  return (
    bytes + String.fromCharCode(((digits.charCodeAt(last) & 0xf) << 4) | (value < 0 ? minusSign : plusSign))
  );
}

/** Undefined for a bad digit or sign. No bytes mean zero. */
export function decodePacked(bytes: ByteString): Integer | undefined {
  if (bytes === "") return 0;
  const sign = bytes.charCodeAt(bytes.length - 1) & 0xf;
  if (sign < 0xa) return undefined;
  const digitCount = bytes.length * 2 - 1;
  const small = digitCount <= exactDigitsMax;
  let magnitude = 0;
  let digits = "";
  for (let index = 0; index < digitCount; index++) {
    const byte = bytes.charCodeAt(index >> 1);
    const digit = index & 1 ? byte & 0xf : byte >> 4;
    if (digit > 9) return undefined;
    if (small) magnitude = magnitude * 10 + digit;
    else digits += digit;
  }
  if (!small) return integerFromDigits(digits, isMinus(sign));
  return isMinus(sign) ? 0 - magnitude : magnitude;
}

/** At least `length` zoned digits; more if the value needs them. */
export function encodeZoned(value: Integer, length: number, ebcdic: boolean): ByteString {
  const digits = digitsOf(value).padStart(length, "0");
  if (!ebcdic && value >= 0) return digits;
  const zone = ebcdic ? 0xf0 : 0x30;
  const minusZone = ebcdic ? 0xd0 : 0x70;
  let bytes = "";
  for (let index = 0; index < digits.length; index++) {
    const signed = value < 0 && index === digits.length - 1;
    bytes += String.fromCharCode((signed ? minusZone : zone) | (digits.charCodeAt(index) & 0xf));
  }
  return bytes;
}

/** Undefined for a bad digit, zone or sign. No bytes mean zero. */
export function decodeZoned(bytes: ByteString, ebcdic: boolean): Integer | undefined {
  if (bytes === "") return 0;
  const last = bytes.length - 1;
  const sign = bytes.charCodeAt(last) >> 4;
  if (ebcdic ? sign < 0xa : sign !== 3 && sign !== 7) return undefined;
  const negative = ebcdic ? isMinus(sign) : sign === 7;
  const small = bytes.length <= exactDigitsMax;
  let magnitude = 0;
  let digits = "";
  for (let index = 0; index <= last; index++) {
    const byte = bytes.charCodeAt(index);
    const digit = byte & 0xf;
    if (digit > 9 || (index < last && byte >> 4 !== (ebcdic ? 0xf : 3))) return undefined;
    if (small) magnitude = magnitude * 10 + digit;
    else digits += digit;
  }
  if (!small) return integerFromDigits(digits, negative);
  return negative ? 0 - magnitude : magnitude;
}
