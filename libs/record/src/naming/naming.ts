import {
  type DdmEntry,
  type Fdt,
  type FieldDefinition,
  type MergedDdm,
  mergeDdm,
  parseDdm,
} from "@inverta/fdt";

export type DateMask = NonNullable<FieldDefinition["dateTimeMask"]>;

/** What a stored value stands for. */
export type Meaning =
  | { readonly kind: "stored" }
  | { readonly kind: "decimal"; readonly decimals: number }
  | { readonly kind: "date"; readonly mask: DateMask; readonly utc: boolean }
  | { readonly kind: "logical" };

/** One way to call a field, and the form that its values then have. */
export interface FieldName {
  /** As a JSON key. */
  readonly key: string;
  readonly shortName: string;
  readonly meaning: Meaning;
}

const stored: Meaning = { kind: "stored" };

export function shortFieldName(shortName: string): FieldName {
  return { key: shortName, shortName, meaning: stored };
}

/** The FDT's own mask comes first: Natural shows such a field as D or T, whatever is stored. */
function meaningOf(field: FieldDefinition | undefined, entry: DdmEntry | undefined): Meaning {
  const mask = field?.dateTimeMask;
  if (mask) {
    const utc = mask === "UNIXTIME" || mask === "XTIMESTAMP" || field.options.includes("TZ");
    return { kind: "date", mask, utc };
  }
  if (entry?.format === "D") return { kind: "date", mask: "NATDATE", utc: false };
  if (entry?.format === "T") return { kind: "date", mask: "NATTIME", utc: false };
  if (entry?.format === "L") return { kind: "logical" };
  return entry?.decimals ? { kind: "decimal", decimals: entry.decimals } : stored;
}

/** The names and meanings that a DDM gives to one version of a file's FDT. */
export class Naming {
  /** For a file without a DDM, and for the plain form of any file: short names, and values as stored. */
  static readonly short = new Naming({ fields: [], derived: [] }, { entries: new Map(), notes: [] });

  readonly #preferred = new Map<string, FieldName>();
  readonly #byKey = new Map<string, FieldName>();

  constructor(fdt: Fdt, { entries }: MergedDdm) {
    for (const definition of [...fdt.fields, ...fdt.derived]) {
      const { name: shortName } = definition;
      const field = "kind" in definition ? undefined : definition;
      for (const entry of entries.get(shortName) ?? [undefined]) {
        const name = { key: entry?.longName ?? shortName, shortName, meaning: meaningOf(field, entry) };
        if (!this.#preferred.has(shortName)) this.#preferred.set(shortName, name);
        if (!this.#byKey.has(name.key)) this.#byKey.set(name.key, name);
      }
    }
  }

  /** `ddm` is a file's stored listing, which is empty if it has none. */
  static of(fdt: Fdt, ddm: string): Naming {
    return ddm === "" ? Naming.short : new Naming(fdt, mergeDdm(parseDdm(ddm), fdt));
  }

  /** The name under which a field is written. */
  nameOf(shortName: string): FieldName {
    return this.#preferred.get(shortName) ?? shortFieldName(shortName);
  }

  /** A long name, an alias, or the short name of a field that the DDM leaves out. */
  find(key: string): FieldName | undefined {
    return this.#byKey.get(key);
  }
}
