import type { Fdt, FieldDefinition } from "../model.ts";
import { childOf, type Definition, edited, findEach, isDescriptor, refuse } from "./editing.ts";

/** DELFN and UNDELFN. A group stands for its members. */
export function setFieldsDeleted(fdt: Fdt, names: readonly string[], deleting: boolean): Fdt {
  const chosen = new Set<Definition>();
  for (const named of findEach(fdt, names)) {
    if ("kind" in named)
      refuse(named, "only fields and groups can be deleted, not what is derived from them");
    const members = elementaryFields(fdt, named).filter(({ deleted = false }) => deleted !== deleting);
    if (members.length === 0) refuse(named, deleting ? "it is deleted already" : "it is not deleted");
    for (const field of members) {
      if (deleting) checkDeletable(fdt, field);
      chosen.add(field);
    }
  }
  const next = edited(fdt, (item) => {
    if (!chosen.has(item)) return item;
    const { deleted, hidden, ...field } = item as FieldDefinition;
    return deleting ? { ...field, deleted: true, hidden: true } : field;
  });
  const [first] = chosen;
  if (first && next.fields.every(({ format, deleted }) => !format || deleted))
    refuse(first, "a file must keep one field at least");
  return next;
}

function elementaryFields({ fields }: Fdt, named: FieldDefinition): FieldDefinition[] {
  const following = fields.slice(fields.indexOf(named) + 1);
  const end = following.findIndex(({ level }) => level <= named.level);
  return [named, ...following.slice(0, end < 0 ? undefined : end)].filter(({ format }) => format);
}

function checkDeletable(fdt: Fdt, field: FieldDefinition): void {
  if (isDescriptor(field)) refuse(field, "a descriptor cannot be deleted as a field; release it first");
  const child = childOf(fdt, field.name);
  if (child) refuse(field, `a parent cannot be deleted, and it is one of ${child.name}`);
  if (field.options.includes("NN"))
    refuse(field, "an NN field cannot be deleted, as new records would have no value for it; drop NN first");
}
