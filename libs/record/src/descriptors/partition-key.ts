import { type ByteString, InputError } from "@inverta/encoding";
import type { FileLayout } from "../file-layout.ts";
import { partialRecordFromJson } from "../json/from-json.ts";
import type { SortKey } from "./sort-key.ts";

/** What places a record in a partition. Throws an InputError for a field that cannot. */
export function partitionKeyOf(layout: FileLayout, field: string): SortKey {
  const descriptor = layout.descriptor(field);
  const key = descriptor?.kind === "field" && !descriptor.repeating ? layout.sortKey(field) : undefined;
  if (key) return key;
  throw new InputError("the partitioning field must be an elementary descriptor that does not repeat", {
    field,
  });
}

/** The key of a value as people write it. Throws an InputError for one that the field cannot have. */
export function highKeyOf(layout: FileLayout, field: string, text: string): ByteString {
  const key = partitionKeyOf(layout, field);
  let json: object = { [field]: text };
  for (
    let inner = field, group = groupOf(layout, inner);
    group;
    inner = group, group = groupOf(layout, inner)
  )
    json = { [group]: json };
  return key.keyOf(partialRecordFromJson(layout, json).values);
}

function groupOf({ fdt }: FileLayout, name: string): string | undefined {
  const index = fdt.fields.findIndex((field) => field.name === name);
  const level = fdt.fields[index]?.level ?? 1;
  return fdt.fields.slice(0, index).findLast((field) => field.level < level)?.name;
}
