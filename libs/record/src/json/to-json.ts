import type { ElementaryField, LayoutField } from "../fields.ts";
import type { FileLayout } from "../file-layout.ts";
import { type LargeObjectReference, referenceOf } from "../large-objects/reference.ts";
import { type Meaning, Naming } from "../naming/naming.ts";
import {
  type FieldValue,
  multipleValues,
  occurrencesOf,
  type RecordValues,
  singleValue,
} from "../record-values.ts";
import { type NamedScalar, namedValueToJson } from "./named-value.ts";

export type JsonValue = NamedScalar | JsonRecord | JsonValue[];
export interface JsonRecord {
  [name: string]: JsonValue;
}

/** What stands for a value that lies in chunks. */
export type ReferenceWriter = (reference: LargeObjectReference, field: ElementaryField) => JsonValue;

const asObject: ReferenceWriter = (reference) => ({ largeObject: { ...reference } });

type Reader = (holder: RecordValues, writeReference: ReferenceWriter) => JsonValue;
type MembersReader = (holder: RecordValues, writeReference: ReferenceWriter) => JsonRecord;

function fieldReader(field: ElementaryField, meaning: Meaning): Reader {
  const one = (value: FieldValue, writeReference: ReferenceWriter): JsonValue => {
    const reference = field.chunked ? referenceOf(value) : undefined;
    return reference ? writeReference(reference, field) : namedValueToJson(field, meaning, value);
  };
  if (!field.multiple) return (holder, writeReference) => one(singleValue(holder, field), writeReference);
  return (holder, writeReference) => multipleValues(holder, field).map((value) => one(value, writeReference));
}

function membersReader(fields: readonly LayoutField[], naming: Naming): MembersReader {
  const members = fields.map((field): { key: string; read: Reader } => {
    const { key, meaning } = naming.nameOf(field.name);
    if (field.kind === "field") return { key, read: fieldReader(field, meaning) };
    const read = membersReader(field.members, naming);
    if (field.kind === "group") return { key, read };
    return {
      key,
      read: (holder, writeReference) =>
        occurrencesOf(holder, field).map((each) => read(each, writeReference)),
    };
  });
  // A copy has all its keys at once, where adding them one by one would change its shape each time.
  const blank: JsonRecord = Object.fromEntries(members.map(({ key }) => [key, null]));
  return (holder, writeReference) => {
    const json = { ...blank };
    for (const { key, read } of members) json[key] = read(holder, writeReference);
    return json;
  };
}

const readers = new WeakMap<readonly LayoutField[], WeakMap<Naming, MembersReader>>();

/** Every field, in FDT order; no ISN. */
export function recordToJson(
  layout: Pick<FileLayout, "fields">,
  record: RecordValues,
  naming = Naming.short,
  writeReference = asObject,
): JsonRecord {
  const { fields } = layout;
  let read = readers.get(fields)?.get(naming);
  if (!read) {
    read = membersReader(fields, naming);
    readers.set(fields, (readers.get(fields) ?? new WeakMap()).set(naming, read));
  }
  return read(record, writeReference);
}
