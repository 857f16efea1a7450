import { InputError, quoteInput } from "@inverta/encoding";
import { oneOf } from "../dialects/field-statement.ts";
import { type Fdt, type FieldOption, fieldOptions } from "../model.ts";
import { upperCase } from "../source-text.ts";
import { appended } from "./additions.ts";
import { type Definition, edited, findDefinition, findEach, isDescriptor, refuse } from "./editing.ts";

const invertOptions = ["UQ", "XI", "TR"] as const;
const descriptorsPerRunMax = 256;

/** INVERT. Each is a field's name with options, as in `AE,UQ`, or a statement, as in `S1=AA(1,4),AB(1,2)`. */
export function invertDescriptors(fdt: Fdt, descriptors: readonly string[]): Fdt {
  if (descriptors.length === 0 || descriptors.length > descriptorsPerRunMax)
    throw new InputError(`give 1 to ${descriptorsPerRunMax} descriptors`);
  return descriptors.reduce((next, text) => (/[=(]/.test(text) ? withDerived : withField)(next, text), fdt);
}

function withField(fdt: Fdt, text: string): Fdt {
  const [name = "", ...items] = text.split(",").map((item) => item.trim());
  const field = findDefinition(fdt, name);
  if (isDescriptor(field)) refuse(field, "it is a descriptor already");
  if ("kind" in field || !field.format) refuse(field, "only an elementary field can be inverted by its name");
  if (field.deleted) refuse(field, "it is deleted; undelete it first");
  if (field.options.includes("LB"))
    refuse(field, "an LB field cannot be inverted, as its values lie outside the records");
  const given = items.map((item) => oneOf(invertOptions, upperCase(item), "an option of a descriptor"));
  const wanted: FieldOption[] = [...field.options, "DE", ...given];
  const options = fieldOptions.filter((option) => wanted.includes(option));
  return edited(fdt, (item) => (item === field ? { ...field, options } : item));
}

function withDerived(fdt: Fdt, text: string): Fdt {
  const [next, added] = appended(fdt, text);
  if (added.length === 0) throw new InputError(`${quoteInput(text)} defines no descriptor`);
  const other = added.find((item) => !("kind" in item) || !isDescriptor(item));
  return other ? refuse(other, "this is no sub-, super-, phonetic, collation or hyperdescriptor") : next;
}

/** RELEASE. A field stays; a derived descriptor goes altogether. */
export function releaseDescriptors(fdt: Fdt, names: readonly string[]): Fdt {
  const released = findUnconstrained(fdt, names);
  return edited(fdt, (item) => {
    if (!released.includes(item)) return item;
    const { disabled, ...field } = item;
    return "kind" in field ? undefined : withoutOptions(field, ["DE", ...invertOptions]);
  });
}

/** DELDE and UNDELDE. */
export function setDescriptorsDeleted(fdt: Fdt, names: readonly string[], deleting: boolean): Fdt {
  const chosen = findUnconstrained(fdt, names);
  return edited(fdt, (item) => {
    if (!chosen.includes(item)) return item;
    const { disabled = false, ...rest } = item;
    if (disabled === deleting) refuse(item, deleting ? "it is deleted already" : "it is not deleted");
    return deleting ? { ...rest, disabled: true } : rest;
  });
}

export function withoutUniqueness(fdt: Fdt, names: readonly string[]): Fdt {
  return edited(fdt, (item) => (names.includes(item.name) ? withoutOptions(item, ["UQ", "XI"]) : item));
}

function withoutOptions(item: Definition, dropped: readonly string[]): Definition {
  if (!("options" in item)) return item;
  return { ...item, options: item.options.filter((option) => !dropped.includes(option)) } as Definition;
}

function findUnconstrained(fdt: Fdt, names: readonly string[]): Definition[] {
  const found = findEach(fdt, names);
  for (const item of found) {
    if (!isDescriptor(item)) refuse(item, "it is no descriptor");
    const user = fdt.derived.find((other) => other.kind === "constraint" && other.foreignKey === item.name);
    if (user) refuse(item, `it is the foreign key of constraint ${user.name}; drop that first`);
  }
  return found;
}
