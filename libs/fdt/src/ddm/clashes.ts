// Where one entry of a DDM contradicts its field.
import { type FieldDefinition, isTextFormat } from "../model.ts";
import { type DdmEntry, isDerived, isGroup, isIndicator, storageOf } from "./model.ts";

export interface PlacedEntry {
  readonly entry: DdmEntry;
  readonly isGroup: boolean;
  readonly isPeriodic: boolean;
}

export interface Clash {
  readonly reason: string;
  /** Whether both still speak of one field, so that its name can stay. */
  readonly keepsName: boolean;
}

export function placeEntries(entries: readonly DdmEntry[]): PlacedEntry[] {
  let periodicLevel = Number.POSITIVE_INFINITY;
  return entries.flatMap((entry, index) => {
    if (isIndicator(entry)) return [];
    if (entry.level <= periodicLevel)
      periodicLevel = entry.type === "P" ? entry.level : Number.POSITIVE_INFINITY;
    return { entry, isGroup: isGroup(entries, index), isPeriodic: entry.level >= periodicLevel };
  });
}

function formatsAgree(entry: DdmEntry, { format, length, dateTimeMask }: FieldDefinition): boolean {
  const implied = storageOf(entry).format;
  if (format === "G" || implied === "G") return format === implied;
  // Natural's binary and logical fields are bytes, which sites keep in A and B fields alike.
  if ((implied === "B" && format === "A") || (implied === "A" && format === "B")) return true;
  // Eight digits are far more likely YYYYMMDD than Natural's count of days.
  if (entry.format === "D" && format === "U" && length === 8 && !dateTimeMask) return false;
  return isTextFormat(format) === isTextFormat(implied);
}

/** A Map says nothing reliable of what is derived or repeated. */
export function clashOf(
  placed: PlacedEntry,
  field: FieldDefinition,
  { isPeriodic, isMap }: { isPeriodic: boolean; isMap: boolean },
): Clash | undefined {
  const { entry } = placed;
  const differ = (inDdm: boolean, what: string, keepsName: boolean): Clash => ({
    reason: `${entry.longName} is ${what} in the ${inDdm ? "DDM" : "FDT"}, but not in the ${inDdm ? "FDT" : "DDM"}`,
    keepsName,
  });
  if (isDerived(entry) && !isMap) return differ(true, "derived from other fields", false);
  if (placed.isGroup !== !field.format) return differ(placed.isGroup, "a group", false);
  const isMultiple = field.options.includes("MU");
  // A view may show a periodic group's member alone, as a multiple field, or as a periodic one that is MU too.
  const standsAlone = isPeriodic && (entry.type === "P" || (!placed.isPeriodic && entry.type === "M"));
  if (!isMap && !standsAlone) {
    if (placed.isPeriodic !== isPeriodic) return differ(placed.isPeriodic, "periodic (PE)", true);
    if ((entry.type === "M") !== isMultiple) return differ(!isMultiple, "multiple (MU)", true);
  }
  if (!field.format || formatsAgree(entry, field)) return undefined;
  const reason = `${entry.longName} has format ${entry.format} in the DDM, which does not go with the FDT's ${field.format}`;
  return { reason, keepsName: true };
}

export function lengthMatches(entry: DdmEntry, field: FieldDefinition): boolean {
  if (!field.format || field.length === 0 || field.dateTimeMask) return true;
  // The length of a U entry counts characters, of one or two bytes.
  if (entry.format === "U") return [field.length, Math.ceil(field.length / 2)].includes(entry.length);
  return storageOf(entry).length === field.length;
}
