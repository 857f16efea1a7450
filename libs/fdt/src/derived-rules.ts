import { lengthFault } from "./field-rules.ts";
import {
  type ConstraintDefinition,
  type DerivedDefinition,
  type DerivedOption,
  type FieldDefinition,
  type FieldOption,
  formatBytesMax,
  type HyperDefinition,
  isTextFormat,
  type PartsDefinition,
} from "./model.ts";

export interface PlacedField {
  readonly field: FieldDefinition;
  readonly periodicGroup: string | undefined;
}

const parentsMax = 20;
const positionMax = 253;
const hyperExitMax = 255;

const optionsByKind: Readonly<Record<string, readonly DerivedOption[]>> = {
  sub: ["UQ", "XI"],
  super: ["PF", "UQ", "XI"],
  superfield: ["PF"],
  collation: ["LA", "LB", "HE", "UQ", "XI"],
  hyper: ["MU", "NU", "PE", "UQ", "XI"],
};

export function parentNames(derived: DerivedDefinition): readonly string[] {
  if ("parts" in derived) return derived.parts.map((part) => part.parent);
  if (derived.kind === "hyper") return derived.parents;
  return [derived.kind === "constraint" ? derived.foreignKey : derived.parent];
}

function namesWith(parents: readonly PlacedField[], option: FieldOption): string[] {
  return [
    ...new Set(parents.filter(({ field }) => field.options.includes(option)).map(({ field }) => field.name)),
  ];
}

function superFault(
  derived: PartsDefinition,
  parents: readonly PlacedField[],
  length: number,
): string | undefined {
  const parentFormats = parents.map(({ field }) => field.format);
  if (namesWith(parents, "MU").length > 1) return "at most one parent can be MU";
  if (namesWith(parents, "NU").length > 0 && namesWith(parents, "NC").length > 0) {
    return "NU and NC parents cannot be mixed";
  }
  if (new Set(parents.flatMap(({ periodicGroup }) => periodicGroup ?? [])).size > 1) {
    return "the parents are in different periodic groups";
  }
  const format = derived.format ?? parentFormats.findLast(isTextFormat) ?? "B";
  if (format === "F" || format === "G" || format === "P") return "a superdescriptor has format A, W, B or U";
  if (format === "U" && parentFormats.some((parent) => parent !== "U"))
    return "format U needs U parents only";
  if (format === "W" && !parentFormats.includes("W")) return "format W needs a W parent";
  return lengthFault(format, length);
}

function partsFault(derived: PartsDefinition, parents: readonly PlacedField[]): string | undefined {
  const single = derived.kind === "sub" || derived.kind === "subfield";
  if (single !== (parents.length === 1))
    return single ? "there must be exactly one part" : `there must be 2 to ${parentsMax} parts`;
  let length = 0;
  for (const [index, { parent, from, to }] of derived.parts.entries()) {
    const field = parents[index]?.field;
    const range = `${parent}(${from},${to})`;
    if (from < 1 || from > to || to > positionMax)
      return `${range} is not a rising range within 1 to ${positionMax}`;
    if (field?.options.includes("FI") && to > field.length) return `${range} passes the end of an FI field`;
    if (single && field?.format && to > formatBytesMax[field.format]) {
      return `${range} passes the ${formatBytesMax[field.format]} bytes of format ${field.format}`;
    }
    length += to - from + 1;
  }
  if (!single) return superFault(derived, parents, length);
  return derived.format ? "a single part has its parent's format and takes no other" : undefined;
}

function hyperFault(derived: HyperDefinition, parents: readonly PlacedField[]): string | undefined {
  if (derived.exit < 1 || derived.exit > hyperExitMax) return `the exit must be from 1 to ${hyperExitMax}`;
  if (derived.format === "W" || parents.some(({ field }) => field.format === "W")) {
    return "neither a hyperdescriptor nor its parents can have format W";
  }
  return lengthFault(derived.format, derived.length);
}

function optionFault(derived: DerivedDefinition, parents: readonly PlacedField[]): string | undefined {
  if (!("options" in derived)) return undefined;
  const { options, kind } = derived;
  const foreign = options.find((option) => !optionsByKind[kind]?.includes(option));
  if (foreign) return `${foreign} does not apply to a ${kind}${kind.endsWith("field") ? "" : " descriptor"}`;
  const periodic = options.includes("PE") || parents.some(({ periodicGroup }) => periodicGroup);
  if (options.includes("XI") && !(periodic && options.includes("UQ")))
    return "XI needs UQ and a periodic parent";
  return undefined;
}

function kindFault(
  derived: Exclude<DerivedDefinition, ConstraintDefinition>,
  first: PlacedField,
  parents: readonly PlacedField[],
): string | undefined {
  if (derived.kind === "collation") {
    return isTextFormat(first.field.format) ? undefined : "the parent must have format A or W";
  }
  const [longParent] = [...namesWith(parents, "LA"), ...namesWith(parents, "LB")];
  if (longParent) return `the parent ${longParent} is an LA or LB field`;
  if (derived.kind === "hyper") return hyperFault(derived, parents);
  if (derived.kind !== "phonetic") return partsFault(derived, parents);
  if (first.field.format !== "A") return "the parent must have format A";
  return first.periodicGroup ? "the parent cannot be in a periodic group" : undefined;
}

/** What is wrong with the definition, if anything. */
export function derivedFault(
  derived: Exclude<DerivedDefinition, ConstraintDefinition>,
  fields: ReadonlyMap<string, PlacedField>,
): string | undefined {
  const parents: PlacedField[] = [];
  for (const name of parentNames(derived)) {
    const parent = fields.get(name);
    if (!parent) return `the parent ${name} is not a field of this file`;
    if (!parent.field.format) return `the parent ${name} is a group`;
    parents.push(parent);
  }
  const [first] = parents;
  if (!first || parents.length > parentsMax) return `there must be 1 to ${parentsMax} parents`;
  return optionFault(derived, parents) ?? kindFault(derived, first, parents);
}
