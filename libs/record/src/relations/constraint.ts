// Referential constraints: what can be told from records alone. The nucleus finds the records.
import { Response, ResponseError } from "@inverta/call";
import type { ConstraintDefinition } from "@inverta/fdt";
import type { Descriptor } from "../descriptors/descriptor.ts";
import type { FileLayout } from "../file-layout.ts";
import { absentValue, type RecordValues } from "../record-values.ts";
import { incomparable } from "./join.ts";

/** The foreign key has at most one entry for a record; with none, the record refers to nothing. */
export interface Constraint
  extends Pick<ConstraintDefinition, "name" | "primaryFile" | "primaryKey" | "onDelete" | "onUpdate"> {
  readonly foreignKey: Descriptor;
}

/** The primary key of one record. */
export interface KeyOrigin {
  readonly layout: FileLayout;
  readonly record: RecordValues;
  readonly descriptorName: string;
}

/** Why the second key cannot be the primary key of the first, if it cannot. Keys are given by name. */
export function keysMatch(
  foreignLayout: FileLayout,
  foreignKey: string,
  primaryLayout: FileLayout,
  primaryKey: string,
): string | undefined {
  const foreign = foreignLayout.source(foreignKey);
  const primary = primaryLayout.source(primaryKey);
  const descriptor = primaryLayout.descriptor(primaryKey);
  if (!foreign || !foreignLayout.descriptor(foreignKey))
    return `the foreign key ${foreignKey} is no descriptor`;
  if (!primary || !descriptor) return `the primary file has no descriptor ${primaryKey}`;
  if (!descriptor.unique) return `the primary key ${primaryKey} is not unique`;
  if (descriptor.repeating) return `the primary key ${primaryKey} repeats, being MU or in a periodic group`;
  return incomparable(foreign, primary);
}

export function recordWithKey(
  layout: FileLayout,
  record: RecordValues,
  name: string,
  from: KeyOrigin | null,
): RecordValues {
  const field = layout.field(name);
  const source = layout.source(name);
  if (field?.kind !== "field" || !source || field.multiple || field.periodicGroup) {
    throw new Error(`The foreign key ${name} is not a field that can be set`);
  }
  const primary = from?.layout.descriptor(from.descriptorName);
  if (from && !primary) throw new Error(`The primary key ${from.descriptorName} is no descriptor`);
  const [entry] = (from && primary?.entries(from.record)) ?? [];
  const value = entry ? source.valueOfKey(entry.key) : absentValue(field);
  if (value !== null && value.length > field.lengthMax) {
    throw new ResponseError(Response.conversionError, `Field ${name}: the new primary key does not fit`, {
      field: name,
    });
  }
  return record.with(field.slot, value);
}
