// The fields that Inverta adds to the FDT of a multiclient or ciphered file.
import type { FileParameters } from "@inverta/catalog";
import { InputError } from "@inverta/encoding";
import { type DerivedDefinition, type Fdt, type FieldDefinition, formatBytesMax } from "@inverta/fdt";
import { clearFieldsOf, type FileLayout } from "@inverta/record";

const uniqueOptions: readonly string[] = ["UQ", "XI"];

/** A definition that has its own fields already, as an exported one does, stays as it is. */
export function withOwnFields(
  fdt: Fdt,
  parameters: FileParameters,
): { fdt: Fdt; parameters: FileParameters } {
  const { ownerIdLength, cipherCheck } = parameters;
  let { ownerField, cipherField } = parameters;
  let result = fdt;
  if (ownerIdLength && !ownerField) {
    ownerField = freeName(result, "O");
    const owner: FieldDefinition = {
      name: ownerField,
      level: 1,
      format: "A",
      length: ownerIdLength,
      options: ["DE"],
    };
    result = uniqueByOwner({ ...result, fields: [...result.fields, owner] }, owner);
  }
  if (cipherCheck && !cipherField) {
    cipherField = freeName(result, "Z");
    const options = ["NU", "MU", "LA", "NB", "NV"] as const;
    const holder: FieldDefinition = {
      name: cipherField,
      level: 1,
      format: "A",
      length: 0,
      options,
      deleted: true,
      hidden: true,
    };
    result = { ...result, fields: [...result.fields, holder] };
  }
  return { fdt: result, parameters: { ...parameters, ownerField, cipherField } };
}

/** Throws an InputError for a definition under which owners or the cipher would not hold. */
export function checkOwnFields(
  layout: FileLayout,
  { ownerIdLength, ownerField, cipherCheck, cipherField }: FileParameters,
): void {
  const owner = layout.field(ownerField ?? "");
  const isPlain = owner?.kind === "field" && owner.format === "A" && !owner.multiple && !owner.periodicGroup;
  if ((ownerIdLength || ownerField) && !(isPlain && owner.length === ownerIdLength))
    throw new InputError("the field holds the owner ID, and must stay as it is", { field: ownerField });
  if (!cipherCheck && !cipherField) return;
  const holder = layout.storedSlots.find(({ name }) => name === cipherField);
  if (
    !cipherCheck ||
    holder?.kind !== "field" ||
    !holder.definition.hidden ||
    !holder.multiple ||
    !holder.keepsBlanks
  )
    throw new InputError("the field holds the cipher text, and must stay as it is", { field: cipherField });
  const [large] = layout.chunkedFields;
  if (large) throw new InputError("a ciphered file cannot have LB fields", { field: large.name });
  // A cascade would change the file with no cipher code.
  const [constraint] = layout.constraints;
  if (constraint)
    throw new InputError("a ciphered file cannot have a foreign key", { field: constraint.name });
}

/** Without the cipher code, only what is in clear can be indexed or converted. */
export function checkCipheredChange(before: FileLayout, after: FileLayout): void {
  const clear = new Set(Array.from(clearFieldsOf(before), ({ name }) => name));
  const advice = "unload the file, define it anew and load it";
  for (const { name } of clearFieldsOf(after))
    if (!clear.has(name))
      throw new InputError(`the field is ciphered, and so cannot be inverted in place; ${advice}`, {
        field: name,
      });
  for (const { name, format, nullable, keepsBlanks } of after.elementaryFields) {
    const old = before.field(name);
    if (
      old?.kind === "field" &&
      (old.format !== format || old.nullable !== nullable || old.keepsBlanks !== keepsBlanks)
    )
      throw new InputError(`the field is ciphered, and so cannot be converted in place; ${advice}`, {
        field: name,
      });
  }
}

/** Two owners may have the same value, so UQ moves to a superdescriptor that begins with the owner ID. */
function uniqueByOwner(fdt: Fdt, owner: FieldDefinition): Fdt {
  let result: Fdt = {
    ...fdt,
    fields: fdt.fields.map(withoutUniqueness),
    derived: fdt.derived.map((item) => ("options" in item ? withoutUniqueness(item) : item)),
  };
  for (const item of [...fdt.fields, ...fdt.derived]) {
    const options = ("options" in item ? (item.options as readonly string[]) : []).filter((option) =>
      uniqueOptions.includes(option),
    );
    if (options.length === 0) continue;
    const parts =
      "parts" in item
        ? item.parts
        : "level" in item
          ? [{ parent: item.name, from: 1, to: bytesOf(item, owner) }]
          : undefined;
    if (!parts)
      throw new InputError("in a multiclient file, this kind of descriptor cannot be unique", {
        field: item.name,
      });
    const byOwner = {
      kind: "super",
      name: freeName(result, "O"),
      options,
      parts: [{ parent: owner.name, from: 1, to: owner.length }, ...parts],
    };
    result = { ...result, derived: [...result.derived, byOwner as DerivedDefinition] };
  }
  return result;
}

/** A value may be longer than its field's standard length, and all of it counts. */
function bytesOf({ format = "A", length, options }: FieldDefinition, owner: FieldDefinition): number {
  if (options.includes("FI") || format === "F" || format === "G") return length;
  return Math.min(formatBytesMax[format], formatBytesMax.A - owner.length);
}

function withoutUniqueness<Item extends { options: readonly string[] }>(item: Item): Item {
  return { ...item, options: item.options.filter((option) => !uniqueOptions.includes(option)) };
}

/** With this initial if one is free. */
function freeName({ fields, derived }: Fdt, initial: string): string {
  const taken = new Set([...fields, ...derived].map(({ name }) => name));
  for (const first of `${initial}ZYXWVUTSRQPONMLKJIHGFDCBA`)
    for (const second of "0123456789ZYXWVUTSRQPONMLKJIHGFEDCBA")
      if (!taken.has(first + second)) return first + second;
  throw new InputError("the FDT leaves no name free for a field that the file needs");
}
