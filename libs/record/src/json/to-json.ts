import { type ByteString, exactDigitsMax } from "@inverta/encoding";
import type { ElementaryField, LayoutField } from "../fields.ts";
import type { FileLayout } from "../file-layout.ts";
import {
  type FieldValue,
  multipleValues,
  occurrencesOf,
  type RecordValues,
  singleValue,
} from "../record-values.ts";
import { loadFloat, loadInteger, storedPage } from "../values/stored-value.ts";

export type JsonScalar = string | number | null;
export type JsonValue = JsonScalar | JsonScalar[] | JsonRecord | JsonRecord[];
export interface JsonRecord {
  [name: string]: JsonValue;
}

/** The digits that the standard length can hold. */
function definedDigits({ format, length }: ElementaryField): number {
  if (format === "U") return length;
  if (format === "P") return length * 2 - 1;
  return Math.ceil((length * 8 - (format === "F" ? 1 : 0)) * Math.log10(2));
}

const singleDigitsMax = 9;

/** The shortest decimal that gives the same four bytes: 0.1, not 0.10000000149. */
function floatToJson(field: ElementaryField, value: ByteString): number {
  const float = loadFloat(field, value);
  for (let digits = 1; field.length === 4 && digits <= singleDigitsMax; digits++) {
    const shorter = Number(float.toPrecision(digits));
    if (Math.fround(shorter) === float) return shorter;
  }
  return float;
}

export function valueToJson(field: ElementaryField, value: FieldValue): JsonScalar {
  if (value === null) return null;
  if (field.format === "A" || field.format === "W") return storedPage(field).decode(value);
  if (field.format === "G") return floatToJson(field, value);
  const integer = loadInteger(field, value);
  return typeof integer === "number" && definedDigits(field) <= exactDigitsMax ? integer : String(integer);
}

function membersToJson(fields: readonly LayoutField[], holder: RecordValues): JsonRecord {
  const json: JsonRecord = {};
  for (const field of fields) {
    if (field.kind === "group") json[field.name] = membersToJson(field.members, holder);
    else if (field.kind === "periodic") {
      json[field.name] = occurrencesOf(holder, field).map((occurrence) =>
        membersToJson(field.members, occurrence),
      );
    } else if (field.multiple)
      json[field.name] = multipleValues(holder, field).map((value) => valueToJson(field, value));
    else json[field.name] = valueToJson(field, singleValue(holder, field));
  }
  return json;
}

/** Every field by its short name, in FDT order; no ISN. */
export function recordToJson(layout: FileLayout, record: RecordValues): JsonRecord {
  return membersToJson(layout.fields, record);
}
