import { type BufferLetter, type Overrides, Response, ResponseError, type Segment } from "@inverta/call";
import { InputError } from "@inverta/encoding";
import { dateTimeMasks, type Format, fixedLengthsOf, formatBytesMax, isTextFormat } from "@inverta/fdt";
import type { ValueType } from "../fields.ts";
import { isUtc, type MaskConversion, masksConvert } from "./date-time.ts";

/** How one value lies in a record or value buffer. */
export interface BufferForm {
  readonly format: Format;
  /** 0 for a value at its own length. */
  readonly length: number;
  /** Of the length before such a value; 0 for `*`. */
  readonly prefixBytes: number;
  /** The whole pattern of an edit mask. */
  readonly editMask?: string;
  readonly dateTime?: MaskConversion;
  /** Only this part of an LB value. */
  readonly segment?: Segment;
}

/** What the caller does with the value: read it, or supply it. */
export type Direction = "read" | "write";

export const conversionSubcode = {
  truncated: 1,
  unconverted: 5,
  oddWideLength: 6,
  count: 9,
  null: 10,
} as const;

/** The length that a format gets when the element names it without a length. */
function defaultLength(type: ValueType, format: Format): number {
  const fixedLengths = fixedLengthsOf(format);
  if (!fixedLengths) return Math.min(type.length, formatBytesMax[format]);
  return fixedLengths.find((length) => length >= type.length && type.length > 0) ?? 8;
}

export function bufferForm(
  type: ValueType,
  overrides: Partial<Pick<Overrides, "length" | "format">>,
): BufferForm {
  const format = overrides.format ?? type.format;
  const length = overrides.length ?? (format === type.format ? type.length : defaultLength(type, format));
  return { format, length, prefixBytes: length === 0 ? type.prefixBytes : 0 };
}

/** A TZ field converts under its own mask where the buffer names none. */
export function impliedForm({ dateTimeMask: mask, zoned }: ValueType, form: BufferForm): BufferForm {
  if (!mask || !zoned || isUtc(mask)) return form;
  return { ...form, dateTime: { stored: mask, given: mask, zoned, implied: true } };
}

/** The form with the date-time mask that an element names, or that TZ implies; or else why that cannot be. */
export function dateTimeForm(
  type: ValueType,
  form: BufferForm,
  maskName: string | undefined,
): BufferForm | string {
  const { dateTimeMask: stored, zoned } = type;
  if (maskName === undefined) return impliedForm(type, form);
  const given = dateTimeMasks.find((mask) => mask === maskName);
  if (!stored) return "a date-time mask needs a DT field";
  if (!given) return `the date-time masks are ${dateTimeMasks.join(", ")}`;
  if (!"BFPU".includes(form.format)) return "a date-time mask needs format B, F, P or U";
  return { ...form, dateTime: { stored, given, zoned, implied: false } };
}

export function withDaylight(form: BufferForm, daylight: number): BufferForm {
  return form.dateTime ? { ...form, dateTime: { ...form.dateTime, daylight } } : form;
}

/** Why the length does not suit the format, if it does not. */
export function lengthFault(type: ValueType, { format, length }: BufferForm): string | undefined {
  const fixedLengths = fixedLengthsOf(format);
  if (fixedLengths) {
    return fixedLengths.includes(length)
      ? undefined
      : `format ${format} takes a length of ${fixedLengths.join(" or ")}`;
  }
  if (isTextFormat(format) && type.prefixBytes === 4) return undefined;
  // Wide text can take twice its stored bytes in UTF-16.
  const textBytesMax = Math.max(type.lengthMax, formatBytesMax.A) * (format === "W" ? 2 : 1);
  const lengthMax = isTextFormat(format) ? textBytesMax : formatBytesMax[format];
  return length > lengthMax ? `format ${format} takes at most ${lengthMax} bytes here` : undefined;
}

/** Why the two formats or masks do not convert, if they do not. */
export function formatFault(
  type: ValueType,
  { format, dateTime }: BufferForm,
  direction: Direction,
): string | undefined {
  if (dateTime) {
    const { stored, given } = dateTime;
    const [from, to] = direction === "read" ? [stored, given] : [given, stored];
    if (!masksConvert(from, to)) return `${from} does not convert to ${to}`;
  }
  const family = (member: Format): string =>
    isTextFormat(member) ? "text" : member === "G" ? "float" : "integer";
  if (family(type.format) === family(format)) return undefined;
  if (direction === "read" && family(type.format) !== "text" && format !== "W" && format !== "G")
    return undefined;
  return `format ${type.format} cannot be ${direction === "read" ? "read" : "given"} as ${format}`;
}

/**
 * A conversion's failure as a response that says where it happened; `name` is empty for a literal or blanks.
 * Any other error comes back as it is.
 */
export function locatedError(error: unknown, name: string, buffer: BufferLetter, offset: number): unknown {
  if (!(error instanceof ResponseError || error instanceof InputError)) return error;
  const { response, subcode } =
    error instanceof ResponseError ? error : { response: Response.conversionError, subcode: 0 };
  const place = name === "" ? `At offset ${offset}` : `Field ${name}`;
  return new ResponseError(response, `${place}: ${error.message}`, {
    subcode,
    field: name || undefined,
    buffer,
    offset,
  });
}
