import { Code, ConnectError } from "@connectrpc/connect";
import type { FileDefinition } from "@inverta/api/catalog/v1/catalog";
import { type Caller, requireRead } from "@inverta/service";
import { definitionToMessage } from "@inverta/store";
import type { Parts } from "./parts.ts";

export async function describeFile(
  parts: Parts,
  number: number,
  caller: Caller,
): Promise<{ definition: FileDefinition }> {
  requireRead(caller, parts.database, [number]);
  const nucleus = parts.nucleus();
  if (!nucleus?.isActive)
    throw new ConnectError(`database ${parts.database} is not active here`, Code.Unavailable);
  const file = nucleus.files.get(number);
  if (!file) throw new ConnectError(`database ${parts.database} has no file ${number}`, Code.NotFound);
  return { definition: definitionToMessage(file.definition) };
}
