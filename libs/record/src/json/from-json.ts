import { ResponseError } from "@inverta/call";
import { InputError, quoteInput } from "@inverta/encoding";
import { occurrencesMax } from "@inverta/fdt";
import type { Group, LayoutField, PeriodicGroup, SlotField } from "../fields.ts";
import type { FileLayout } from "../file-layout.ts";
import { compactValues, emptySlot, type RecordValues, type Slot, trimOccurrences } from "../record-values.ts";
import { isJsonObject, valueFromJson, wrongType } from "./json-value.ts";

/** The key that carries a record's ISN beside its fields. No field can have this name. */
export const isnKey = "ISN";

/** Paths are built only on failure, from the inside out: `AQ[2].AT[1]`, counting from 1 as Adabas does. */
function within(step: string, error: unknown): unknown {
  if (!(error instanceof InputError)) return error;
  const inner = error.field ?? "";
  return new InputError(error.reason, {
    field: inner === "" || inner.startsWith("[") ? step + inner : `${step}.${inner}`,
  });
}

function mapItems<Item>(json: unknown, read: (item: unknown) => Item): Item[] {
  if (!Array.isArray(json)) throw wrongType("an array", json);
  if (json.length > occurrencesMax)
    throw new InputError(`there are ${json.length} items, more than ${occurrencesMax}`);
  return json.map((item, index) => {
    try {
      return read(item);
    } catch (error) {
      throw within(`[${index + 1}]`, error);
    }
  });
}

function contains(group: Group | PeriodicGroup, field: LayoutField): boolean {
  return group.members.some(
    (member) => member === field || (member.kind === "group" && contains(member, field)),
  );
}

/** A member of a plain group may also stand flat, in any object above its own. */
function checkPlace(field: LayoutField, owner: Group | PeriodicGroup | undefined): void {
  if (owner) {
    if (!contains(owner, field)) throw new InputError(`the field is not a member of ${owner.name}`);
  } else if (field.kind !== "periodic" && field.periodicGroup) {
    throw new InputError(`the field belongs in an occurrence of ${field.periodicGroup.name}`);
  }
}

function readSlot(layout: FileLayout, field: SlotField, json: unknown): Slot {
  if (field.kind === "periodic") {
    const readOccurrence = (item: unknown): RecordValues =>
      readHolder(layout, field, field.slots.map(emptySlot), item);
    return trimOccurrences(field, mapItems(json, readOccurrence));
  }
  if (!field.multiple) return valueFromJson(field, json);
  return compactValues(
    field,
    mapItems(json, (item) => valueFromJson(field, item)),
  );
}

function readMembers(
  layout: FileLayout,
  owner: Group | PeriodicGroup | undefined,
  slots: Slot[],
  given: boolean[],
  json: unknown,
): void {
  if (!isJsonObject(json)) throw wrongType("an object", json);
  for (const key of Object.keys(json)) {
    const field = layout.field(key);
    if (!field) {
      if (layout.source(key) || (key === isnKey && !owner)) continue;
      throw new InputError("the file has no such field", {
        field: /^[\w-]{1,32}$/.test(key) ? key : quoteInput(key),
      });
    }
    try {
      checkPlace(field, owner);
      if (field.kind === "group") readMembers(layout, field, slots, given, json[key]);
      else if (given[field.slot])
        throw new InputError("the field is given twice, inside and outside its group");
      else {
        given[field.slot] = true;
        slots[field.slot] = readSlot(layout, field, json[key]);
      }
    } catch (error) {
      throw within(key, error);
    }
  }
}

function readHolder(
  layout: FileLayout,
  group: PeriodicGroup | undefined,
  slots: Slot[],
  json: unknown,
): RecordValues {
  readMembers(layout, group, slots, [], json);
  return slots;
}

/** Missing keys are empty; `ISN` and derived names are ignored. Faults are InputErrors with the field's path. */
export function recordFromJson(layout: FileLayout, json: unknown): RecordValues {
  const record = readHolder(layout, undefined, [...layout.emptyRecord()], json);
  try {
    layout.check(record);
    // A record that is too long is found here, where the caller still knows its line.
    layout.compress(record);
  } catch (error) {
    if (!(error instanceof ResponseError)) throw error;
    throw new InputError(error.message.replace(/^Field \w+: /, ""), { field: error.field });
  }
  return record;
}
