import { InputError } from "@inverta/encoding";
import type { Choice } from "../choice.ts";
import type { Fdt, FieldDefinition } from "../model.ts";
import { upperCase } from "../source-text.ts";
import { clashOf, lengthMatches, type PlacedEntry, placeEntries } from "./clashes.ts";
import { entryOfField } from "./field-entry.ts";
import { formatDdm } from "./listing-writer.ts";
import { type Ddm, type DdmEntry, digitsMax, isDerived, mapType, storageOf } from "./model.ts";
import { parseDdm } from "./parse-ddm.ts";

/** A DDM laid over an FDT, which alone decides order, format, length and options. */
export interface MergedDdm {
  /** By short name: the preferred entry, then its aliases. What the DDM leaves out is missing here too. */
  readonly entries: ReadonlyMap<string, readonly DdmEntry[]>;
  /** Differences that do no harm. */
  readonly notes: readonly string[];
  /** Where the DDM contradicts the FDT, and what became of it. Missing if nowhere. */
  readonly clashes?: readonly string[];
}

/** The key of a record's ISN in JSON. */
const reservedName = "ISN";
const clashesShownMax = 5;

class Findings {
  readonly #found: InputError[] = [];

  add({ line, name }: DdmEntry, text: string): void {
    this.#found.push(new InputError(text, { line, field: name }));
  }

  get lines(): string[] {
    return this.#found
      .toSorted((left, right) => (left.line ?? 0) - (right.line ?? 0))
      .map(({ message }) => message);
  }
}

/** A Map's lengths are digits or bytes, as its maker pleased, so only its meaning is taken. */
function entryOfMapped(entry: DdmEntry, field: FieldDefinition): DdmEntry {
  const plain = entryOfField(field, entry.longName, entry.line);
  const { format = "A", decimals } = entry;
  if ("DTL".includes(format)) return { ...plain, format, length: 0 };
  if (decimals === 0) return plain;
  const digits = plain.format === "N" || plain.format === "P" ? plain.length : Math.ceil(plain.length * 2.41);
  return {
    ...plain,
    format,
    decimals,
    length: Math.max(Math.min(digits || digitsMax, digitsMax) - decimals, 0),
  };
}

class Merge {
  readonly entries = new Map<string, DdmEntry[]>();
  readonly notes = new Findings();
  readonly clashes = new Findings();
  /** Of the DDM's stored fields: all, those that do not fit, and those that only differ in length. */
  readonly counts = { fields: 0, clashing: 0, resized: 0 };
  readonly #isMap: boolean;

  constructor(isMap: boolean) {
    this.#isMap = isMap;
  }

  addField(placed: readonly PlacedEntry[], field: FieldDefinition, isPeriodic: boolean): void {
    const isMap = this.#isMap;
    const checked = placed.map((one) => ({
      entry: one.entry,
      clash: clashOf(one, field, { isPeriodic, isMap }),
    }));
    const agreeing = checked.flatMap(({ entry, clash }) => (clash ? [] : entry));
    const preferred = agreeing.find((entry) => lengthMatches(entry, field)) ?? agreeing[0];
    const bare = preferred ? undefined : checked.find(({ clash }) => clash?.keepsName)?.entry;
    for (const { entry, clash } of checked) {
      const outcome = entry === bare ? "only the name is used" : "this name is not used";
      if (clash) this.clashes.add(entry, `${clash.reason}; ${outcome}`);
    }
    this.counts.fields++;
    if (!preferred) {
      this.counts.clashing++;
      if (bare) this.entries.set(field.name, [entryOfField(field, bare.longName, bare.line)]);
      return;
    }
    if (!isMap && !lengthMatches(preferred, field)) {
      this.counts.resized++;
      const lengths = `${storageOf(preferred).length} bytes; the FDT's ${field.length} apply`;
      this.notes.add(preferred, `the DDM's length for ${preferred.longName} implies ${lengths}`);
    }
    const names = [preferred, ...agreeing.filter((entry) => entry !== preferred)];
    this.entries.set(field.name, isMap ? names.map((entry) => entryOfMapped(entry, field)) : names);
  }

