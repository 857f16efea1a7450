import { InputError } from "@inverta/encoding";
import {
  type ElementaryField,
  type FileLayout,
  type JsonScalar,
  occurrencesOf,
  type RecordValues,
  valuesOf,
  valueToJson,
} from "@inverta/record";
import type { Row } from "./sink.ts";

/** One value of a flattened record. */
export interface Column {
  /** The field's name, then the occurrence and the MU index from 1: AA, AI_2, AT_3_1. */
  readonly name: string;
  /** As the newest FDT version that has it defines it. */
  readonly field: ElementaryField;
  /** Both from 0. */
  readonly occurrence: number;
  readonly index: number;
}

const columnsMax = 100_000;

/** Flattens records: finds the largest count of each MU field and periodic group, and makes that many columns. */
export class ColumnSurvey {
  /** A field outside periodic groups, or the members of one, by the name of that field or group. */
  readonly #units = new Map<string, ElementaryField[]>();
  readonly #counts = new Map<string, number>();

  constructor(layouts: Iterable<FileLayout>) {
    const fields = new Map<string, ElementaryField>();
    for (const { elementaryFields } of [...layouts].sort((left, right) => right.version - left.version)) {
      for (const field of elementaryFields) if (!fields.has(field.name)) fields.set(field.name, field);
    }
    for (const field of fields.values()) {
      const unit = (field.periodicGroup ?? field).name;
      this.#units.set(unit, [...(this.#units.get(unit) ?? []), field]);
    }
  }

  add({ layout, record }: Row): void {
    for (const field of layout.elementaryFields) {
      const holders = holdersOf(record, field);
      if (field.periodicGroup) this.#found(field.periodicGroup.name, holders.length);
      if (field.multiple)
        for (const holder of holders) this.#found(field.name, valuesOf(holder, field).length);
    }
  }

  columns(): Column[] {
    const columns: Column[] = [];
    for (const [unit, fields] of this.#units) {
      const occurrences = fields[0]?.periodicGroup ? this.#count(unit) : 1;
      for (let occurrence = 0; occurrence < occurrences; occurrence++) {
        for (const field of fields) {
          for (let index = 0; index < this.#count(field.name); index++) {
            const name = [field.name, field.periodicGroup && occurrence + 1, field.multiple && index + 1];
            columns.push({ name: name.filter(Boolean).join("_"), field, occurrence, index });
          }
          if (columns.length <= columnsMax) continue;
          const reason = `the occurrences found need more than ${columnsMax} columns; write JSON lines instead`;
          throw new InputError(reason, { field: unit });
        }
      }
    }
    return columns;
  }

  #found(name: string, count: number): void {
    if (count > this.#count(name)) this.#counts.set(name, count);
  }

  /** A field that is empty everywhere still gets one column. */
  #count(name: string): number {
    return this.#counts.get(name) ?? 1;
  }
}

/** The record itself, or the occurrences of the field's periodic group. */
export function holdersOf(record: RecordValues, field: ElementaryField): readonly RecordValues[] {
  return field.periodicGroup ? occurrencesOf(record, field.periodicGroup) : [record];
}

/** Undefined where the record has fewer values, or its FDT version lacks the field. */
export function cellOf({ layout, record }: Row, column: Column): JsonScalar | undefined {
  const field = layout.field(column.field.name);
  if (field?.kind !== "field") return undefined;
  const holder = holdersOf(record, field)[column.occurrence];
  const value = holder && valuesOf(holder, field)[column.index];
  return value === undefined ? undefined : valueToJson(field, value);
}
