// One value of a decompressed record, as it is stored. Text, packed and unpacked values are most of any input, so they take short cuts.
import {
  type ByteString,
  type CodePage,
  type DataEncoding,
  decodeIbmFloat,
  InputError,
  reverseBytes,
  stripTrailing,
  transcode,
} from "@inverta/encoding";
import type { ElementaryField } from "@inverta/record";
import {
  bufferForm,
  impliedForm,
  loadFloat,
  longValueBytesMax,
  valueFromBuffer,
} from "@inverta/record/values";
import { unsignedAt } from "./framing.ts";
import { hexOf, RecordFault } from "./record-fault.ts";

/** Reads `data` from `start` to `end`. Throws a RecordFault, an InputError or a ResponseError. */
export type ValueReader = (data: ByteString, start: number, end: number) => ByteString;

export interface ValueForm {
  readonly encoding: DataEncoding;
  /** The user has not said how W fields are encoded. */
  readonly wideAssumed?: boolean | undefined;
  /** Each TZ value is followed by its daylight offset (DST). */
  readonly daylight?: boolean | undefined;
  /** An LB value may be longer than an image holds, since the caller moves it to chunks. */
  readonly largeValues?: boolean | undefined;
}

export const daylightBytes = 2;
export const minusSign = 0xd;

export function valueReader(field: ElementaryField, form: ValueForm): ValueReader {
  const buffer = bufferForm(field, {});
  const convert: ValueReader = (data, start, end) =>
    valueFromBuffer(field, buffer, data.slice(start, end), form.encoding);
  if (field.zoned && form.encoding.timeZone) return zonedReader(field, form);
  if (field.format === "A") return textReader(field, form);
  if (field.format === "W") return wideReader(field, form, convert);
  if (field.format === "P") return packedReader(field, form);
  if (field.format === "U") return unpackedReader(field, form);
  return field.format === "G" && form.encoding.float === "ibm"
    ? ibmFloatReader(field, form, convert)
    : convert;
}

function checkLength(bytes: number, bytesMax: number): void {
  if (bytes > bytesMax)
    throw new InputError(`the value has ${bytes} bytes, and the field can be read with at most ${bytesMax}`);
}

export function textBytesMax(field: ElementaryField, { largeValues }: ValueForm): number {
  return largeValues ? field.lengthMax : Math.min(field.lengthMax, longValueBytesMax);
}

function textReader(field: ElementaryField, form: ValueForm): ValueReader {
  const stored = field.storage.codePage;
  const given = field.unconverted ? stored : form.encoding.codePage;
  const blank = field.keepsBlanks ? -1 : given.blank.charCodeAt(0);
  const bytesMax = textBytesMax(field, form);
  return (data, start, end) => {
    let last = end;
    while (last > start && data.charCodeAt(last - 1) === blank) last--;
    checkLength(last - start, bytesMax);
    return transcode(data.slice(start, last), given, stored);
  };
}

/** With DST, the bytes end in the daylight offset. */
function zonedReader(field: ElementaryField, { encoding, daylight }: ValueForm): ValueReader {
  const buffer = impliedForm(field, bufferForm(field, {}));
  return (data, start, end) => {
    if (!daylight) return valueFromBuffer(field, buffer, data.slice(start, end), encoding);
    const offset = unsignedAt(data, end - daylightBytes, daylightBytes, encoding.littleEndian);
    const given = { ...buffer, dateTime: buffer.dateTime && { ...buffer.dateTime, daylight: offset } };
    return valueFromBuffer(field, given, data.slice(start, end - daylightBytes), encoding);
  };
}

/** Latin text in UTF-16 is valid UTF-8, and the reverse nearly so. Zero bytes and the padding tell them apart. */
function wideReader(field: ElementaryField, form: ValueForm, convert: ValueReader): ValueReader {
  const { encoding, wideAssumed } = form;
  const utf16 = encoding.wideCodePage.blank.length === 2 && !field.unconverted;
  return (data, start, end) => {
    const bytes = data.slice(start, end);
    if (wideAssumed && bytes.includes("\0")) {
      throw new RecordFault(`${hexOf(bytes)} has zero bytes, which UTF-8 text hardly has`, {
        likely:
          "W fields are in UTF-16, as is usual on a mainframe: give --wide-code-page 4095, or 4091 to insist on UTF-8",
      });
    }
    if (utf16 && bytes.endsWith("    ")) {
      throw new RecordFault(`${hexOf(bytes)} is padded with the blanks of UTF-8`, {
        likely: "the wrong --wide-code-page",
      });
    }
    const value = convert(data, start, end);
    checkLength(value.length, textBytesMax(field, form));
    return value;
  };
}

