import type { LayoutField } from "@inverta/record";
import { elementaryFieldsOf, type SlotField } from "@inverta/record/values";

/** What takes bytes in a sequential record, in its order: plain groups give way to their members. */
export function slotFieldsOf(fields: readonly LayoutField[]): SlotField[] {
  return fields.flatMap((field): SlotField[] =>
    field.kind === "periodic" ? [field] : elementaryFieldsOf(field),
  );
}
