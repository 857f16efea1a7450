// From stored values to the text that all formats start from.
import { type ByteString, InputError } from "@inverta/encoding";
import { type ElementaryField, type Meaning, namedValueToJson, valueToJson } from "@inverta/record";
import type { DateType, OutputField } from "./model.ts";

const dateShapes: Record<DateType["meaning"]["mask"], [DateType["parts"], number]> = {
  DATE: ["date", 0],
  NATDATE: ["date", 0],
  TIME: ["time", 0],
  DATETIME: ["timestamp", 0],
  UNIXTIME: ["timestamp", 0],
  NATTIME: ["timestamp", 1],
  TIMESTAMP: ["timestamp", 6],
  XTIMESTAMP: ["timestamp", 6],
};

/** Only a date with a time can be moved to another zone. */
export function dateType(meaning: DateType["meaning"], differentialMinutes: number): DateType {
  const [parts, fractionDigits] = dateShapes[meaning.mask];
  const shiftMinutes = parts === "timestamp" ? differentialMinutes : 0;
  const utc = meaning.utc && parts === "timestamp" && shiftMinutes === 0;
  return { kind: "date", meaning, parts, fractionDigits, shiftMinutes, utc };
}

export function dateLength({ parts, fractionDigits, utc }: DateType): number {
  const fraction = fractionDigits > 0 ? fractionDigits + 1 : 0;
  return { date: 10, time: 8, timestamp: 19 }[parts] + fraction + (utc ? 1 : 0);
}

/** Some 45 years of days. */
const cachedDatesMax = 16_384;

/** Gives ISO 8601, "" for an empty field, and undefined for a number that is no date. */
export function dateReader(
  type: DateType,
  source: ElementaryField,
): (value: ByteString) => string | undefined {
  const meaning = { ...type.meaning, utc: type.utc };
  const read = (value: ByteString): string | undefined => {
    const iso = String(namedValueToJson(source, meaning, value));
    if (iso.startsWith("invalid")) return undefined;
    if (iso === "" || type.shiftMinutes === 0) return iso;
    const shifted = new Date(Date.parse(`${iso.slice(0, 19)}Z`) + type.shiftMinutes * 60_000).toISOString();
    return /^(?!0000)\d/.test(shifted) ? shifted.slice(0, 19) + iso.slice(19) : undefined;
  };
  if (type.parts !== "date") return read;
  const cache = new Map<ByteString, string | undefined>();
  return (value) => {
    let iso = cache.get(value);
    if (iso === undefined) {
      iso = read(value);
      if (cache.size < cachedDatesMax) cache.set(value, iso);
    }
    return iso;
  };
}

const logical: Meaning = { kind: "logical" };

/** Gives "true", "false", "" for blank text, and undefined for any other value. */
export function logicalReader(source: ElementaryField): (value: ByteString) => string | undefined {
  return (value) => {
    const read = namedValueToJson(source, logical, value);
    return typeof read === "boolean" || read === "" ? String(read) : undefined;
  };
}

const escapedCharacters = /[\p{Cc}\u2028\u2029\\]| $/gu;

export function escapeText(text: string): string {
  return text.replace(
    escapedCharacters,
    (found) => `\\u${found.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** A number in units of its last place, with its point. */
export function withPoint(units: string, decimals: number): string {
  if (decimals === 0) return units;
  const sign = units.startsWith("-") ? "-" : "";
  const digits = units.slice(sign.length).padStart(decimals + 1, "0");
  return `${sign}${digits.slice(0, -decimals)}.${digits.slice(-decimals)}`;
}

export function tooWide(found: number, width: number, unit: string): InputError {
  return new InputError(`the value needs ${found} ${unit}, and the layout has ${width}; raise its --width`);
}

function refuse(reason: string): never {
  throw new InputError(reason);
}

/**
 * Gives text, a number in units of its last place, ISO 8601, or a logical value, and refuses what the layout
 * does not allow. The length of text is the caller's to check, since formats measure it differently.
 */
export function valueReader(
  field: OutputField,
  source: ElementaryField,
  unsafeText: RegExp | undefined,
): (value: ByteString) => string {
  const { type, width, signed, escaped, mask } = field;
  const plain = (value: ByteString): string => String(valueToJson(source, value));
  switch (type.kind) {
    case "text":
      if (escaped) return (value) => escapeText(plain(value));
      return (value) => {
        const text = plain(value);
        if (!unsafeText?.test(text)) return text;
        return refuse("the text has a control character or ends with a blank; name the field in --escape");
      };
    case "number":
      if (mask) return plain;
      return (value) => {
        const units = plain(value);
        const negative = units.startsWith("-");
        if (negative && !signed)
          refuse("the number is negative, and the layout has no sign; name it in --signs");
        const digits = units.length - (negative ? 1 : 0);
        if (digits > width) throw tooWide(digits, width, "digits");
        return units;
      };
    case "binary":
      return (value) => {
        if (value.length > width) throw tooWide(value.length, width, "bytes");
        return plain(value);
      };
    case "float":
      return plain;
    case "date": {
      const read = dateReader(type, source);
      return (value) => read(value) ?? refuse(`the number is no ${type.parts}; name the field in --stored`);
    }
    case "logical": {
      const read = logicalReader(source);
      return (value) =>
        read(value) ?? refuse("the value is neither true nor false; name the field in --stored");
    }
  }
}

/** Adds what the thrower did not know. The value itself stays out, since messages reach logs. */
export function placed(error: unknown, field: string): unknown {
  return error instanceof InputError ? error.at({ field }) : error;
}

export function inRecord(error: unknown, file: number, isn: number): unknown {
  return error instanceof InputError ? new InputError(`file ${file}, ISN ${isn}, ${error.message}`) : error;
}
