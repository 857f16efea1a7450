import { InputError } from "@inverta/encoding";
import type { FileLayout } from "../file-layout.ts";
import { type FieldName, Naming, shortFieldName } from "../naming/naming.ts";
import { isJsonObject } from "./json-value.ts";

export type NameKind = "long" | "short";

export interface JsonNames {
  readonly naming: Naming;
  /** What a key means that is both a long and a short name. Left out, the record's other keys decide. */
  readonly prefer?: NameKind | undefined;
}

export const shortNames: JsonNames = { naming: Naming.short };

/** Levels of groups, and an array at two of them. */
const depthMax = 10;

function someValue(json: unknown, test: (value: unknown) => boolean): boolean {
  return Array.isArray(json) ? json.some(test) : test(json);
}

/** Tells which field each key of one record means, and in which form its value is. */
export class KeyReader {
  readonly #layout: FileLayout;
  readonly #names: JsonNames;
  readonly #record: unknown;
  #kindsInUse: Set<NameKind> | undefined;

  constructor(layout: FileLayout, names: JsonNames, record: unknown) {
    this.#layout = layout;
    this.#names = names;
    this.#record = record;
  }

  read(key: string, json: unknown): FieldName | undefined {
    const long = this.#names.naming.find(key);
    if (!this.#isShort(key)) return long;
    const short = shortFieldName(key);
    if (!long) return short;
    const { kind } = long.meaning;
    if (long.shortName === key) {
      // One field under both names: the value's own form mostly tells which is meant.
      const isPlain = (value: unknown): boolean =>
        !(value instanceof Date) && (typeof value !== "string" || /^-?\d+$/.test(value));
      if (kind === "date") return someValue(json, (value) => !isPlain(value)) ? long : short;
      const isDoubtful = (value: unknown): boolean =>
        value !== null && value !== 0 && isPlain(value) && !/\./.test(String(value));
      if (kind !== "decimal" || !someValue(json, isDoubtful)) return long;
    }
    const meant = this.#names.prefer ?? this.#kindOfRecord();
    if (meant) return meant === "long" ? long : short;
    const doubt =
      long.shortName === key
        ? "the key is both the long and the short name, so the number may be as stored or have decimals"
        : `the key is both a short name and the long name of ${long.shortName}`;
    throw new InputError(`${doubt}; say whether the names are long or short (--names)`);
  }

  /** What `read` gives for the key in any record. Undefined where that may depend on the record. */
  certain(key: string): FieldName | undefined {
    const long = this.#names.naming.find(key);
    if (long && this.#isShort(key)) {
      const { kind } = long.meaning;
      const depends = long.shortName === key ? kind === "date" || kind === "decimal" : !this.#names.prefer;
      if (depends) return undefined;
    }
    return this.read(key, undefined);
  }

  #isShort(key: string): boolean {
    return key.length === 2 && (this.#layout.field(key) ?? this.#layout.source(key)) !== undefined;
  }

  /** Undefined unless the keys that leave no doubt are all of one kind. */
  #kindOfRecord(): NameKind | undefined {
    this.#kindsInUse ??= this.#collectKinds(this.#record, new Set(), 0);
    return this.#kindsInUse.size === 1 ? [...this.#kindsInUse][0] : undefined;
  }

  #collectKinds(json: unknown, kinds: Set<NameKind>, depth: number): Set<NameKind> {
    if (depth > depthMax) return kinds;
    if (Array.isArray(json)) for (const item of json) this.#collectKinds(item, kinds, depth + 1);
    if (!isJsonObject(json)) return kinds;
    for (const [key, value] of Object.entries(json)) {
      const isLong = this.#names.naming.find(key) !== undefined;
      if (isLong !== this.#isShort(key)) kinds.add(isLong ? "long" : "short");
      this.#collectKinds(value, kinds, depth + 1);
    }
    return kinds;
  }
}
