import { Response, ResponseError } from "@inverta/call";
import type { ByteString } from "@inverta/encoding";
import type { ElementaryField } from "../fields.ts";
import { descriptorBytesMax, entriesMax, keyBytesMax } from "../limits.ts";
import {
  absentValue,
  type FieldValue,
  multipleValues,
  occurrencesOf,
  type RecordValues,
  singleValue,
  slotsEqual,
  valuesOf,
} from "../record-values.ts";
import type { Source } from "./source.ts";

export interface IndexEntry {
  readonly key: ByteString;
  /** From 1 in a periodic group, otherwise 0. */
  readonly occurrence: number;
}

export interface Descriptor {
  readonly name: string;
  readonly kind: Source["kind"];
  readonly unique: boolean;
  /** In, or derived from, a periodic group. */
  readonly periodic: boolean;
  /** Whether one record can have several entries: periodic, or with an MU parent. */
  readonly repeating: boolean;
  readonly uniqueIgnoresOccurrence: boolean;
  /** The record's distinct entries. */
  entries(record: RecordValues): IndexEntry[];
  /** False if the two records surely have the same entries. */
  affected(before: RecordValues, after: RecordValues): boolean;
}

/** The record, or the occurrence, that holds `field`. */
function holderOf(
  field: ElementaryField,
  record: RecordValues,
  occurrence: RecordValues | undefined,
): RecordValues | undefined {
  return field.periodicGroup ? occurrence : record;
}

/** The values of the source's MU parent. */
export function repeatedValues(
  source: Source,
  record: RecordValues,
  occurrence: RecordValues | undefined,
): readonly FieldValue[] {
  const parent = source.multipleParent;
  return parent ? multipleValues(holderOf(parent, record, occurrence), parent) : [];
}

/** One value of each parent; `valueIndex`, from 0, picks that of the MU parent. */
export function parentValues(
  source: Source,
  record: RecordValues,
  occurrence: RecordValues | undefined,
  valueIndex: number,
): FieldValue[] {
  return source.parents.map((parent) => {
    const holder = holderOf(parent, record, occurrence);
    if (!parent.multiple) return singleValue(holder, parent);
    return multipleValues(holder, parent)[valueIndex] ?? absentValue(parent);
  });
}

function addEntries(
  entries: IndexEntry[],
  source: Source,
  record: RecordValues,
  holder: RecordValues | undefined,
  occurrence: number,
): void {
  if (!source.multipleParent) {
    const key = source.key(parentValues(source, record, holder, 0));
    if (key !== undefined) entries.push({ key, occurrence });
    return;
  }
  const seen = new Set<ByteString>();
  const count = repeatedValues(source, record, holder).length;
  for (let index = 0; index < count; index++) {
    const key = source.key(parentValues(source, record, holder, index));
    if (key === undefined || seen.has(key)) continue;
    seen.add(key);
    entries.push({ key, occurrence });
  }
}

export function entriesOf(source: Source, record: RecordValues): IndexEntry[] {
  const entries: IndexEntry[] = [];
  if (!source.periodicGroup) addEntries(entries, source, record, undefined, 0);
  else {
    let number = 0;
    for (const holder of occurrencesOf(record, source.periodicGroup))
      addEntries(entries, source, record, holder, ++number);
  }
  return entries;
}

function parentChanged(parent: ElementaryField, before: RecordValues, after: RecordValues): boolean {
  const { slot, periodicGroup } = parent;
  if (!periodicGroup) return !slotsEqual(before[slot], after[slot]);
  const old = occurrencesOf(before, periodicGroup);
  const current = occurrencesOf(after, periodicGroup);
  if (old === current) return false;
  return (
    old.length !== current.length ||
    old.some((holder, index) => !slotsEqual(holder[slot], current[index]?.[slot]))
  );
}

export function createDescriptor(source: Source, options: readonly string[]): Descriptor {
  return {
    name: source.type.name,
    kind: source.kind,
    unique: options.includes("UQ"),
    periodic: source.periodicGroup !== undefined,
    repeating: source.periodicGroup !== undefined || source.multipleParent !== undefined,
    uniqueIgnoresOccurrence: options.includes("XI"),
    entries: (record) => entriesOf(source, record),
    affected: (before, after) => source.parents.some((parent) => parentChanged(parent, before, after)),
  };
}

/** Every value of the field, in every occurrence. */
export function allValues(record: RecordValues, field: ElementaryField): readonly FieldValue[] {
  if (!field.periodicGroup) return valuesOf(record, field);
  return occurrencesOf(record, field.periodicGroup).flatMap((occurrence) => valuesOf(occurrence, field));
}

export type RecordCheck = (record: RecordValues) => void;

/** What must hold for the descriptor to be indexed; most need no check, as their values cannot grow so far. */
export function indexChecks(source: Source): RecordCheck[] {
  const { type, periodicGroup, multipleParent, parents } = source;
  const field = type.name;
  const [parent] = parents;
  if (source.kind === "collation") {
    const message = `Field ${field}: the text's collation key is longer than ${keyBytesMax} bytes`;
    return [
      (record) => {
        if (entriesOf(source, record).some(({ key }) => key.length > keyBytesMax))
          throw new ResponseError(Response.descriptorValueTooLong, message, { field });
      },
    ];
  }
  if (parent && type.lengthMax > descriptorBytesMax && !parent.definition.options.includes("TR")) {
    const message = `Field ${field}: a descriptor value has at most ${descriptorBytesMax} bytes`;
    return [
      (record) => {
        if (allValues(record, parent).some((value) => value !== null && value.length > descriptorBytesMax)) {
          throw new ResponseError(Response.descriptorValueTooLong, message, { field });
        }
      },
    ];
  }
  if (!periodicGroup || !multipleParent || multipleParent.periodicGroup) return [];
  // Every value pairs with every occurrence, so a small record could ask for billions of entries.
  const message = `Field ${field}: a record has at most ${entriesMax} values of one descriptor`;
  return [
    (record) => {
      if (
        occurrencesOf(record, periodicGroup).length * multipleValues(record, multipleParent).length >
        entriesMax
      ) {
        throw new ResponseError(Response.recordTooLong, message, { field });
      }
    },
  ];
}
