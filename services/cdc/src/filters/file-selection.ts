import type { Subscription } from "@inverta/catalog";
import type { LayoutField, Naming } from "@inverta/record";
import type { CompiledDefinition, Definitions } from "@inverta/store";
import { shownIsn } from "../events/partition-view.ts";
import { chosenFields, parseFieldList } from "./fields.ts";
import { compileFilter, type Filter } from "./filter.ts";

/** The fields that events show, and their names. */
export interface RecordShape {
  readonly fields: readonly LayoutField[];
  readonly naming: Naming;
}

/** What a subscription publishes of a file under one FDT version. */
export interface FileSelection extends RecordShape {
  readonly definition: CompiledDefinition;
  readonly filter: Filter | undefined;
}

export async function selectFile(
  subscription: Subscription,
  definitions: Definitions,
  file: number,
  fdtVersion: number,
): Promise<FileSelection> {
  const { fields, filter } = subscription.selections[file] ?? {};
  const definition = await definitions.get(file, fdtVersion);
  const names = fields && parseFieldList(fields.text, await definitions.get(file, fields.fdtVersion));
  const passes = filter && compileFilter(filter.text, await definitions.get(file, filter.fdtVersion));
  return {
    definition,
    naming: definition.naming,
    fields: names ? chosenFields(definition.layout.fields, names) : definition.layout.fields,
    filter:
      passes && subscription.partitioned
        ? (change, image) => passes({ ...change, isn: shownIsn(subscription, file, change.isn) }, image)
        : passes,
  };
}
