import type { LayoutField } from "../fields.ts";
import type { FileLayout } from "../file-layout.ts";
import { Naming } from "../naming/naming.ts";
import { multipleValues, occurrencesOf, type RecordValues, singleValue } from "../record-values.ts";
import { type NamedScalar, namedValueToJson } from "./named-value.ts";

export type JsonValue = NamedScalar | NamedScalar[] | JsonRecord | JsonRecord[];
export interface JsonRecord {
  [name: string]: JsonValue;
}

function membersToJson(fields: readonly LayoutField[], holder: RecordValues, naming: Naming): JsonRecord {
  const json: JsonRecord = {};
  for (const field of fields) {
    const { key, meaning } = naming.nameOf(field.name);
    if (field.kind === "group") json[key] = membersToJson(field.members, holder, naming);
    else if (field.kind === "periodic") {
      json[key] = occurrencesOf(holder, field).map((occurrence) =>
        membersToJson(field.members, occurrence, naming),
      );
    } else if (field.multiple)
      json[key] = multipleValues(holder, field).map((value) => namedValueToJson(field, meaning, value));
    else json[key] = namedValueToJson(field, meaning, singleValue(holder, field));
  }
  return json;
}

/** Every field, in FDT order; no ISN. */
export function recordToJson(layout: FileLayout, record: RecordValues, naming = Naming.short): JsonRecord {
  return membersToJson(layout.fields, record, naming);
}
