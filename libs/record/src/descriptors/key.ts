// Keys order under plain bytewise comparison as Adabas orders the values, and give the values back.
import {
  type ByteString,
  complementBytes,
  isNegativePacked,
  isNegativeSigned,
  stripTrailing,
} from "@inverta/encoding";
import type { ValueType } from "../fields.ts";
import { storedPage } from "../values/stored-value.ts";

const signBias = 0x80;

/**
 * Text compares as if padded with blanks without end. So each blank says how what follows it compares
 * with that padding: 00 lower, 02 higher, and 01 at the end, where the padding itself follows.
 */
function textKey(value: ByteString, blank: ByteString): ByteString {
  const text = stripTrailing(value, blank);
  let key = "";
  let start = 0;
  for (let runStart = text.indexOf(blank); runStart >= 0; runStart = text.indexOf(blank, start)) {
    let runEnd = runStart + 1;
    while (text.charAt(runEnd) === blank) runEnd++;
    const marked = blank + (text.charAt(runEnd) < blank ? "\x00" : "\x02");
    key += text.slice(start, runStart) + marked.repeat(runEnd - runStart);
    start = runEnd;
  }
  return `${key}${text.slice(start)}${blank}\x01`;
}

function textFromKey(key: ByteString, blank: ByteString): ByteString {
  return key.slice(0, -2).replaceAll(`${blank}\x00`, `${blank}\x02`).replaceAll(`${blank}\x02`, blank);
}

/** Open systems compare wide text as it is, so that a text sorts before all that it starts. */
function isUnpadded(type: ValueType): boolean {
  return type.format === "W" && type.storage.edition === "open";
}

function unpaddedKey(value: ByteString): ByteString {
  return `${stripTrailing(value, " ").replaceAll("\0", "\0\x02")}\0\x01`;
}

function flipFirstBit(bytes: ByteString): ByteString {
  return String.fromCharCode(bytes.charCodeAt(0) ^ 0x80) + bytes.slice(1);
}

/** Numbers start with their length, mirrored for negative ones, as a longer number is a larger one. */
export function keyOf(type: ValueType, value: ByteString): ByteString {
  switch (type.format) {
    case "A":
    case "W":
      return isUnpadded(type) ? unpaddedKey(value) : textKey(value, storedPage(type).blank);
    case "B":
      return String.fromCharCode(value.length) + value;
    case "F":
      return String.fromCharCode(signBias + (isNegativeSigned(value) ? -value.length : value.length)) + value;
    case "G": {
      const bytes = value.padEnd(type.length, "\0");
      return isNegativeSigned(bytes) ? complementBytes(bytes) : flipFirstBit(bytes);
    }
    default:
      if (isNegativePacked(value))
        return String.fromCharCode(signBias - value.length) + complementBytes(value);
      return String.fromCharCode(signBias + value.length) + value;
  }
}

/** In words, what the keys hold. Those of two types compare directly if this is the same. */
export function keyKindOf(type: ValueType): string {
  switch (type.format) {
    case "A":
    case "W":
      return isUnpadded(type) ? "wide text" : `text in code page ${storedPage(type).number}`;
    case "B":
      return "unsigned binary numbers";
    case "F":
      return "signed binary numbers";
    case "G":
      return `floats of ${type.length} bytes`;
    default:
      return `decimal numbers of the ${type.storage.edition} edition`;
  }
}

export function valueOfKey(type: ValueType, key: ByteString): ByteString {
  const negative = key.charCodeAt(0) < signBias;
  switch (type.format) {
    case "A":
    case "W":
      if (isUnpadded(type)) return key.slice(0, -2).replaceAll("\0\x02", "\0");
      return textFromKey(key, storedPage(type).blank);
    case "B":
    case "F":
      return key.slice(1);
    case "G":
      return stripTrailing(negative ? complementBytes(key) : flipFirstBit(key), "\0");
    default:
      return negative ? complementBytes(key.slice(1)) : key.slice(1);
  }
}
