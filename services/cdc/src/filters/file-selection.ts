import type { SubscriptionDefinition } from "@inverta/catalog";
import type { LayoutField, Naming } from "@inverta/record";
import type { CompiledDefinition, Definitions } from "@inverta/store";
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
  { selections }: SubscriptionDefinition,
  definitions: Definitions,
  file: number,
  fdtVersion: number,
): Promise<FileSelection> {
  const { fields, filter } = selections[file] ?? {};
  const definition = await definitions.get(file, fdtVersion);
  const names = fields && parseFieldList(fields.text, await definitions.get(file, fields.fdtVersion));
  return {
    definition,
    naming: definition.naming,
    fields: names ? chosenFields(definition.layout.fields, names) : definition.layout.fields,
    filter: filter && compileFilter(filter.text, await definitions.get(file, filter.fdtVersion)),
  };
}
