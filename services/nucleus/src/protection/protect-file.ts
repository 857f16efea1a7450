import type { Protection } from "@inverta/api/catalog/v1/catalog";
import type { FileParameters } from "@inverta/catalog";
import { InputError, quoteInput } from "@inverta/encoding";
import type { FileLayout, LayoutField } from "@inverta/record";
import { byNumber, type Draft } from "../files/changes/draft.ts";
import { stateOf } from "../files/file-events.ts";
import type { OpenFile } from "../files/open-file.ts";
import type { Nucleus } from "../nucleus.ts";

const levelMax = 15;

/** Of several entries for a field, the last counts. */
export function protectFile(
  { files }: Nucleus,
  file: OpenFile,
  { readLevel, updateLevel, fields: given }: Protection,
): Draft {
  if (
    [{ readLevel, updateLevel }, ...given].some(
      (levels) => Math.max(levels.readLevel, levels.updateLevel) > levelMax,
    )
  )
    throw new InputError(`levels run from 0 to ${levelMax}`);
  const byName = new Map(
    given.flatMap((levels) =>
      namesIn(file.layout, levels.name).map(
        (name) => [name, { name, readLevel: levels.readLevel, updateLevel: levels.updateLevel }] as const,
      ),
    ),
  );
  const fields = [...byName.values()].filter((levels) => levels.readLevel + levels.updateLevel > 0);
  const protection: FileParameters["protection"] =
    readLevel + updateLevel + fields.length > 0 ? { readLevel, updateLevel, fields } : undefined;
  return {
    files: byNumber(
      files
        .chainOf(file)
        .map((member) => ({ ...stateOf(member), parameters: { ...member.parameters, protection } })),
    ),
    detail: protection ? "set the protection levels" : "removed the protection levels",
  };
}

function namesIn(layout: FileLayout, name: string): string[] {
  const below = (field: LayoutField): string[] =>
    field.kind === "field" ? [field.name] : field.members.flatMap(below);
  const field = layout.field(name);
  if (field) return below(field);
  // A deleted field keeps its levels, since it may come back.
  if ([...layout.fdt.fields, ...layout.fdt.derived].some((item) => item.name === name)) return [name];
  throw new InputError(`the file has no field ${quoteInput(name)}`);
}