  addMissing(entries: readonly DdmEntry[]): void {
    for (const entry of entries) {
      const { name, longName } = entry;
      if (isDerived(entry))
        this.notes.add(entry, `the FDT does not derive ${longName}; this name is not used`);
      else this.clashes.add(entry, `the FDT has no field ${name} for ${longName}; this name is not used`);
    }
    if (entries.every(isDerived)) return;
    this.counts.fields++;
    this.counts.clashing++;
  }

  /** Every name must lead to one field, counting the short names that stay in use. */
  dropAmbiguousNames(shortNames: ReadonlySet<string>): void {
    const owners = new Map<string, DdmEntry>();
    for (const entry of [...this.entries.values()].flat().sort((left, right) => left.line - right.line)) {
      const { name, longName } = entry;
      const earlier = owners.get(longName);
      if (longName === reservedName)
        this.#drop(entry, this.notes, `${reservedName} stands for the record's number`);
      else if (!earlier) owners.set(longName, entry);
      else if (earlier.name === name) this.#remove(entry);
      else
        this.#drop(
          entry,
          this.clashes,
          `line ${earlier.line} already gives the name ${longName} to ${earlier.name}`,
        );
    }
    // A field that loses its name here brings its own short name back into use.
    const unnamed = [...shortNames].filter((name) => !this.entries.has(name));
    for (const shortName of unnamed) {
      const entry = owners.get(shortName);
      if (!entry) continue;
      this.#drop(
        entry,
        this.clashes,
        `${shortName} is also the short name of a field that the DDM leaves out`,
      );
      if (!this.entries.has(entry.name)) unnamed.push(entry.name);
    }
  }

  #drop(entry: DdmEntry, findings: Findings, reason: string): void {
    findings.add(entry, `${reason}; this name is not used`);
    this.#remove(entry);
  }

  #remove(entry: DdmEntry): void {
    const left = this.entries.get(entry.name)?.filter((other) => other !== entry) ?? [];
    if (left.length > 0) this.entries.set(entry.name, left);
    else this.entries.delete(entry.name);
  }
}

/** Files share short names, so most of them match by chance. Another length is half as telling as a clash. */
function checkSameFile({ counts: { fields, clashing, resized }, clashes }: Merge): void {
  if (clashing * 2 + resized <= fields) return;
  const first = clashes.lines.slice(0, clashesShownMax).map((line) => line.slice(0, line.lastIndexOf(";")));
  const summary = `of its ${fields} fields, ${clashing} clash with the FDT and ${resized} more differ in length`;
  throw new InputError([`the DDM seems to be of another file: ${summary}`, ...first].join("\n  "));
}

/** Joins on the short name. Throws an InputError only for a DDM of some other file. */
export function mergeDdm(ddm: Ddm, fdt: Fdt): MergedDdm {
  if (ddm.type === "SQL") throw new InputError("the DDM describes an SQL table, not an Adabas file");
  const shortNames = new Set([...fdt.fields, ...fdt.derived].map(({ name }) => name));
  const named = ddm.entries.map((entry) =>
    shortNames.has(entry.name) ? entry : { ...entry, name: upperCase(entry.name) },
  );
  // The client library runs this on Node 20, which lacks Map.groupBy.
  const byName = new Map<string, PlacedEntry[]>();
  for (const placed of placeEntries(named))
    byName.set(placed.entry.name, [...(byName.get(placed.entry.name) ?? []), placed]);
  const merge = new Merge(ddm.type === mapType);
  let isPeriodic = false;
  for (const field of fdt.fields) {
    if (field.level === 1) isPeriodic = field.options.includes("PE");
    const placed = byName.get(field.name);
    if (placed) merge.addField(placed, field, isPeriodic);
    byName.delete(field.name);
  }
  for (const [name, placed] of byName) {
    const entries = placed.map(({ entry }) => entry);
    if (shortNames.has(name)) merge.entries.set(name, entries);
    else merge.addMissing(entries);
  }
  checkSameFile(merge);
  merge.dropAmbiguousNames(shortNames);
  const clashes = merge.clashes.lines;
  return { entries: merge.entries, notes: merge.notes.lines, ...(clashes.length > 0 && { clashes }) };
}

/** Checks a DDM in any dialect against an FDT, and gives the listing to store. Empty for no DDM. */
export function canonicalDdm(text: string, fdt: Fdt, choice: Choice): string {
  if (text === "") return "";
  const ddm = parseDdm(text, choice);
  mergeDdm(ddm, fdt);
  return formatDdm(ddm);
}
