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
  /** The name without those numbers. */
  readonly stem: string;
  /** As the newest FDT version that has it defines it. */
  readonly field: ElementaryField;
  /** Both from 0. */
  readonly occurrence: number;
  readonly index: number;
}

const columnsMax = 100_000;

/** A file number that was defined again may use a name for another kind of field. */
function sameKind(left: ElementaryField, right: ElementaryField): boolean {
  return (
    left.format === right.format &&
    left.multiple === right.multiple &&
    left.periodicGroup?.name === right.periodicGroup?.name
  );
}

/** Flattens records: finds the largest count of each MU field and periodic group, and makes that many columns. */
export class ColumnSurvey {
  /** A field outside periodic groups, or the members of one, by that field or group. */
  readonly #units = new Map<string, ElementaryField[]>();
  readonly #stems = new Map<ElementaryField, string>();
  readonly #counts = new Map<string, number>();

  constructor(layouts: Iterable<FileLayout>) {
    const kindsByName = new Map<string, ElementaryField[]>();
    for (const { elementaryFields, version } of [...layouts].sort(
      (left, right) => right.version - left.version,
    )) {
      for (const field of elementaryFields) {
        const kinds = kindsByName.get(field.name) ?? [];
        const newer = kinds.find((kind) => sameKind(kind, field));
        this.#stems.set(
          field,
          newer ? this.stemOf(newer) : kinds.length > 0 ? `${field.name}_V${version}` : field.name,
        );
        if (newer) continue;
        kindsByName.set(field.name, [...kinds, field]);
        this.#units.set(this.#unitOf(field), [...(this.#units.get(this.#unitOf(field)) ?? []), field]);
      }
    }
  }

  /** The field's name, followed by an FDT version if a newer one uses that name for another kind of field. */
  stemOf(field: ElementaryField): string {
    return this.#stems.get(field) ?? field.name;
  }

  add({ layout, record }: Row): void {
    for (const field of layout.elementaryFields) {
      const holders = holdersOf(record, field);
      if (field.periodicGroup) this.#found(this.#unitOf(field), holders.length);
      if (field.multiple)
        for (const holder of holders) this.#found(this.stemOf(field), valuesOf(holder, field).length);
    }
  }

  columns(): Column[] {
    const columns: Column[] = [];
    for (const [unit, fields] of this.#units) {
      const occurrences = fields[0]?.periodicGroup ? this.#count(unit) : 1;
      for (let occurrence = 0; occurrence < occurrences; occurrence++) {
        for (const field of fields) {
          const stem = this.stemOf(field);
          for (let index = 0; index < this.#count(stem); index++) {
            const name = [stem, field.periodicGroup && occurrence + 1, field.multiple && index + 1];
            columns.push({ name: name.filter(Boolean).join("_"), stem, field, occurrence, index });
          }
          if (columns.length <= columnsMax) continue;
          const reason = `the occurrences found need more than ${columnsMax} columns; write JSON lines instead`;
          throw new InputError(reason, { field: (field.periodicGroup ?? field).name });
        }
      }
    }
    return columns;
  }

  #unitOf(field: ElementaryField): string {
    return field.periodicGroup ? `PE ${field.periodicGroup.name}` : this.stemOf(field);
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
  if (field?.kind !== "field" || !sameKind(field, column.field)) return undefined;
  const holder = holdersOf(record, field)[column.occurrence];
  const value = holder && valuesOf(holder, field)[column.index];
  return value === undefined ? undefined : valueToJson(field, value);
}
