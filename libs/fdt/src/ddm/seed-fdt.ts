import { InputError } from "@inverta/encoding";
import { buildFdt, type Statement } from "../build-fdt.ts";
import {
  type Fdt,
  type FieldDefinition,
  type FieldOption,
  fieldOptions,
  formatBytesMax,
  isTextFormat,
} from "../model.ts";
import {
  type Ddm,
  type DdmEntry,
  isDerived,
  isGroup,
  isIndicator,
  mapType,
  optionsOf,
  storageOf,
} from "./model.ts";

const longAlphaBytesMax = 16_381;

/** The field that an entry implies. */
export function fieldOfEntry(entry: DdmEntry, asGroup: boolean): FieldDefinition {
  const { name, level } = entry;
  if (asGroup)
    return { name, level, format: undefined, length: 0, options: entry.type === "P" ? ["PE"] : [] };
  return { name, level, ...storageOf(entry), options: optionsOf(entry) };
}

/** Text beyond the longest standard length needs LA or LB, and so do Natural's dynamic fields. */
function withLongOption(field: FieldDefinition): FieldDefinition {
  const { format, length } = field;
  if (!format || (length > 0 && length <= formatBytesMax[format])) return field;
  if (!isTextFormat(format) && format !== "B") return field;
  const added: FieldOption[] = length === 0 || length > longAlphaBytesMax ? ["LB"] : ["LA"];
  if (format === "B") added.push("NV", "NB");
  if (!field.options.includes("NC")) added.push("NU");
  const options = fieldOptions.filter((option) => field.options.includes(option) || added.includes(option));
  return { ...field, format: format === "B" ? "A" : format, length: 0, options };
}

function derivedOfEntry(entry: DdmEntry, entries: readonly DdmEntry[]): Statement {
  const { line, name, sources } = entry;
  const parts = sources.map(({ longName, from, to }) => {
    const parent = entries.find((other) => other.longName === longName)?.name;
    if (!parent) throw new InputError(`the DDM has no source field ${longName}`, { line, field: name });
    return { parent, from, to };
  });
  const options = entry.descriptor === "U" ? (["UQ"] as const) : [];
  return { line, definition: { kind: parts.length === 1 ? "sub" : "super", name, parts, options } };
}

/**
 * An FDT for a new file. It cannot decode the records of an existing one, since a DDM may omit, reorder
 * and resize fields. A field with several names stands at the first, and takes the greatest length.
 */
export function seedFdt({ entries, type }: Ddm): { fdt: Fdt; notes: string[] } {
  if (type === mapType)
    throw new InputError("a Map does not say which fields are nested or repeated; give the FDT as well");
  const fields = new Map<string, Statement<FieldDefinition>>();
  const derived = new Map<string, Statement>();
  const notes: string[] = [];
  for (const [index, entry] of entries.entries()) {
    if (isIndicator(entry)) continue;
    const { line, name } = entry;
    if (!isDerived(entry)) {
      const definition = fieldOfEntry(entry, isGroup(entries, index));
      const first = fields.get(name);
      if (!first) fields.set(name, { line, definition });
      else if (first.definition.format === definition.format && first.definition.length < definition.length)
        fields.set(name, { ...first, definition: { ...first.definition, length: definition.length } });
    } else if (/[SU]/.test(entry.descriptor) && entry.sources.length > 0) {
      derived.set(name, derivedOfEntry(entry, entries));
    } else {
      const reason = `${entry.longName} is left out, since only an FDT can define it`;
      notes.push(new InputError(reason, { line, field: name }).message);
    }
  }
  const stored = [...fields.values()].map(({ line, definition }) => ({
    line,
    definition: withLongOption(definition),
  }));
  return { fdt: buildFdt([...stored, ...derived.values()]), notes };
}
