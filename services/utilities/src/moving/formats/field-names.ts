// Field names as people type them: long or short, in any case, with blanks or underscores for hyphens.
import { InputError, quoteInput } from "@inverta/encoding";
import type { LayoutField } from "@inverta/record";
import { type FieldName, type SlotField, shortFieldName } from "@inverta/record/values";
import { slotFieldsOf } from "@inverta/sequential";
import type { NamedLayout } from "./contract.ts";

export interface NameMatch {
  readonly kind: "long" | "short";
  readonly name: FieldName;
}

export function foldName(text: string): string {
  return text
    .trim()
    .normalize("NFC")
    .toUpperCase()
    .replace(/[\s_-]+/g, "-");
}

export class FieldNames {
  readonly #named: NamedLayout;
  readonly #byFolded: Map<string, NameMatch[]>;

  constructor(named: NamedLayout) {
    this.#named = named;
    const { fields, derived } = named.layout.fdt;
    const shown = fields.filter(({ name }) => named.layout.field(name));
    const matches = [...shown, ...derived].flatMap(({ name }): NameMatch[] => {
      const long = named.naming.find(named.naming.nameOf(name).key);
      const short: NameMatch = { kind: "short", name: shortFieldName(name) };
      return long?.shortName === name ? [{ kind: "long", name: long }, short] : [short];
    });
    this.#byFolded = Map.groupBy(matches, ({ name }) => foldName(name.key));
  }

  /** All that the text can mean. An exact spelling rules the others out. */
  matches(text: string): NameMatch[] {
    const folded = foldName(text);
    const found = this.#byFolded.get(folded) ?? [];
    const exact = found.filter(({ name }) => name.key === text.trim());
    if (found.length > 0) return exact.length > 0 ? exact : found;
    const alias = this.#named.naming.find(text.trim()) ?? this.#named.naming.find(folded);
    return alias ? [{ kind: "long", name: alias }] : [];
  }

  /** Where the form of the values is not at stake, a short name comes first. */
  shortName(text: string): string {
    const found = this.matches(text);
    const short = found.filter(({ kind }) => kind === "short");
    const [first, second] = new Set((short.length > 0 ? short : found).map(({ name }) => name.shortName));
    if (!first) throw new InputError(`the file has no field ${quoteInput(text)}`);
    if (second) throw new InputError(`${quoteInput(text)} may be ${first} or ${second}; spell it exactly`);
    return first;
  }
}

/** The fields and groups of a list, or with an empty one all. */
export function chosenFields(named: NamedLayout, list: readonly string[]): readonly LayoutField[] {
  if (list.length === 0) return named.layout.fields;
  const names = new FieldNames(named);
  const fields = list.map((text) => {
    const field = named.layout.field(names.shortName(text));
    if (!field) throw new InputError(`${quoteInput(text)} is derived, and a field list names stored fields`);
    if (field.kind === "periodic" || !field.periodicGroup) return field;
    const { key } = named.naming.nameOf(field.periodicGroup.name);
    throw new InputError(`${quoteInput(text)} is part of a periodic group; list ${key} as a whole`);
  });
  const seen = new Set<SlotField>();
  const twice = slotFieldsOf(fields).find((field) => seen.size === seen.add(field).size);
  if (twice) throw new InputError(`the field list has ${named.naming.nameOf(twice.name).key} twice`);
  return fields;
}
