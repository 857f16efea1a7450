// Values as a DDM reads them: decimals, dates and logical values. Without a meaning they are as stored.
import { exactDigitsMax, InputError, type Integer, integerFromDigits } from "@inverta/encoding";
import type { ValueType } from "../fields.ts";
import { formatDecimal, parseDecimal } from "../naming/decimal-text.ts";
import { formatIsoDate, isoExample, parseIsoDate } from "../naming/iso-date.ts";
import type { Meaning } from "../naming/naming.ts";
import type { FieldValue } from "../record-values.ts";
import { loadInteger } from "../values/stored-value.ts";
import { integerFromJson, type JsonScalar, LongNumber, valueToJson, wrongType } from "./json-value.ts";

export type NamedScalar = JsonScalar | boolean;

type DateMeaning = Extract<Meaning, { kind: "date" }>;

/** Precedes a stored number that is no date, so that nothing takes it for one and it can be loaded again. */
const invalidMark = "invalid:";

/** A DDM may claim a meaning that the format of a derived descriptor, or of a text field, cannot have. */
export function effectiveMeaning({ format }: Pick<ValueType, "format">, meaning: Meaning): Meaning["kind"] {
  if (format === "A" && meaning.kind === "logical") return meaning.kind;
  return format === "A" || format === "W" || format === "G" ? "stored" : meaning.kind;
}

export function namedValueToJson(type: ValueType, meaning: Meaning, value: FieldValue): NamedScalar {
  if (meaning.kind === "stored" || value === null || effectiveMeaning(type, meaning) === "stored")
    return valueToJson(type, value);
  if (meaning.kind === "logical") {
    const plain = valueToJson(type, value);
    const [no, yes] = type.format === "A" ? ["\0", "\x01"] : ["0", "1"];
    return String(plain) === yes || (String(plain) === no ? false : plain);
  }
  const number = loadInteger(type, value);
  if (meaning.kind === "decimal") return formatDecimal(number, meaning.decimals);
  return formatIsoDate(number, meaning.mask, meaning.utc) ?? (value === "" ? "" : invalidMark + number);
}

function decimalFromJson(decimals: number, json: unknown): Integer {
  if (typeof json === "number" && Number(json.toPrecision(exactDigitsMax)) !== json)
    throw new InputError("the number is not exact; write its digits in quotes");
  const isNumber = typeof json === "number" || typeof json === "bigint";
  const text = json instanceof LongNumber ? json.source : isNumber ? String(json) : json;
  if (typeof text !== "string") throw wrongType("a decimal number", json);
  return parseDecimal(text, decimals);
}

function dateFromJson({ mask, utc }: DateMeaning, json: unknown): Integer {
  if (json === "") return 0;
  if (json instanceof Date) {
    if (Number.isNaN(json.getTime())) throw new InputError("the Date is invalid");
    if (utc) return parseIsoDate(json.toISOString(), mask, utc);
    throw new InputError(
      `a Date is an instant, and the field has no time zone; write ${isoExample(mask, utc)}`,
    );
  }
  if (typeof json === "string") {
    const [, sign, digits] = /^invalid:(-?)(\d{1,400})$/.exec(json) ?? [];
    return digits === undefined ? parseIsoDate(json, mask, utc) : integerFromDigits(digits, sign === "-");
  }
  // A number is taken as stored, provided that it is a date: 20240229 is none in a field that counts days.
  const isNumber = typeof json === "number" || typeof json === "bigint" || json instanceof LongNumber;
  const number = isNumber ? integerFromJson(json) : undefined;
  if (number !== undefined && (number === 0 || formatIsoDate(number, mask, utc))) return number;
  throw wrongType(`ISO 8601, such as "${isoExample(mask, utc)}"`, json);
}

/** The same value in its plain form, which `valueFromJson` takes. */
export function plainJson(type: ValueType, meaning: Meaning, json: unknown): unknown {
  if (meaning.kind === "stored" || json === null || effectiveMeaning(type, meaning) === "stored") return json;
  if (meaning.kind === "decimal") return decimalFromJson(meaning.decimals, json).toString();
  if (meaning.kind === "date") return dateFromJson(meaning, json).toString();
  if (typeof json !== "boolean") return json;
  return type.format === "A" ? String.fromCharCode(Number(json)) : Number(json);
}