function badNumber(kind: string, bytes: ByteString, field: ElementaryField, page: CodePage): RecordFault {
  const blank = stripTrailing(bytes, page.blank) === "";
  const otherDigits = page.ebcdic ? /^[0-9]+$/ : /^[\xf0-\xf9]+$/;
  const likely =
    field.format === "U" && otherDigits.test(bytes)
      ? "the wrong --code-page, or a transfer in text mode"
      : `a wrong FDT${blank ? ", since these are blanks" : ", or damaged data"}`;
  return new RecordFault(`${hexOf(bytes)} is not ${kind} number`, { likely });
}

/** The last byte of a stored number, from its last digit and its sign. */
function signedDigit(field: ElementaryField, digit: number, negative: boolean): ByteString {
  return String.fromCharCode((digit << 4) | (negative ? minusSign : field.storage.plusSign));
}

function packedReader(field: ElementaryField, { encoding }: ValueForm): ValueReader {
  return (data, start, end) => {
    if (start === end) return "";
    const last = data.charCodeAt(end - 1);
    const sign = last & 0xf;
    let valid = sign > 9 && last < 0xa0;
    let first = start;
    while (first < end - 1 && data.charCodeAt(first) === 0) first++;
    for (let at = first; at < end - 1; at++) {
      const byte = data.charCodeAt(at);
      if (byte >= 0xa0 || (byte & 0xf) > 9) valid = false;
    }
    if (!valid) throw badNumber("a packed", data.slice(start, end), field, encoding.codePage);
    checkLength(end - first, field.lengthMax);
    if (first === end - 1 && last < 0x10) return "";
    if (sign === field.storage.plusSign || sign === minusSign) return data.slice(first, end);
    return data.slice(first, end - 1) + signedDigit(field, last >> 4, sign === 0xb);
  };
}

function unpackedReader(field: ElementaryField, { encoding }: ValueForm): ValueReader {
  const { ebcdic } = encoding.codePage;
  const zero = ebcdic ? 0xf0 : 0x30;
  return (data, start, end) => {
    if (start === end) return "";
    const last = data.charCodeAt(end - 1);
    const sign = last >> 4;
    let valid = (last & 0xf) <= 9 && (ebcdic ? sign > 9 : sign === 3 || sign === 7);
    let first = start;
    while (first < end - 1 && data.charCodeAt(first) === zero) first++;
    let packed = "";
    let high = 0;
    for (let at = first; at < end - 1; at++) {
      const digit = data.charCodeAt(at) - zero;
      if (digit < 0 || digit > 9) valid = false;
      if ((end - at) % 2 === 0) packed += String.fromCharCode((high << 4) | digit);
      else high = digit;
    }
    if (!valid) throw badNumber("an unpacked", data.slice(start, end), field, encoding.codePage);
    checkLength(end - first, field.lengthMax);
    if (packed === "" && (last & 0xf) === 0) return "";
    return packed + signedDigit(field, last & 0xf, ebcdic ? sign === 0xb || sign === minusSign : sign === 7);
  };
}

/** The short IBM form reaches far smaller numbers than the IEEE one, which would turn them into zero. */
function ibmFloatReader(field: ElementaryField, { encoding }: ValueForm, convert: ValueReader): ValueReader {
  return (data, start, end) => {
    const bytes = data.slice(start, end);
    const value = convert(data, start, end);
    if (loadFloat(field, value) !== decodeIbmFloat(encoding.littleEndian ? reverseBytes(bytes) : bytes)) {
      throw new InputError(`the float ${hexOf(bytes)} is too small for ${field.length} bytes in IEEE form`);
    }
    return value;
  };
}
