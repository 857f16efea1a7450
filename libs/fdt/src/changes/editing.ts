// What the changes of an FDT share. Each returns the next FDT, or throws an InputError that names the rule.
import { InputError, quoteInput } from "@inverta/encoding";
import { buildFdt } from "../build-fdt.ts";
import { parentNames } from "../derived-rules.ts";
import type { DerivedDefinition, Fdt, FieldDefinition } from "../model.ts";
import { upperCase } from "../source-text.ts";

export type Definition = FieldDefinition | DerivedDefinition;

const namesMax = 800;

export function refuse({ name }: { name: string }, rule: string): never {
  throw new InputError(rule, { field: name });
}

export function definitionsOf({ fields, derived }: Fdt): Definition[] {
  return [...fields, ...derived];
}

/** As written, and failing that in upper case. */
export function findDefinition(fdt: Fdt, written: string): Definition {
  const named = (wanted: string): Definition | undefined =>
    definitionsOf(fdt).find(({ name }) => name === wanted);
  const found = named(written) ?? named(upperCase(written));
  if (!found) throw new InputError(`the file has nothing with the short name ${quoteInput(written)}`);
  return found;
}

export function findEach(fdt: Fdt, names: readonly string[]): Definition[] {
  if (names.length === 0 || names.length > namesMax) throw new InputError(`give 1 to ${namesMax} names`);
  const found = names.map((name) => findDefinition(fdt, name));
  const repeated = found.find((definition, index) => found.indexOf(definition) < index);
  return repeated ? refuse(repeated, "the name is given twice") : found;
}

export function isDescriptor(definition: Definition): boolean {
  if (!("kind" in definition)) return definition.options.includes("DE");
  return !["subfield", "superfield", "constraint"].includes(definition.kind);
}

export function childOf({ derived }: Fdt, name: string): DerivedDefinition | undefined {
  return derived.find((item) => item.kind !== "constraint" && parentNames(item).includes(name));
}

/** `edit` gives each definition's successor, or undefined to drop it. The result obeys every rule of an FDT. */
export function edited(fdt: Fdt, edit: (definition: Definition) => Definition | undefined): Fdt {
  const definitions = definitionsOf(fdt).flatMap((definition) => edit(definition) ?? []);
  return buildFdt(definitions.map((definition) => ({ line: undefined, definition })));
}

/** Refuses new definitions that rest on a deleted field, or come deleted themselves. */
export function checkAdded(fdt: Fdt, added: readonly Definition[]): void {
  for (const definition of added) {
    if (definition.disabled || ("deleted" in definition && definition.deleted))
      refuse(definition, "what is added cannot be marked as deleted");
    const parents = "kind" in definition ? parentNames(definition) : [];
    const hidden = fdt.fields.find(({ name, deleted }) => deleted && parents.includes(name));
    if (hidden) refuse(definition, `its parent ${hidden.name} is deleted; undelete that first`);
  }
}
