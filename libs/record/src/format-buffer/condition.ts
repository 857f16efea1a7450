// `(AC>0)`: what selects one list of a conditional format buffer.
import type { Comparator, FormatCondition } from "@inverta/call";
import { type ByteString, InputError } from "@inverta/encoding";
import { isTextFormat } from "@inverta/fdt";
import { keyOf } from "../descriptors/key.ts";
import type { ElementaryField } from "../fields.ts";
import type { FileLayout } from "../file-layout.ts";
import { type RecordValues, singleValue } from "../record-values.ts";
import { loadFloat, loadInteger, storedPage } from "../values/stored-value.ts";
import { meaningSubcode, refuse } from "./plan.ts";

export type RecordTest = (record: RecordValues) => boolean;

/** A number, or the key of a text. */
type Comparable = number | bigint | ByteString;

function holds(comparator: Comparator, value: Comparable, literal: Comparable): boolean {
  if (value < literal) return comparator === "LT" || comparator === "LE" || comparator === "NE";
  if (value > literal) return comparator === "GT" || comparator === "GE" || comparator === "NE";
  return comparator === "EQ" || comparator === "LE" || comparator === "GE";
}

function comparable(field: ElementaryField, value: ByteString): Comparable {
  if (isTextFormat(field.format)) return keyOf(field, value);
  return field.format === "G" ? loadFloat(field, value) : loadInteger(field, value);
}

function testedField(layout: FileLayout, condition: FormatCondition): ElementaryField {
  const field = layout.field(condition.name);
  if (!field && !layout.source(condition.name))
    refuse(condition, "the file has no such field", meaningSubcode.unknownField);
  if (field?.kind !== "field" || field.multiple || field.periodicGroup || field.prefixBytes > 1)
    refuse(condition, "a condition needs an elementary field that is not MU, periodic, LA or LB");
  return field;
}

function literalsOf(field: ElementaryField, condition: FormatCondition): Comparable[] {
  const isText = isTextFormat(field.format);
  return condition.values.map(({ kind, text }) => {
    if ((kind === "text") !== isText)
      refuse(condition, `the field compares with ${isText ? "text in quotes" : "a number"}`);
    if (!isText) return BigInt(text);
    try {
      return keyOf(field, storedPage(field).encode(text));
    } catch (error) {
      if (error instanceof InputError) refuse(condition, error.message);
      throw error;
    }
  });
}

/** Of several values, NE must hold for all, and any other comparator for one. */
export function compileCondition(layout: FileLayout, condition: FormatCondition): RecordTest {
  const field = testedField(layout, condition);
  const literals = literalsOf(field, condition);
  const { comparator } = condition;
  return (record) => {
    const stored = singleValue(record, field);
    if (stored === null || (stored === "" && field.suppressed)) return false;
    const value = comparable(field, stored);
    const test = (literal: Comparable): boolean => holds(comparator, value, literal);
    return comparator === "NE" ? literals.every(test) : literals.some(test);
  };
}
