import { parentNames } from "./derived-rules.ts";
import type { Fdt, FieldDefinition } from "./model.ts";

export function withoutEmptyGroups(fields: readonly FieldDefinition[]): FieldDefinition[] {
  const kept: FieldDefinition[] = [];
  for (const field of fields.toReversed())
    if (field.format || (kept.at(-1)?.level ?? 0) > field.level) kept.push(field);
  return kept.reverse();
}

/** The FDT as programs and ADACDC see it: without logically deleted fields, and what depends on them. */
export function withoutDeletedFields(fdt: Fdt): Fdt {
  let deletedLevel = Number.POSITIVE_INFINITY;
  const fields = withoutEmptyGroups(
    fdt.fields.filter(({ level, deleted }) => {
      if (level <= deletedLevel) deletedLevel = deleted ? level : Number.POSITIVE_INFINITY;
      return level < deletedLevel;
    }),
  );
  const names = new Set(fields.map(({ name }) => name));
  // A constraint's key may itself be derived.
  for (const item of fdt.derived)
    if (parentNames(item).every((name) => names.has(name))) names.add(item.name);
  return { ...fdt, fields, derived: fdt.derived.filter(({ name }) => names.has(name)) };
}

/** All that decoding needs. Collations, exits and constraints add nothing to a record, and may be beyond us. */
export function fdtForDecoding(fdt: Fdt): Fdt {
  const unneeded = ["collation", "hyper", "constraint"];
  return { ...fdt, derived: fdt.derived.filter(({ kind }) => !unneeded.includes(kind)) };
}

/** A new file has no deleted fields, and no mainframe's exit runs here. */
export function fdtForNewFile(original: Fdt): { fdt: Fdt; notes: string[] } {
  const kept = withoutDeletedFields(original);
  const names = new Set([...kept.fields, ...kept.derived].map(({ name }) => name));
  const notes = [...original.fields, ...original.derived]
    .filter(({ name }) => !names.has(name))
    .map(({ name }) => `field ${name}: deleted in the original file, and left out`);
  const derived = kept.derived.map((item) => {
    if (item.kind !== "collation" || item.exit === undefined) return item;
    const { exit, ...plain } = item;
    notes.push(`field ${item.name}: Unicode's default order takes the place of collation exit ${exit}`);
    return plain;
  });
  return { fdt: { fields: kept.fields, derived }, notes };
}
