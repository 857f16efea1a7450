// A field with its indexes: AA, JT2, JT1-5, ST2(3), SA2-N(1-N), or by its long name SALARY(2), BONUS(2)(1-N).
import { quoteInput } from "@inverta/encoding";
import { occurrencesMax } from "@inverta/fdt";
import {
  type ElementaryField,
  type FieldValue,
  occurrencesOf,
  type PeriodicGroup,
  type RecordValues,
  valuesOf,
} from "@inverta/record";
import { absentValue } from "@inverta/record/values";
import type { Shape } from "../extract/shapes.ts";
import { faultAt, type Token } from "./scanner.ts";

interface IndexRange {
  readonly first: number;
  /** Infinite for N. */
  readonly last: number;
}

export interface FieldReference<Field = ElementaryField | PeriodicGroup> {
  readonly field: Field;
  /** The short or the long name, as the statement has it. */
  readonly name: string;
  /** That of the periodic group first. One left out means all. */
  readonly indexes: readonly IndexRange[];
}

export interface IndexedValue<Value = FieldValue> {
  readonly indexes: readonly number[];
  readonly value: Value;
}

export function indexesNeeded(field: ElementaryField | PeriodicGroup): number {
  return field.kind === "periodic" ? 0 : Number(field.multiple) + Number(field.periodicGroup !== undefined);
}

function splitName(
  token: Token,
  { layout, naming, file }: Shape,
): { name: string; shortName: string; rest: string } {
  const word = token.text.replace(/\(.*/, "");
  const known = (name: string): boolean => Boolean(layout.field(name) ?? layout.source(name));
  for (const spelling of [word, word.toUpperCase()]) {
    const long = known(spelling) ? undefined : naming.find(spelling);
    if (long) return { name: spelling, shortName: long.shortName, rest: token.text.slice(word.length) };
    const name = spelling.slice(0, 2);
    if (known(name) && /^..(\d|$)/.test(spelling))
      return { name, shortName: name, rest: token.text.slice(2) };
  }
  throw faultAt(token, `file ${file} has no field ${quoteInput(word)}`);
}

export function resolveField(token: Token, shape: Shape): FieldReference {
  const { name, shortName, rest } = splitName(token, shape);
  const field = shape.layout.field(shortName);
  if (!field || field.kind === "group") throw faultAt(token, `${name} is not an elementary field`);
  const texts = rest === "" ? [] : rest.replace(/\s|^\(|\)$/g, "").split(/\)?\(|,/);
  const indexes = texts.map((text): IndexRange => {
    const [, first, last = first] = /^(\d+)(?:-(\d+|N))?$/.exec(text.toUpperCase()) ?? [];
    const range = { first: Number(first), last: last === "N" ? Number.POSITIVE_INFINITY : Number(last) };
    const highest = last === "N" ? range.first : range.last;
    if (range.first >= 1 && range.first <= range.last && highest <= occurrencesMax) return range;
    throw faultAt(
      token,
      `an index is a number from 1 to ${occurrencesMax}, or a rising range such as 2-5 or 2-N`,
    );
  });
  const needed = indexesNeeded(field);
  if (indexes.length > needed)
    throw faultAt(token, `${name} takes ${["no index", "one index", "two indexes"][needed]}`);
  return { field, name, indexes };
}

export function resolveElementaryField(token: Token, shape: Shape): FieldReference<ElementaryField> {
  const { field, name, indexes } = resolveField(token, shape);
  if (field.kind === "field") return { field, name, indexes };
  throw faultAt(token, `${name} is a periodic group; name its members`);
}

/** A range gives the items that exist; a single index also gives one that does not. */
function pick<Item>(items: readonly Item[], range: IndexRange | undefined): [number, Item | undefined][] {
  const { first = 1, last = items.length } = range ?? {};
  if (range && first === last) return [[first, items[first - 1]]];
  return items.slice(first - 1, last).map((item, offset) => [first + offset, item]);
}

/** The record itself, or the chosen occurrences of the field's periodic group. */
export function holdersAt(
  { field, indexes }: FieldReference<ElementaryField>,
  record: RecordValues,
): IndexedValue<RecordValues | undefined>[] {
  if (!field.periodicGroup) return [{ indexes: [], value: record }];
  return pick(occurrencesOf(record, field.periodicGroup), indexes[0]).map(([index, value]) => ({
    indexes: [index],
    value,
  }));
}

export function valuesAt(reference: FieldReference<ElementaryField>, record: RecordValues): IndexedValue[] {
  const { field } = reference;
  const present = (value: FieldValue | undefined): FieldValue =>
    value === undefined ? absentValue(field) : value;
  return holdersAt(reference, record).flatMap(({ indexes, value: holder }) => {
    const values = holder ? valuesOf(holder, field) : [];
    if (!field.multiple) return { indexes, value: present(values[0]) };
    const chosen = pick(values, reference.indexes[indexes.length]);
    return chosen.map(([index, value]) => ({ indexes: [...indexes, index], value: present(value) }));
  });
}

export function labelOf({ field, name }: FieldReference, indexes: readonly number[]): string {
  return name + indexes.map((index, at) => (at === 0 && name === field.name ? index : `(${index})`)).join("");
}
