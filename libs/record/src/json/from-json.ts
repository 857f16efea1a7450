import { ResponseError } from "@inverta/call";
import { InputError, quoteInput } from "@inverta/encoding";
import { occurrencesMax } from "@inverta/fdt";
import type { Group, LayoutField, PeriodicGroup, SlotField } from "../fields.ts";
import type { FileLayout } from "../file-layout.ts";
import { moveToChunks } from "../large-objects/writing.ts";
import type { Meaning, Naming } from "../naming/naming.ts";
import {
  compactValues,
  emptySlot,
  type FieldValue,
  type RecordValues,
  type Slot,
  trimOccurrences,
} from "../record-values.ts";
import { isJsonObject, valueFromJson, wrongType } from "./json-value.ts";
import { type JsonNames, KeyReader, shortNames } from "./key-reader.ts";
import { plainJson } from "./named-value.ts";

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
  // Spreading fills holes, and is several times quicker than Array.from.
  return [...json].map((item, index) => {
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
export function mayStandIn(field: LayoutField, owner: Group | PeriodicGroup | undefined): boolean {
  return owner ? contains(owner, field) : field.kind === "periodic" || !field.periodicGroup;
}

function fieldPath(key: string): string {
  return /^[\p{L}\p{N}#$@_/.-]{1,32}$/u.test(key) ? key : quoteInput(key);
}

/** Turns one record's JSON into slots. */
class SlotReader {
  readonly #layout: FileLayout;
  readonly #naming: Naming;
  readonly #keys: KeyReader;

  constructor(layout: FileLayout, names: JsonNames, json: unknown) {
    this.#layout = layout;
    this.#naming = names.naming;
    this.#keys = new KeyReader(layout, names, json);
  }

  /** Fills `slots`, and notes in `given` the key that named each. */
  readMembers(owner: Group | PeriodicGroup | undefined, slots: Slot[], given: string[], json: unknown): void {
    if (!isJsonObject(json)) throw wrongType("an object", json);
    for (const key of Object.keys(json)) {
      const value = json[key];
      if (value === undefined || (key === isnKey && !owner)) continue;
      try {
        const name = this.#keys.read(key, value);
        if (!name) throw new InputError("the file has no such field");
        const field = this.#layout.field(name.shortName);
        if (!field && this.#layout.fdt.fields.some((hidden) => hidden.name === name.shortName))
          throw new InputError("the field is deleted");
        if (!field) continue;
        this.#checkPlace(field, owner);
        if (field.kind === "group") this.readMembers(field, slots, given, value);
        else {
          const earlier = given[field.slot];
          if (earlier !== undefined) {
            const how = earlier === key ? "inside and outside its group" : `also as ${earlier}`;
            throw new InputError(`the field is given twice, ${how}`);
          }
          given[field.slot] = key;
          slots[field.slot] = this.#readSlot(field, name.meaning, value);
        }
      } catch (error) {
        throw within(fieldPath(key), error);
      }
    }
  }

  #checkPlace(field: LayoutField, owner: Group | PeriodicGroup | undefined): void {
    if (mayStandIn(field, owner)) return;
    const group = owner ?? (field.kind === "periodic" ? field : (field.periodicGroup ?? field));
    const { key } = this.#naming.nameOf(group.name);
    throw new InputError(
      owner ? `the field is not a member of ${key}` : `the field belongs in an occurrence of ${key}`,
    );
  }

  #readSlot(field: SlotField, meaning: Meaning, json: unknown): Slot {
    if (field.kind === "periodic") {
      const readOccurrence = (item: unknown): RecordValues => {
        const slots = field.slots.map(emptySlot);
        this.readMembers(field, slots, [], item);
        return slots;
      };
      return trimOccurrences(field, mapItems(json, readOccurrence));
    }
    const readValue = (item: unknown): FieldValue => valueFromJson(field, plainJson(field, meaning, item));
    return field.multiple ? compactValues(field, mapItems(json, readValue)) : readValue(json);
  }
}

/** Some fields of a record, which need not make a valid one. */
export interface PartialRecord {
  /** Empty where nothing was given. */
  readonly values: RecordValues;
  /** By slot, the key that gave it. */
  readonly keys: readonly (string | undefined)[];
}

export function partialRecordFromJson(layout: FileLayout, json: unknown, names = shortNames): PartialRecord {
  const values = [...layout.emptyRecord()];
  const keys: string[] = [];
  new SlotReader(layout, names, json).readMembers(undefined, values, keys, json);
  return { values, keys };
}

/** Missing keys are empty; `ISN` and derived names are ignored. Faults are InputErrors with the field's path. */
export function recordFromJson(layout: FileLayout, json: unknown, names = shortNames): RecordValues {
  const { values } = partialRecordFromJson(layout, json, names);
  return checkedInput(layout, names, () => values);
}

/** The record that `make` gives, if it can be stored. A response from either becomes an InputError. */
export function checkedInput(layout: FileLayout, names: JsonNames, make: () => RecordValues): RecordValues {
  try {
    const record = make();
    layout.check(record);
    // A record that is too long is found here, where the caller still knows its line.
    layout.compress(moveToChunks(layout.chunkedFields, record, []));
    return record;
  } catch (error) {
    if (!(error instanceof ResponseError)) throw error;
    const field = error.field && names.naming.nameOf(error.field).key;
    throw new InputError(error.message.replace(/^Field \w+: /, ""), { field });
  }
}
