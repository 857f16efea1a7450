import { type ByteString, decodeZoned, encodeZoned } from "@inverta/encoding";
import { isTextFormat } from "@inverta/fdt";
import { type ElementaryField, plainType } from "../fields.ts";
import { loadInteger, padValue, storeInteger, unpadValue } from "../values/stored-value.ts";
import { type Source, singleParentSource } from "./source.ts";

export interface Part {
  readonly parent: ElementaryField;
  readonly from: number;
  readonly to: number;
}

export function partLength({ from, to }: Part): number {
  return to - from + 1;
}

/** Positions count from the left in text and from the right in numbers. U gives zoned digits. */
export function partBytes({ parent, from, to }: Part, value: ByteString): ByteString {
  if (isTextFormat(parent.format)) return padValue(parent, value, to).slice(from - 1, to);
  let bytes: ByteString;
  if (parent.format === "U")
    bytes = encodeZoned(loadInteger(parent, value), to, parent.storage.codePage.ebcdic);
  else if (parent.format === "G") bytes = padValue(parent, value, parent.length).padStart(to, "\0");
  else bytes = padValue(parent, value, to);
  return bytes.slice(bytes.length - to, bytes.length - from + 1);
}

/** Moves the digits up by one nibble, to make room for the sign. */
function appendSign(digits: ByteString, sign: number): ByteString {
  let bytes = "";
  let carry = 0;
  for (let index = 0; index < digits.length; index++) {
    const byte = digits.charCodeAt(index);
    bytes += String.fromCharCode((carry << 4) | (byte >> 4));
    carry = byte & 0xf;
  }
  return bytes + String.fromCharCode((carry << 4) | sign);
}

export function subdescriptorSource(name: string, part: Part): Source {
  const { parent } = part;
  const lacksSign = parent.format === "P" && part.from > 1;
  // Some bytes of a float are no float.
  const format = parent.format === "G" ? "B" : parent.format;
  const bytesChosen = partLength(part) + (lacksSign ? 1 : 0);
  const length = format === "F" ? 2 ** Math.ceil(Math.log2(bytesChosen)) : bytesChosen;
  const { unconverted, highOrderFirst } = parent;
  const type = { ...plainType(name, parent.storage, format, length), unconverted, highOrderFirst };
  return singleParentSource("sub", type, parent, (value) => {
    if (value === "") return "";
    const bytes = partBytes(part, value);
    if (format === "U") return storeInteger(type, decodeZoned(bytes, parent.storage.codePage.ebcdic) ?? 0);
    return unpadValue(type, lacksSign ? appendSign(bytes, value.charCodeAt(value.length - 1) & 0xf) : bytes);
  });
}
