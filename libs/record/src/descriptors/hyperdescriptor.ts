// An exit's values are kept in a hidden field, so that whoever reads an image can index it without the exit.
import type { FieldDefinition, FieldOption, HyperDefinition } from "@inverta/fdt";
import {
  type ElementaryField,
  elementaryField,
  type PeriodicGroup,
  plainType,
  type SlotField,
  type Storage,
} from "../fields.ts";
import { type Source, singleParentSource } from "./source.ts";

export interface Hyperdescriptor {
  readonly exit: number;
  /** What the exit is given. */
  readonly parents: readonly ElementaryField[];
  /** Holds its values. Without MU it is NC, and null means that the exit gave none. */
  readonly field: ElementaryField;
  /** What has the slot in the record: the field, or with PE a group around it. */
  readonly holder: SlotField;
  readonly source: Source;
}

export function createHyperdescriptor(
  { name, exit, format, length, options }: HyperDefinition,
  parents: readonly ElementaryField[],
  storage: Storage,
  slot: number,
): Hyperdescriptor {
  const fieldOptions: FieldOption[] = [options.includes("MU") ? "MU" : "NC"];
  if (options.includes("NU")) fieldOptions.push("NU");
  const definition: FieldDefinition = { name, level: 1, format, length, options: fieldOptions };
  const members: ElementaryField[] = [];
  const group: PeriodicGroup | undefined = options.includes("PE")
    ? { kind: "periodic", name, definition, slot, members, slots: members, storedSlots: members }
    : undefined;
  const field = elementaryField(
    definition,
    plainType(name, storage, format, length),
    group ? 0 : slot,
    group,
  );
  members.push(field);
  const source = singleParentSource("hyper", field, field, (value) => value);
  return { exit, parents, field, holder: group ?? field, source };
}
