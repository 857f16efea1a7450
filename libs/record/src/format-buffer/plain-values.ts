// Values that need little conversion, copied from the flat record to a record buffer.
import { type CodePage, type DataEncoding, transcode } from "@inverta/encoding";
import type { ValueType } from "../fields.ts";
import { flatRecord } from "../flat/flat-record.ts";
import type { BufferForm } from "../values/buffer-form.ts";
import { storedPage } from "../values/stored-value.ts";

const { bytes } = flatRecord;
export const output = Buffer.allocUnsafeSlow(64 * 1024);

/** How a value is written, in one shape for all kinds, so that one function serves them at full speed. */
export interface Put {
  readonly kind: "text" | "packed" | "zoned" | "binary";
  readonly length: number;
  readonly table: Int16Array;
  /** The blank of text, or the zone of digits. */
  readonly filler: number;
  readonly plusSign: number;
  readonly isSigned: boolean;
  readonly isReversed: boolean;
}

const noTable = new Int16Array();

function isPlain({ length, prefixBytes, editMask, dateTime, segment }: BufferForm): boolean {
  return length > 0 && prefixBytes === 0 && !editMask && !dateTime && !segment;
}

export function putOf(type: ValueType, form: BufferForm, encoding: DataEncoding): Put | undefined {
  const kind = isPlain(form) ? kindOf(type, form) : undefined;
  const page = type.unconverted ? storedPage(type) : encoding.codePage;
  if (!kind || (kind === "text" && !page.singleByte)) return undefined;
  const isSigned = form.format === "F";
  return {
    kind,
    length: form.length,
    table: kind === "text" ? textTable(storedPage(type), page) : noTable,
    filler: kind === "text" ? page.blank.charCodeAt(0) : encoding.codePage.ebcdic ? 0xf0 : 0x30,
    plusSign: type.storage.plusSign,
    isSigned,
    isReversed: encoding.littleEndian && (isSigned || !type.highOrderFirst),
  };
}

function kindOf({ format }: ValueType, form: BufferForm): Put["kind"] | undefined {
  const isPacked = format === "P" || format === "U";
  if (isPacked && form.format === "U") return "zoned";
  if (isPacked && form.format === "P") return "packed";
  if (format !== form.format) return undefined;
  return format === "A" ? "text" : format === "B" || format === "F" ? "binary" : undefined;
}

const textTables = new Map<string, Int16Array>();

/** -1 where the other page lacks the character. */
function textTable(from: CodePage, to: CodePage): Int16Array {
  const key = `${from.number}:${to.number}`;
  const table =
    textTables.get(key) ??
    Int16Array.from({ length: 256 }, (_, byte) => {
      try {
        return transcode(String.fromCharCode(byte), from, to).charCodeAt(0);
      } catch {
        return -1;
      }
    });
  textTables.set(key, table);
  return table;
}

/** Writes the value of `size` bytes at `start` to this offset. False leaves the record to RecordReader. */
export function putValue(put: Put, start: number, size: number, at: number): boolean {
  if (at + put.length > output.length) return false;
  if (put.kind === "zoned") return putZoned(put, start, size, at);
  if (size > put.length) return false;
  if (put.kind === "text") return putText(put, start, size, at);
  const { length, isSigned, isReversed } = put;
  const padding = length - size;
  const filler = isSigned && size > 0 && (bytes[start] as number) >= 0x80 ? 0xff : 0;
  const reverses = isReversed && put.kind === "binary";
  for (let index = 0; index < length; index++)
    output[at + (reverses ? length - 1 - index : index)] =
      index < padding ? filler : (bytes[start + index - padding] as number);
  if (size === 0 && put.kind === "packed") output[at + length - 1] = put.plusSign;
  return true;
}

/** `put` is binary. */
export function putCount({ length, isReversed }: Put, count: number, at: number): boolean {
  if (count > 0xff || at + length > output.length) return false;
  for (let index = 0; index < length; index++) output[at + index] = 0;
  output[isReversed ? at : at + length - 1] = count;
  return true;
}

function putText({ table, length, filler }: Put, start: number, size: number, at: number): boolean {
  let bits = 0;
  let index = 0;
  for (; index < size; index++) {
    const byte = table[bytes[start + index] as number] as number;
    bits |= byte;
    output[at + index] = byte;
  }
  for (; index < length; index++) output[at + index] = filler;
  return bits >= 0;
}

function putZoned({ length, filler: zone, plusSign }: Put, start: number, size: number, at: number): boolean {
  if (size > 0 && ((bytes[start + size - 1] as number) & 0xf) !== plusSign) return false;
  let place = length - 1;
  for (let nibble = 2 * size - 2; nibble >= 0; nibble--, place--) {
    const byte = bytes[start + (nibble >> 1)] as number;
    const digit = nibble & 1 ? byte & 0xf : byte >> 4;
    if (digit > 9 || (place < 0 && digit > 0)) return false;
    if (place >= 0) output[at + place] = zone | digit;
  }
  for (; place >= 0; place--) output[at + place] = zone;
  return true;
}
