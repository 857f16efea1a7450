import { InputError } from "@inverta/encoding";
import { type Fdt, type FieldDefinition, isTextFormat } from "../model.ts";
import { formatDdm } from "./listing-writer.ts";
import { type Ddm, type DdmEntry, isDerived, isGroup, isIndicator, storageOf } from "./model.ts";
import { type DdmChoice, parseDdm } from "./parse-ddm.ts";

/** A DDM laid over an FDT, which alone decides order, format, length and options. */
export interface MergedDdm {
  /** By short name: the preferred entry, then its aliases. What the DDM leaves out is missing here too. */
  readonly entries: ReadonlyMap<string, readonly DdmEntry[]>;
  /** Differences that do no harm. */
  readonly notes: readonly string[];
}

interface PlacedEntry {
  readonly entry: DdmEntry;
  readonly isGroup: boolean;
  readonly isPeriodic: boolean;
}

/** The key of a record's ISN in JSON. */
const reservedName = "ISN";

function fault({ line, name }: DdmEntry, reason: string): InputError {
  return new InputError(reason, { line, field: name });
}

function placeEntries(entries: readonly DdmEntry[]): Map<string, PlacedEntry[]> {
  const byName = new Map<string, PlacedEntry[]>();
  let periodicLevel = Number.POSITIVE_INFINITY;
  for (const [index, entry] of entries.entries()) {
    if (isIndicator(entry)) continue;
    if (entry.level <= periodicLevel)
      periodicLevel = entry.type === "P" ? entry.level : Number.POSITIVE_INFINITY;
    const placed = byName.get(entry.name) ?? [];
    placed.push({ entry, isGroup: isGroup(entries, index), isPeriodic: entry.level >= periodicLevel });
    byName.set(entry.name, placed);
  }
  return byName;
}

function formatsAgree(entry: DdmEntry, { format }: FieldDefinition): boolean {
  const implied = storageOf(entry).format;
  if (format === "G" || implied === "G") return format === implied;
  // Natural's binary and logical fields are bytes, which sites keep in A and B fields alike.
  if ((implied === "B" && format === "A") || (implied === "A" && format === "B")) return true;
  return isTextFormat(format) === isTextFormat(implied);
}

function clashOf(placed: PlacedEntry, field: FieldDefinition, isPeriodic: boolean): string | undefined {
  const { entry } = placed;
  const differ = (inDdm: boolean, what: string): string =>
    `${entry.longName} is ${what} in the ${inDdm ? "DDM" : "FDT"}, but not in the ${inDdm ? "FDT" : "DDM"}`;
  if (isDerived(entry)) return differ(true, "derived from other fields");
  if (placed.isGroup !== !field.format) return differ(placed.isGroup, "a group");
  const isMultiple = field.options.includes("MU");
  // A view may show a periodic group's member alone, as a multiple field.
  const standsAlone = isPeriodic && !placed.isPeriodic && !isMultiple && entry.type === "M";
  if (!standsAlone && placed.isPeriodic !== isPeriodic) return differ(placed.isPeriodic, "periodic (PE)");
  if (!standsAlone && (entry.type === "M") !== isMultiple) return differ(!isMultiple, "multiple (MU)");
  if (!field.format || formatsAgree(entry, field)) return undefined;
  return `${entry.longName} has format ${entry.format} in the DDM, which does not go with the FDT's ${field.format}`;
}

function lengthMatches(entry: DdmEntry, field: FieldDefinition): boolean {
  if (!field.format || field.length === 0 || field.dateTimeMask) return true;
  return storageOf(entry).length === field.length || (entry.format === "U" && entry.length === field.length);
}

function mergeField(
  placed: readonly PlacedEntry[],
  field: FieldDefinition,
  isPeriodic: boolean,
  notes: InputError[],
): DdmEntry[] {
  const agreeing: DdmEntry[] = [];
  const clashes: InputError[] = [];
  for (const candidate of placed) {
    const clash = clashOf(candidate, field, isPeriodic);
    if (clash) clashes.push(fault(candidate.entry, clash));
    else agreeing.push(candidate.entry);
  }
  const preferred = agreeing.find((entry) => lengthMatches(entry, field)) ?? agreeing[0];
  if (!preferred) throw clashes[0];
  for (const clash of clashes) notes.push(new InputError(`${clash.reason}; this name is not used`, clash));
  if (!lengthMatches(preferred, field)) {
    const lengths = `${storageOf(preferred).length} bytes; the FDT's ${field.length} apply`;
    notes.push(fault(preferred, `the DDM's length for ${preferred.longName} implies ${lengths}`));
  }
  return [preferred, ...agreeing.filter((entry) => entry !== preferred)];
}

/** Every name must lead to one field, counting the short names that stay in use. */
function checkNames(entries: MergedDdm["entries"], fdt: Fdt): void {
  const unnamed = new Set(
    [...fdt.fields, ...fdt.derived].map(({ name }) => name).filter((name) => !entries.has(name)),
  );
  const byLongName = new Map<string, DdmEntry>();
  for (const entry of [...entries.values()].flat().sort((left, right) => left.line - right.line)) {
    const earlier = byLongName.get(entry.longName);
    if (earlier && earlier.name !== entry.name)
      throw fault(entry, `line ${earlier.line} already gives the name ${entry.longName} to ${earlier.name}`);
    if (unnamed.has(entry.longName)) {
      throw fault(
        entry,
        `${entry.longName} is also the short name of a field that the DDM leaves out; give that one a long name`,
      );
    }
    byLongName.set(entry.longName, earlier ?? entry);
  }
}

/** Joins on the short name. Throws an InputError, by line and field, for a DDM of some other file. */
export function mergeDdm(ddm: Ddm, fdt: Fdt): MergedDdm {
  if (ddm.type === "SQL") throw new InputError("the DDM describes an SQL table, not an Adabas file");
  const fields = new Map<string, { field: FieldDefinition; isPeriodic: boolean }>();
  let isPeriodic = false;
  for (const field of fdt.fields) {
    if (field.level === 1) isPeriodic = field.options.includes("PE");
    fields.set(field.name, { field, isPeriodic });
  }
  const derivedNames = new Set(fdt.derived.map(({ name }) => name));
  const entries = new Map<string, DdmEntry[]>();
  const notes: InputError[] = [];
  for (const [name, placed] of placeEntries(ddm.entries)) {
    const target = fields.get(name);
    const listed = placed.map(({ entry }) => entry);
    let merged: DdmEntry[] = [];
    if (target) merged = mergeField(placed, target.field, target.isPeriodic, notes);
    else if (derivedNames.has(name)) merged = listed;
    else {
      for (const entry of listed) {
        if (!isDerived(entry)) throw fault(entry, `the FDT has no field ${name} for ${entry.longName}`);
        notes.push(fault(entry, `the FDT does not derive ${entry.longName}; this name is not used`));
      }
    }
    for (const entry of merged.filter(({ longName }) => longName === reservedName))
      notes.push(fault(entry, `${reservedName} stands for the record's number; this name is not used`));
    merged = merged.filter(({ longName }) => longName !== reservedName);
    if (merged.length > 0) entries.set(name, merged);
  }
  checkNames(entries, fdt);
  return { entries, notes: notes.map(({ message }) => message) };
}

/** Checks a listing or a SYSTRANS file against an FDT, and gives the listing to store. Empty for no DDM. */
export function canonicalDdm(text: string, fdt: Fdt, choice: DdmChoice): string {
  if (text === "") return "";
  const ddm = parseDdm(text, choice);
  mergeDdm(ddm, fdt);
  return formatDdm(ddm);
}
