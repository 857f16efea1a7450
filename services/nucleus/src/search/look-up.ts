import type { IoCounts } from "../measures/call-measures.ts";
import type { FileRecords } from "../pool/file-records.ts";
import { edgeOf, listSectionOf, onlyKey, type Section } from "../pool/section.ts";
import { type IsnSet, union } from "./isn-sets.ts";

/** The records with an entry in a section of an inverted list; undefined if the tables have over `entriesMax`. */
export function lookUp(
  records: FileRecords,
  section: Section,
  entriesMax: number,
  ios: IoCounts,
): Promise<IsnSet | undefined> {
  records.pool.meters.logicalReads++;
  return records.pool.pinned(async () => {
    const listSection = listSectionOf(section);
    const { descriptor, range, occurrence = 0 } = listSection;
    const stored =
      section.descriptor?.unique && range.to === onlyKey(range.from).to
        ? Uint32Array.from(
            (await records.isnsOfValue({ descriptor, key: range.from, occurrence }, ios)) ?? [],
          )
        : await records.query("inverted list", ios, records.tables.isns(listSection, entriesMax + 1));
    if (stored.length > entriesMax) return undefined;
    const { changes } = records;
    if (changes.size === 0) return union([stored]);
    const changed = records.overlay(section.descriptor).beyond(listSection, edgeOf(section, false), false);
    return union([stored.filter((isn) => !changes.has(isn)), Array.from(changed, ({ isn }) => isn)]);
  });
}
