// What LF tells about each item of an FDT, whatever the layout.
import {
  type ConstraintDefinition,
  type DerivedDefinition,
  type FieldDefinition,
  withoutDeletedFields,
} from "@inverta/fdt";
import type { FileLayout } from "@inverta/record";

export interface FieldEntry {
  definition: FieldDefinition;
  options1: number;
  options2: number;
}

/** A special descriptor, subfield or superfield. */
export interface SpecialEntry {
  definition: Exclude<DerivedDefinition, ConstraintDefinition>;
  format: string;
  length: number;
  options1: number;
}

/** Both files of a referential constraint report it. */
export interface ConstraintEntry {
  definition: ConstraintDefinition;
  otherFile: number;
  isPrimary: boolean;
}

export interface FdtEntries {
  fields: FieldEntry[];
  specials: SpecialEntry[];
  constraints: ConstraintEntry[];
}

type Bits = Readonly<Record<string, number>>;

const options1 = {
  DE: 0x80,
  FI: 0x40,
  MU: 0x20,
  NU: 0x10,
  PE: 0x08,
  phoneticParent: 0x04,
  partParent: 0x02,
  UQ: 0x01,
};
const options2 = { NB: 0x80, NV: 0x40, HF: 0x20, XI: 0x10, LA: 0x08, LB: 0x04, NN: 0x02, NC: 0x01 };
const specialOptions1 = { DE: 0x80, XI: 0x40, MU: 0x20, NU: 0x10, PE: 0x08, withoutHE: 0x04, UQ: 0x01 };
const hyperOptions1 = { MU: 0x20, NU: 0x10, PE: 0x08, UQ: 0x01 };

/** `others` are the layouts of the database's files, by number. */
export function fdtEntries(
  file: number,
  layout: FileLayout,
  others: ReadonlyMap<number, FileLayout>,
  withDeleted: boolean,
): FdtEntries {
  const { fields, derived: all } = withDeleted ? layout.fdt : withoutDeletedFields(layout.fdt);
  const derived = all.filter(({ disabled }) => withDeleted || !disabled);
  const partParents = new Set(
    derived.flatMap((item) => ("parts" in item ? item.parts.map(({ parent }) => parent) : [])),
  );
  const phoneticParents = new Set(derived.flatMap((item) => (item.kind === "phonetic" ? item.parent : [])));
  const fieldEntry = (definition: FieldDefinition): FieldEntry => {
    const { name } = definition;
    const unseen = definition.disabled && !withDeleted ? ["DE", "UQ", "XI"] : [];
    const own = definition.options.filter((option) => !unseen.includes(option));
    const options: string[] = [...own, ...inheritedOptions(layout, name)];
    if (partParents.has(name)) options.push("partParent");
    if (phoneticParents.has(name)) options.push("phoneticParent");
    return { definition, options1: bitsOf(options, options1), options2: bitsOf(options, options2) };
  };
  const referring = [...others].flatMap(([otherFile, other]) =>
    constraintsOf(other)
      .filter(({ primaryFile }) => primaryFile === file)
      .map((definition) => ({ definition, otherFile, isPrimary: true })),
  );
  return {
    fields: fields.map(fieldEntry),
    specials: derived.flatMap((item) => (item.kind === "constraint" ? [] : specialEntry(layout, item))),
    constraints: [
      ...constraintsOf(layout).map((definition) => ({
        definition,
        otherFile: definition.primaryFile,
        isPrimary: false,
      })),
      ...referring,
    ],
  };
}

export function bitsOf(options: readonly string[], bits: Bits): number {
  return options.reduce((sum, option) => sum | (bits[option] ?? 0), 0);
}

function constraintsOf({ fdt }: FileLayout): ConstraintDefinition[] {
  return fdt.derived.filter((item) => item.kind === "constraint");
}

function specialEntry(layout: FileLayout, definition: SpecialEntry["definition"]): SpecialEntry {
  if (definition.kind === "hyper") {
    const { format, length, options } = definition;
    return { definition, format, length, options1: bitsOf(options, hyperOptions1) };
  }
  const { name } = definition;
  const typeOwner = "parts" in definition ? name : definition.parent;
  const { format = " ", length = 0 } = layout.source(typeOwner, true)?.type ?? {};
  if (definition.kind === "phonetic") return { definition, format, length, options1: 0 };

  const parents = "parts" in definition ? definition.parts.map(({ parent }) => parent) : [definition.parent];
  const options = [...definition.options, ...parents.flatMap((parent) => inheritedOptions(layout, parent))];
  if (layout.descriptor(name) || definition.disabled) options.push("DE");
  if (definition.kind === "collation" && !options.includes("HE")) options.push("withoutHE");
  return { definition, format, length, options1: bitsOf(options, specialOptions1) };
}

/** What a field passes on to those derived from it. The members of a periodic group count as PE. */
function inheritedOptions(layout: FileLayout, name: string): string[] {
  const { fields } = layout.fdt;
  const field = layout.field(name);
  const own = field?.definition.options.filter((option) => option === "MU" || option === "NU") ?? [];
  // The layout has no deleted field, so its group is looked up in the FDT.
  const topOf = (place: number): FieldDefinition | undefined =>
    fields.findLast(({ level }, index) => level === 1 && index <= place);
  const top = field
    ? (field.kind === "periodic" ? field : field.periodicGroup)?.definition
    : topOf(fields.findIndex((each) => each.name === name));
  return top?.options.includes("PE") ? [...own, "PE"] : own;
}
