import { describeFdt, type FdtDescription } from "../describe.ts";
import type { Fdt } from "../model.ts";
import type { MergedDdm } from "./merge.ts";
import { type Ddm, type DdmEntry, headingOf, isDerived, isGroup, isIndicator } from "./model.ts";
import { fieldOfEntry } from "./seed-fdt.ts";

interface Names {
  readonly longName: string | null;
  readonly aliases?: readonly string[];
  /** As Natural writes it: `A20`, `P7.2`, `D`. */
  readonly naturalFormat?: string;
  readonly decimals?: number;
  readonly heading?: string;
  /** A null indicator, length or count, which takes no storage. */
  readonly indicator?: true;
}

export interface NamedDescription {
  readonly fields: readonly (FdtDescription["fields"][number] & Names)[];
  readonly derived: readonly ({
    readonly name: string;
    readonly kind: string;
    readonly parents: readonly string[];
    /** Empty where only a DDM is known. */
    readonly definition: string;
  } & Names)[];
}

function naturalFormat({ format = "A", length, decimals }: DdmEntry): string {
  if ("DTL".includes(format) || length + decimals === 0) return format;
  return `${format}${length}${decimals > 0 ? `.${decimals}` : ""}`;
}

function namesOf([entry, ...aliases]: readonly DdmEntry[] = []): Names {
  if (!entry) return { longName: null };
  const heading = headingOf(entry);
  return {
    longName: entry.longName,
    ...(aliases.length > 0 && { aliases: aliases.map(({ longName }) => longName) }),
    ...(entry.format && entry.type !== "G" && { naturalFormat: naturalFormat(entry) }),
    ...(entry.decimals > 0 && { decimals: entry.decimals }),
    ...(heading !== undefined && { heading }),
    ...(isIndicator(entry) && { indicator: true }),
  };
}

/** An FDT with the names that a DDM gives it. */
export function describeMerged(fdt: Fdt, { entries }: MergedDdm): NamedDescription {
  const { fields, derived } = describeFdt(fdt);
  return {
    fields: fields.map((field) => ({ ...field, ...namesOf(entries.get(field.name)) })),
    derived: derived.map((item) => ({ ...item, ...namesOf(entries.get(item.name)) })),
  };
}

function kindOf({ descriptor, sources }: DdmEntry): string {
  if (descriptor === "P") return "phonetic";
  if (descriptor === "H") return "hyper";
  // Without source fields, a DDM does not say whether there is one part or several.
  const kind = sources.length === 1 ? "sub" : "super";
  return descriptor === "N" ? `${kind}field` : kind;
}

/** A DDM alone, line by line, with the formats and lengths that it implies for the FDT. */
export function describeDdm({ entries }: Ddm): NamedDescription {
  const shortNames = new Map(entries.map(({ longName, name }) => [longName, name]));
  return {
    fields: entries.flatMap((entry, index) => {
      if (isDerived(entry)) return [];
      const { name, level, length, format = "", options } = fieldOfEntry(entry, isGroup(entries, index));
      return [{ name, level, length, format, options, ...namesOf([entry]) }];
    }),
    derived: entries.filter(isDerived).map((entry) => ({
      name: entry.name,
      kind: kindOf(entry),
      parents: entry.sources.map(({ longName }) => shortNames.get(longName) ?? longName),
      definition: "",
      ...namesOf([entry]),
    })),
  };
}
