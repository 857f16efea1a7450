import { InputError } from "@inverta/encoding";
import { parseFdt } from "../dialects/open-systems-reader.ts";
import type { Fdt } from "../model.ts";
import { checkAdded, type Definition, edited, findEach, isDescriptor, refuse } from "./editing.ts";

/** The FDT with the statements appended, and those alone. */
export function appended(fdt: Fdt, text: string): [Fdt, Definition[]] {
  const next = parseFdt(text, fdt);
  const added = [...next.fields.slice(fdt.fields.length), ...next.derived.slice(fdt.derived.length)];
  checkAdded(next, added);
  return [next, added];
}

/** NEWFIELD. */
export function addFields(fdt: Fdt, text: string): Fdt {
  const [next, added] = appended(fdt, text);
  if (added.length === 0) throw new InputError("there is no field to add");
  for (const item of added) {
    if (!("kind" in item)) {
      if (item.options.includes("NN"))
        refuse(item, "an added field cannot be NN, as the stored records have no value for it");
    } else if (item.kind === "constraint" || isDescriptor(item)) {
      const instead = item.kind === "constraint" ? "add it as a constraint" : "invert it";
      refuse(item, `only fields and groups, subfields and superfields can be added; ${instead}`);
    }
  }
  return next;
}

export function addConstraints(fdt: Fdt, text: string): Fdt {
  const [next, added] = appended(fdt, text);
  if (added.length === 0) throw new InputError("there is no constraint to add");
  const other = added.find((item) => !isConstraint(item));
  return other
    ? refuse(other, "a constraint is written name=REFINT(foreign key,file,primary key/DX,UX)")
    : next;
}

export function dropConstraints(fdt: Fdt, names: readonly string[]): Fdt {
  const dropped = findEach(fdt, names);
  for (const item of dropped) if (!isConstraint(item)) refuse(item, "this is no referential constraint");
  return edited(fdt, (item) => (dropped.includes(item) ? undefined : item));
}

function isConstraint(definition: Definition): boolean {
  return "kind" in definition && definition.kind === "constraint";
}
