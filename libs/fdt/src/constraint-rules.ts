// What a referential constraint must be, as far as its own file tells.
import { type PlacedField, parentNames } from "./derived-rules.ts";
import type { ConstraintDefinition, DerivedDefinition, FieldDefinition } from "./model.ts";

const fileNumberMax = 65_535;

function fieldKeyFault(constraint: ConstraintDefinition, key: FieldDefinition): string | undefined {
  const { options, systemKind } = key;
  const setsNull = constraint.onDelete === "set-null" || constraint.onUpdate === "set-null";
  if (!options.includes("DE")) return "must be a descriptor";
  if (options.includes("LA") || options.includes("LB")) return "cannot be an LA or LB field";
  if (setsNull && (!options.includes("NC") || options.includes("NN")))
    return "cannot be set to null; that needs NC without NN";
  if (systemKind && (setsNull || constraint.onUpdate === "cascade"))
    return "is a system field, which no constraint can change";
  return undefined;
}

function derivedKeyFault(constraint: ConstraintDefinition, key: DerivedDefinition): string | undefined {
  if (key.kind !== "sub" && key.kind !== "super")
    return "must be a descriptor field, or a sub- or superdescriptor";
  if (constraint.onDelete === "set-null" || constraint.onUpdate !== "refuse")
    return "is derived, so it can neither be set to null nor follow an update";
  return undefined;
}

function keyFault(
  constraint: ConstraintDefinition,
  fields: ReadonlyMap<string, PlacedField>,
  derived: readonly DerivedDefinition[],
): string | undefined {
  const field = fields.get(constraint.foreignKey)?.field;
  const derivedKey = derived.find(({ name }) => name === constraint.foreignKey);
  const repeats = (derivedKey ? parentNames(derivedKey) : [constraint.foreignKey]).some((name) => {
    const placed = fields.get(name);
    return placed?.periodicGroup !== undefined || placed?.field.options.includes("MU");
  });
  if (repeats) return "cannot be MU or in a periodic group";
  if (field) return fieldKeyFault(constraint, field);
  return derivedKey ? derivedKeyFault(constraint, derivedKey) : "is not a field of this file";
}

/** What is wrong with the definition, if anything. */
export function constraintFault(
  constraint: ConstraintDefinition,
  fields: ReadonlyMap<string, PlacedField>,
  derived: readonly DerivedDefinition[],
): string | undefined {
  if (constraint.primaryFile < 1 || constraint.primaryFile > fileNumberMax)
    return `the primary file must be from 1 to ${fileNumberMax}`;
  const fault = keyFault(constraint, fields, derived);
  return fault && `the foreign key ${constraint.foreignKey} ${fault}`;
}
