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

function fieldValueToJson(
  field: ElementaryField,
  meaning: Meaning,
  value: FieldValue,
  writeReference: ReferenceWriter,
): JsonValue {
  const reference = field.chunked ? referenceOf(value) : undefined;
  return reference ? writeReference(reference, field) : namedValueToJson(field, meaning, value);
}

function membersToJson(
  fields: readonly LayoutField[],
  holder: RecordValues,
  naming: Naming,
  writeReference: ReferenceWriter,
): JsonRecord {
  const json: JsonRecord = {};
  for (const field of fields) {
    const { key, meaning } = naming.nameOf(field.name);
    if (field.kind === "group") json[key] = membersToJson(field.members, holder, naming, writeReference);
    else if (field.kind === "periodic") {
      json[key] = occurrencesOf(holder, field).map((occurrence) =>
        membersToJson(field.members, occurrence, naming, writeReference),
      );
    } else if (field.multiple)
      json[key] = multipleValues(holder, field).map((value) =>
        fieldValueToJson(field, meaning, value, writeReference),
      );
    else json[key] = fieldValueToJson(field, meaning, singleValue(holder, field), writeReference);
  }
  return json;
}

/** Every field, in FDT order; no ISN. */
export function recordToJson(
  layout: Pick<FileLayout, "fields">,
  record: RecordValues,
  naming = Naming.short,
  writeReference = asObject,
): JsonRecord {
  return membersToJson(layout.fields, record, naming, writeReference);
}
