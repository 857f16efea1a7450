import type { Edition } from "@inverta/call";
import type { CodePage, PlusSign } from "@inverta/encoding";
import {
  type DateTimeMask,
  type FieldDefinition,
  type FieldOption,
  type Format,
  formatBytesMax,
} from "@inverta/fdt";
import { largeValueBytesMax, longValueBytesMax } from "./limits.ts";

/** What a file's stored values depend on. */
export interface Storage {
  readonly edition: Edition;
  readonly codePage: CodePage;
  readonly plusSign: PlusSign;
}

/** All that is needed to convert a value, be it a field's or a descriptor's. */
export interface ValueType {
  readonly name: string;
  readonly storage: Storage;
  readonly format: Format;
  /** The standard length; 0 if variable. */
  readonly length: number;
  /** The longest value, in bytes; for U, in digits. */
  readonly lengthMax: number;
  /** Of the length that precedes a variable value in a buffer: 1, for LA 2, for LB 4. */
  readonly prefixBytes: number;
  readonly keepsBlanks: boolean;
  readonly unconverted: boolean;
  readonly highOrderFirst: boolean;
  readonly dateTimeMask: DateTimeMask | undefined;
  /** TZ: stored in UTC, and shown in the session's zone. */
  readonly zoned: boolean;
}

export interface ElementaryField extends ValueType {
  readonly kind: "field";
  readonly definition: FieldDefinition;
  /** Its place in the record, or in an occurrence of `periodicGroup`. */
  readonly slot: number;
  readonly periodicGroup: PeriodicGroup | undefined;
  readonly multiple: boolean;
  readonly fixed: boolean;
  readonly suppressed: boolean;
  readonly nullable: boolean;
  readonly notNull: boolean;
  /** Long values lie in chunks outside the record: LB, unless a descriptor, whose keys come from the image. */
  readonly chunked: boolean;
}

export interface Group {
  readonly kind: "group";
  readonly name: string;
  readonly definition: FieldDefinition;
  readonly periodicGroup: PeriodicGroup | undefined;
  readonly members: readonly LayoutField[];
}

export interface PeriodicGroup {
  readonly kind: "periodic";
  readonly name: string;
  readonly definition: FieldDefinition;
  readonly slot: number;
  readonly members: readonly LayoutField[];
  /** The slots of one occurrence that callers see. */
  readonly slots: readonly ElementaryField[];
  /** Those, and then the hidden ones, which an occurrence may lack. */
  readonly storedSlots: readonly ElementaryField[];
}

export type LayoutField = ElementaryField | Group | PeriodicGroup;

/** What has a slot in a record. Plain groups have none. */
export type SlotField = ElementaryField | PeriodicGroup;

export interface FieldTree {
  readonly fields: readonly LayoutField[];
  readonly slots: readonly SlotField[];
  /** They follow `slots`. */
  readonly hiddenSlots: readonly SlotField[];
  /** In FDT order. */
  readonly byName: ReadonlyMap<string, LayoutField>;
}

/** A type with no options. */
export function plainType(name: string, storage: Storage, format: Format, length: number): ValueType {
  return {
    name,
    storage,
    format,
    length,
    lengthMax: formatBytesMax[format],
    prefixBytes: 1,
    keepsBlanks: false,
    unconverted: false,
    highOrderFirst: false,
    dateTimeMask: undefined,
    zoned: false,
  };
}

export function elementaryField(
  definition: FieldDefinition,
  type: ValueType,
  slot: number,
  periodicGroup: PeriodicGroup | undefined,
): ElementaryField {
  const has = (option: FieldOption): boolean => definition.options.includes(option);
  const long = has("LA") || has("LB");
  const bounded = has("FI") || type.format === "G";
  const chunked = has("LB") && !has("DE");
  const inlineLengthMax = long ? longValueBytesMax : bounded ? type.length : type.lengthMax;
  return {
    ...type,
    chunked,
    lengthMax: chunked ? largeValueBytesMax : inlineLengthMax,
    prefixBytes: has("LB") ? 4 : long ? 2 : 1,
    keepsBlanks: has("NB"),
    unconverted: has("NV"),
    highOrderFirst: has("HF"),
    dateTimeMask: definition.dateTimeMask,
    zoned: has("TZ"),
    kind: "field",
    definition,
    slot,
    periodicGroup,
    multiple: has("MU"),
    fixed: has("FI"),
    suppressed: has("NU"),
    nullable: has("NC"),
    notNull: has("NN"),
  };
}

/** Hidden fields are in no group and have no name here. Their slots come last, so that callers need not skip them. */
export function buildFieldTree(definitions: readonly FieldDefinition[], storage: Storage): FieldTree {
  const fields: LayoutField[] = [];
  const slots: SlotField[] = [];
  const byName = new Map<string, LayoutField>();
  const membersByDepth = [fields];
  const hidden = hiddenDefinitions(definitions);
  let shownSlots = 0;
  let periodicGroup: (PeriodicGroup & Record<"slots" | "storedSlots", ElementaryField[]>) | undefined;
  const periodicGroups = new Map<FieldDefinition, NonNullable<typeof periodicGroup>>();
  for (const showing of [true, false]) {
    for (const definition of definitions) {
      const { name, level, format } = definition;
      if (level === 1) periodicGroup = periodicGroups.get(definition);
      if (hidden.has(definition) === showing) continue;
      const members: LayoutField[] = [];
      let field: LayoutField;
      if (format) {
        const owner: SlotField[] = periodicGroup?.storedSlots ?? slots;
        const type = plainType(name, storage, format, definition.length);
        field = elementaryField(definition, type, owner.length, periodicGroup);
        owner.push(field);
        if (showing) periodicGroup?.slots.push(field);
      } else if (definition.options.includes("PE")) {
        const slot = slots.length;
        periodicGroup = { kind: "periodic", name, definition, slot, members, slots: [], storedSlots: [] };
        periodicGroups.set(definition, periodicGroup);
        field = periodicGroup;
        slots.push(field);
      } else {
        field = { kind: "group", name, definition, periodicGroup, members };
      }
      if (!showing) continue;
      membersByDepth[level - 1]?.push(field);
      membersByDepth[level] = members;
      byName.set(name, field);
      shownSlots = slots.length;
    }
  }
  return { fields, slots: slots.slice(0, shownSlots), hiddenSlots: slots.slice(shownSlots), byName };
}

/** The hidden fields, and the groups that have no others. */
function hiddenDefinitions(definitions: readonly FieldDefinition[]): Set<FieldDefinition> {
  const hidden = new Set<FieldDefinition>();
  let nextShownLevel = 0;
  for (const definition of definitions.toReversed()) {
    if (definition.format ? definition.hidden : nextShownLevel <= definition.level) hidden.add(definition);
    else nextShownLevel = definition.level;
  }
  return hidden;
}

/** The field itself, or every elementary field below the group. */
export function elementaryFieldsOf(field: LayoutField): ElementaryField[] {
  return field.kind === "field" ? [field] : field.members.flatMap(elementaryFieldsOf);
}
