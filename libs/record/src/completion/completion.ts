import type { Hyperdescriptor } from "../descriptors/hyperdescriptor.ts";
import type { ElementaryField } from "../fields.ts";
import type { RecordValues } from "../record-values.ts";
import { type HyperExits, hyperSlot } from "./hyper-exit.ts";
import { type SystemValues, systemSlot } from "./system-fields.ts";

/** What the server adds to a record depends on these. */
export interface Completion {
  readonly file: number;
  /** The stored record that is being changed; undefined for a new one. */
  readonly before: RecordValues | undefined;
  /** Undefined in a utility's load, which keeps the values that it was given. */
  readonly system: SystemValues | undefined;
  /** How many values an MU system field keeps. */
  readonly valuesMax: number;
  readonly exits: HyperExits;
}

/** System fields come first, as they can be parents of a hyperdescriptor. */
export function completeRecord(
  systemFields: readonly ElementaryField[],
  hyperdescriptors: readonly Hyperdescriptor[],
  record: RecordValues,
  { file, before, system, valuesMax, exits }: Completion,
): RecordValues {
  const slots = [...record];
  if (system)
    for (const field of systemFields) slots[field.slot] = systemSlot(field, before, system, valuesMax);
  for (const hyper of hyperdescriptors) slots[hyper.holder.slot] = hyperSlot(hyper, slots, file, exits);
  return slots;
}
