import type { LayoutField } from "@inverta/record";
import type { Meaning } from "@inverta/record/values";
import type { CompiledDefinition } from "@inverta/store";
import { errorAt, type Token, Tokens, unexpected } from "./tokens.ts";

/** A long name gives values the DDM's meaning, and a short name leaves them as stored. */
export function findField(
  { layout, naming, name: fileName }: CompiledDefinition,
  name: Token,
): { field: LayoutField; meaning: Meaning } {
  for (const key of [name.text, name.text.toUpperCase()]) {
    const named = naming.find(key);
    const field = layout.field(named?.shortName ?? key);
    if (field) return { field, meaning: named?.meaning ?? { kind: "stored" } };
    if (layout.source(named?.shortName ?? key))
      throw errorAt(name, `${key} is derived from other fields; name those`);
  }
  throw errorAt(name, `${fileName} has no field ${name.text.slice(0, 40)}`);
}

/** The short names in a list. Every record has its ISN, so naming that changes nothing. */
export function parseFieldList(source: string, definition: CompiledDefinition): Set<string> {
  const tokens = new Tokens(source);
  const names = new Set<string>();
  do {
    const name = tokens.name();
    if (name.text.toUpperCase() !== "ISN") names.add(findField(definition, name).field.name);
  } while (tokens.accept(","));
  if (tokens.peek().kind !== "end") throw unexpected(tokens.peek(), "a comma or the end");
  return names;
}

/** The chosen fields and groups, each within the groups around it. */
export function chosenFields(fields: readonly LayoutField[], names: ReadonlySet<string>): LayoutField[] {
  return fields.flatMap((field): LayoutField[] => {
    if (names.has(field.name)) return [field];
    if (field.kind === "field") return [];
    const members = chosenFields(field.members, names);
    return members.length > 0 ? [{ ...field, members }] : [];
  });
}
