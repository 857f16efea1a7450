import type { Descriptor } from "../descriptors/descriptor.ts";
import { entriesOf } from "../descriptors/descriptor.ts";
import { keyOf } from "../descriptors/key.ts";
import type { Source } from "../descriptors/source.ts";
import type { ElementaryField } from "../fields.ts";
import { type FieldValue, occurrencesOf, type RecordValues, valuesOf } from "../record-values.ts";
import type { Join, JoinField } from "../relations/join.ts";
import { inRanges, type KeyRange } from "./key-range.ts";

/** A search with its values. A repeating field matches if any of its values does. */
export type Criterion =
  | { readonly kind: "and" | "or"; readonly terms: readonly Criterion[] }
  | { readonly kind: "list"; readonly commandId: string }
  /** The records whose `own` shares a key with `other` of a record of `file` that meets `criterion`. */
  | ({ readonly kind: "coupled"; readonly file: number; readonly criterion: Criterion } & Join)
  | {
      readonly kind: "descriptor";
      readonly descriptor: Descriptor;
      /** Ascending and disjoint; there may be none. */
      readonly ranges: readonly KeyRange[];
      readonly occurrence?: number | undefined;
      matches(record: RecordValues): boolean;
    }
  | { readonly kind: "scan"; readonly name: string; matches(record: RecordValues): boolean };

/** An empty MU list counts as one `fallback`, if there is one. */
function valuesIn(
  record: RecordValues,
  field: ElementaryField,
  occurrence: number | undefined,
  fallback?: FieldValue,
): FieldValue[] {
  let holders = field.periodicGroup ? occurrencesOf(record, field.periodicGroup) : [record];
  if (occurrence !== undefined) holders = holders.slice(occurrence - 1, occurrence);
  return holders.flatMap((holder) => {
    const values = valuesOf(holder, field);
    return values.length === 0 && fallback !== undefined ? [fallback] : values;
  });
}

function entryMatcher(
  source: Source,
  ranges: readonly KeyRange[],
  occurrence: number | undefined,
): (record: RecordValues) => boolean {
  return (record) =>
    entriesOf(source, record).some(
      (entry) => (occurrence === undefined || entry.occurrence === occurrence) && inRanges(ranges, entry.key),
    );
}

export function descriptorCriterion(
  descriptor: Descriptor,
  source: Source,
  ranges: readonly KeyRange[],
  occurrence: number | undefined,
): Criterion {
  const matches = entryMatcher(source, ranges, occurrence);
  return { kind: "descriptor", descriptor, ranges, occurrence, matches };
}

/** Mainframes find the empty value of an NU non-descriptor; open systems do not. */
export function scanCriterion(
  field: ElementaryField,
  ranges: readonly KeyRange[],
  occurrence: number | undefined,
): Criterion {
  const hidesEmpty = field.suppressed && field.storage.edition === "open";
  const matches = (record: RecordValues): boolean =>
    valuesIn(record, field, occurrence, field.suppressed ? "" : undefined).some(
      (value) => value !== null && !(hidesEmpty && value === "") && inRanges(ranges, keyOf(field, value)),
    );
  return { kind: "scan", name: field.name, matches };
}

/** A sub- or superfield has the values that an index of it would have. */
export function derivedCriterion(
  source: Source,
  ranges: readonly KeyRange[],
  occurrence: number | undefined,
): Criterion {
  return { kind: "scan", name: source.type.name, matches: entryMatcher(source, ranges, occurrence) };
}

export function joinableCriterion({ name, descriptor, keysOf }: JoinField): Criterion {
  const matches = (record: RecordValues): boolean => keysOf(record).length > 0;
  if (!descriptor) return { kind: "scan", name, matches };
  return { kind: "descriptor", descriptor, ranges: [{ from: "", to: undefined }], matches };
}

export function nullCriterion(
  field: ElementaryField,
  wantsNull: boolean,
  occurrence: number | undefined,
): Criterion {
  const matches = (record: RecordValues): boolean =>
    valuesIn(record, field, occurrence, null).some((value) => (value === null) === wantsNull);
  return { kind: "scan", name: field.name, matches };
}
