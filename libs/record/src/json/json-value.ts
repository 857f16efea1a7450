import {
  type ByteString,
  exactDigitsMax,
  InputError,
  type Integer,
  integerFromDigits,
  toByteString,
} from "@inverta/encoding";
import type { ElementaryField, ValueType } from "../fields.ts";
import { referenceOf } from "../large-objects/reference.ts";
import type { FieldValue } from "../record-values.ts";
import {
  loadFloat,
  loadInteger,
  storedPage,
  storeFloat,
  storeInteger,
  storeText,
} from "../values/stored-value.ts";

export type JsonScalar = string | number | null;

/** A JSON number as it was written, where a float might round it. */
export class LongNumber {
  readonly source: string;

  constructor(source: string) {
    this.source = source;
  }
}

/** More than the 304 digits of the largest binary field; bounds the work of a conversion. */
const digitsMax = 400;

const combiningAccent = /[\u0300-\u036f]/;

export function isJsonObject(json: unknown): json is Readonly<Record<string, unknown>> {
  return typeof json === "object" && json !== null && !Array.isArray(json) && !(json instanceof LongNumber);
}

/** Names the type only: the value may be personal data, and messages reach logs. */
export function wrongType(expected: string, json: unknown): InputError {
  let found = `a ${typeof json}`;
  if (json === null || json === undefined || typeof json === "boolean") found = String(json);
  else if (Array.isArray(json)) found = "an array";
  else if (json instanceof LongNumber) found = "a number";
  else if (isJsonObject(json)) found = "an object";
  return new InputError(`expected ${expected}, found ${found}`);
}

export function integerFromJson(json: unknown): Integer {
  if (typeof json === "bigint") return integerFromJson(String(json));
  if (typeof json === "number") {
    if (Number.isInteger(json) && Math.abs(json) < 10 ** exactDigitsMax) return json === 0 ? 0 : json;
    if (Number.isSafeInteger(json)) return BigInt(json);
    if (Math.abs(json) > Number.MAX_SAFE_INTEGER)
      throw new InputError("the number is not exact; write all its digits, in quotes");
    throw new InputError("expected a whole number, found a fraction");
  }
  const text = json instanceof LongNumber ? json.source : json;
  if (typeof text !== "string") throw wrongType("a whole number", json);
  if (text.length > digitsMax) throw new InputError("the number has too many digits");
  const [, sign, digits] = /^([-+]?)(\d+)(?:\.0+)?$/.exec(text) ?? [];
  if (digits === undefined) throw new InputError("expected a whole number in plain digits");
  return integerFromDigits(digits, sign === "-");
}

function floatFromJson(json: unknown): number {
  if (typeof json === "number") return json;
  const text = json instanceof LongNumber ? json.source : json;
  if (typeof text === "string" && /^[-+]?\d+(?:\.\d+)?(?:e[-+]?\d+)?$/i.test(text)) return Number(text);
  throw wrongType("a number", json);
}

export function valueFromJson(field: ElementaryField, json: unknown): FieldValue {
  if (json === null) {
    if (!field.nullable)
      throw new InputError("only an NC field can be null; leave the key out for an empty value");
    if (field.notNull) throw new InputError("the field is NN and cannot be null");
    return null;
  }
  return scalarFromJson(field, json);
}

/** The stored form of a value that is not null. */
export function scalarFromJson(field: ValueType, json: unknown): ByteString {
  if (field.format === "G") return storeFloat(field, floatFromJson(json));
  if (field.format !== "A" && field.format !== "W") return storeInteger(field, integerFromJson(json));
  if (json instanceof Uint8Array && field.unconverted) return storeText(field, toByteString(json));
  if (typeof json !== "string") throw wrongType("a string", json);
  // A code page has accented letters but no separate accents, which is how some systems write them.
  const text = field.format === "A" && combiningAccent.test(json) ? json.normalize("NFC") : json;
  return storeText(field, storedPage(field).encode(text));
}

/** The digits that the standard length can hold. */
export function definedDigits({ format, length }: ValueType): number {
  if (format === "U") return length;
  if (format === "P") return length * 2 - 1;
  return Math.ceil((length * 8 - (format === "F" ? 1 : 0)) * Math.log10(2));
}

const singleDigitsMax = 9;

/** The shortest decimal that gives the same four bytes: 0.1, not 0.10000000149. */
function floatToJson(field: ValueType, value: ByteString): number {
  const float = loadFloat(field, value);
  for (let digits = 1; field.length === 4 && digits <= singleDigitsMax; digits++) {
    const shorter = Number(float.toPrecision(digits));
    if (Math.fround(shorter) === float) return shorter;
  }
  return float;
}

export function valueToJson(field: ValueType, value: FieldValue): JsonScalar {
  if (value === null) return null;
  const reference = field.prefixBytes > 1 ? referenceOf(value) : undefined;
  if (reference) return JSON.stringify({ largeObject: reference });
  if (field.format === "A" || field.format === "W") return storedPage(field).decode(value);
  if (field.format === "G") return floatToJson(field, value);
  const integer = loadInteger(field, value);
  return typeof integer === "number" && definedDigits(field) <= exactDigitsMax ? integer : String(integer);
}
