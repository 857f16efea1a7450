import type { ByteString } from "@inverta/encoding";
import type { ElementaryField } from "@inverta/record";
import type { ParquetWriter } from "hyparquet-writer";
import { type DateType, decimalsOf, type OutputField, precisionOf } from "../layout/model.ts";
import { valueReader, withPoint } from "../layout/values.ts";

export type SchemaElement = ConstructorParameters<typeof ParquetWriter>[0]["schema"][number];
export type ParquetType = Omit<SchemaElement, "name">;

interface ParquetForm {
  readonly type: ParquetType;
  convert(text: string): unknown;
}

export const textType: ParquetType = {
  type: "BYTE_ARRAY",
  converted_type: "UTF8",
  logical_type: { type: "STRING" },
};

export function timestampType(isAdjustedToUTC: boolean): ParquetType {
  return { type: "INT64", logical_type: { type: "TIMESTAMP", isAdjustedToUTC, unit: "MICROS" } };
}

const int32DigitsMax = 9;
const int64DigitsMax = 18;
/** Readers take a longer decimal for a float, or refuse it. */
const decimalDigitsMax = 38;
const dayMillis = 86_400_000;

function numberForm(precision: number, scale: number): ParquetForm {
  if (precision > decimalDigitsMax) return { type: textType, convert: (units) => withPoint(units, scale) };
  if (scale === 0 && precision <= int32DigitsMax) return { type: { type: "INT32" }, convert: Number };
  if (scale === 0 && precision <= int64DigitsMax) return { type: { type: "INT64" }, convert: BigInt };
  const storage: ParquetType =
    precision <= int64DigitsMax
      ? { type: precision <= int32DigitsMax ? "INT32" : "INT64" }
      : { type: "FIXED_LEN_BYTE_ARRAY", type_length: 16 };
  const logical = { type: "DECIMAL", precision, scale } as const;
  // The writer takes a bigint as the units themselves, so nothing passes through a float.
  return {
    type: { ...storage, converted_type: "DECIMAL", precision, scale, logical_type: logical },
    convert: BigInt,
  };
}

function micros(iso: string, fractionDigits: number): bigint {
  const fraction = iso.slice(20, 20 + fractionDigits).padEnd(6, "0");
  return BigInt(Date.parse(`${iso.slice(0, 19)}Z`)) * 1000n + BigInt(fraction);
}

function dateForm({ parts, fractionDigits, utc }: DateType): ParquetForm {
  if (parts === "timestamp")
    return { type: timestampType(utc), convert: (iso) => micros(iso, fractionDigits) };
  if (parts === "date") {
    const type: ParquetType = { type: "INT32", converted_type: "DATE", logical_type: { type: "DATE" } };
    return { type, convert: (iso) => Date.parse(iso) / dayMillis };
  }
  return {
    type: { type: "INT64", logical_type: { type: "TIME", isAdjustedToUTC: false, unit: "MICROS" } },
    convert: (iso) => micros(`1970-01-01T${iso}`, 0),
  };
}

export function parquetForm(field: OutputField): ParquetForm {
  const { type, definition } = field;
  switch (type.kind) {
    case "text":
      return { type: textType, convert: (text) => text };
    case "float":
      return { type: { type: definition.length === 4 ? "FLOAT" : "DOUBLE" }, convert: Number };
    case "logical":
      return { type: { type: "BOOLEAN" }, convert: (text) => text === "true" };
    case "date":
      return dateForm(type);
    default:
      return numberForm(precisionOf(field), decimalsOf(field));
  }
}

/** An empty date or logical field gives null. */
export function parquetValue(field: OutputField, source: ElementaryField): (value: ByteString) => unknown {
  const read = valueReader(field, source, undefined);
  if (field.type.kind === "text") return read;
  const { convert } = parquetForm(field);
  return (value) => {
    const text = read(value);
    return text === "" ? null : convert(text);
  };
}
