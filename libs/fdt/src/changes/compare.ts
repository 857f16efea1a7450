import { parentNames } from "../derived-rules.ts";
import { formatLine } from "../dialects/open-systems-writer.ts";
import type { Fdt, FieldDefinition } from "../model.ts";
import { type Definition, definitionsOf, isDescriptor } from "./editing.ts";

export interface Difference {
  readonly name: string;
  /** Its statement in each FDT; null in one that lacks it. */
  readonly before: string | null;
  readonly after: string | null;
}

/** In the order of the later FDT, then what only the earlier has. */
export function compareFdts(earlier: Fdt, later: Fdt): Difference[] {
  const linesOf = (fdt: Fdt): Map<string, string> =>
    new Map(definitionsOf(fdt).map((definition) => [definition.name, formatLine(definition)]));
  const [old, current] = [linesOf(earlier), linesOf(later)];
  return [...new Set([...current.keys(), ...old.keys()])]
    .map((name) => ({ name, before: old.get(name) ?? null, after: current.get(name) ?? null }))
    .filter(({ before, after }) => before !== after);
}

/** Whether changes of a live file could lead from one to the other, so that the later reads the earlier's records. */
export function couldFollow(earlier: Fdt, later: Fdt): boolean {
  const storage = ({ name, level, format, length, options }: FieldDefinition): string => {
    const lasting = options.filter((option) => ["MU", "PE", "FI", "LB", "HF"].includes(option));
    const fixedLength = format === "G" || options.includes("FI") ? length : 0;
    return [name, level, format === "U" ? "P" : format, fixedLength, ...lasting].join();
  };
  return earlier.fields.every((field, index) => {
    const next = later.fields[index];
    return next && storage(field) === storage(next) && !(field.format === "P" && next.format === "U");
  });
}

/** False only if every record has the same index entries under both, and no value need be checked for UQ. */
export function needsNewIndex(earlier: Fdt, later: Fdt): boolean {
  const [old, current] = [earlier, later].map((fdt) => definitionsOf(fdt).filter(isDescriptor));
  if (!old || !current || old.length !== current.length) return true;
  return current.some((descriptor) => {
    const was = old.find(({ name }) => name === descriptor.name);
    if (!was || keySource(earlier, was) !== keySource(later, descriptor)) return true;
    return uniqueness(descriptor) !== "" && uniqueness(descriptor) !== uniqueness(was);
  });
}

function uniqueness(descriptor: Definition): string {
  const options: readonly string[] = "options" in descriptor ? descriptor.options : [];
  return options.filter((option) => option === "UQ" || option === "XI").join();
}

/** What a descriptor's keys depend on. A field's own do not depend on its length, nor on U or P. */
function keySource({ fields }: Fdt, descriptor: Definition): string {
  const shaping = (options: readonly string[]): string[] =>
    options.filter((option) => !["DE", "UQ", "XI", "NN"].includes(option));
  if (!("kind" in descriptor)) return shaping(descriptor.options).join();
  const parents = fields.filter(({ name }) => parentNames(descriptor).includes(name));
  return parents.map(({ length, format, options }) => [length, format, ...shaping(options)].join()).join(";");
}
