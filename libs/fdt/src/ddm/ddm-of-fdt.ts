import { parentNames } from "../derived-rules.ts";
import {
  type ConstraintDefinition,
  type DerivedDefinition,
  type Fdt,
  type FieldDefinition,
  type Format,
  formatBytesMax,
  isTextFormat,
} from "../model.ts";
import { entryOfField, naturalTypeOf } from "./field-entry.ts";
import type { MergedDdm } from "./merge.ts";
import type { Ddm, DdmEntry } from "./model.ts";

type Derived = Exclude<DerivedDefinition, ConstraintDefinition>;

const phoneticBytes = 20;
const lettersByKind = {
  sub: "S",
  super: "S",
  subfield: "N",
  superfield: "N",
  phonetic: "P",
  hyper: "H",
  collation: "S",
};

function storageOfDerived(derived: Derived, parents: readonly FieldDefinition[]): [Format, number] {
  const formats = parents.map(({ format }) => format ?? "A");
  const [first = "A"] = formats;
  if (derived.kind === "phonetic") return ["A", phoneticBytes];
  if (derived.kind === "hyper") return [derived.format, derived.length];
  if (derived.kind === "collation") return [first, parents[0]?.length || formatBytesMax.A];
  const length = derived.parts.reduce((sum, { from, to }) => sum + to - from + 1, 0);
  if (parents.length > 1) return [derived.format ?? formats.findLast(isTextFormat) ?? "B", length];
  // A packed part without the last byte is given the sign.
  if (first === "P") return [first, length + (derived.parts[0]?.from === 1 ? 0 : 1)];
  return [first === "F" || first === "G" ? "B" : first, length];
}

/** A DDM of the whole file in FDT order. Where `merged` has no name, AA becomes AA-FIELD. */
export function ddmOfFdt(fdt: Fdt, header: Pick<Ddm, "name" | "database" | "file">, merged?: MergedDdm): Ddm {
  const given = (name: string): readonly DdmEntry[] => merged?.entries.get(name) ?? [];
  const taken = new Set([...(merged?.entries.values() ?? [])].flat().map(({ longName }) => longName));
  const longNameOf = (name: string): string => {
    let made = `${name}-FIELD`;
    for (let number = 2; taken.has(made); number++) made = `${name}-FIELD-${number}`;
    return given(name)[0]?.longName ?? made;
  };
  const periodic = new Set<string>();
  let inPeriodicGroup = false;
  const fields = fdt.fields.flatMap((field) => {
    if (field.level === 1) inPeriodicGroup = field.options.includes("PE");
    if (inPeriodicGroup) periodic.add(field.name);
    const plain = entryOfField(field, longNameOf(field.name));
    const { type, level, suppression, descriptor } = plain;
    const named = given(field.name).map((entry) => ({ ...entry, type, level, suppression, descriptor }));
    return field.format && named.length > 0 ? named : { ...plain, extras: named[0]?.extras ?? plain.extras };
  });
  const derived = fdt.derived.flatMap((item): DdmEntry | [] => {
    if (item.kind === "constraint") return [];
    const parents = parentNames(item).flatMap((parent) => fdt.fields.filter(({ name }) => name === parent));
    const isMultiple = parents.some(({ options }) => options.includes("MU"));
    const parts = "parts" in item ? item.parts : [];
    return {
      line: 0,
      type: (parents.some(({ name }) => periodic.has(name)) && "P") || (isMultiple ? "M" : ""),
      level: 1,
      name: item.name,
      longName: longNameOf(item.name),
      ...naturalTypeOf(...storageOfDerived(item, parents)),
      decimals: 0,
      suppression: parents.some(({ options }) => options.includes("NU")) ? "N" : "",
      descriptor: "parts" in item && item.options.includes("UQ") ? "U" : lettersByKind[item.kind],
      remark: "",
      extras: given(item.name)[0]?.extras ?? [],
      sources: parts.map(({ parent, from, to }) => ({ longName: longNameOf(parent), from, to })),
    };
  });
  return { ...header, type: "ADABAS", defaultSequence: "", entries: [...fields, ...derived] };
}
