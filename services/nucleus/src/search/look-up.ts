import type { MaybePromise } from "@inverta/call-server";
import type { ByteString } from "@inverta/encoding";
import type { IoCounts } from "../measures/call-measures.ts";
import type { FileRecords } from "../pool/file-records.ts";
import { edgeOf, listSectionOf, onlyKey, type Section } from "../pool/section.ts";
import { difference, type IsnSet, toIsnSet, union } from "./isn-sets.ts";

/** The records with an entry in a section of an inverted list; undefined if the tables have over `entriesMax`. */
export function lookUp(
  records: FileRecords,
  section: Section,
  entriesMax: number,
  ios: IoCounts,
  mayRepeat = true,
): MaybePromise<IsnSet | undefined> {
  records.pool.meters.logicalReads++;
  const { descriptor, range, occurrence = 0 } = section;
  const index =
    descriptor && range.to === onlyKey(range.from).to ? records.valueIndex(descriptor) : undefined;
  const candidates = index?.candidates(range.from);
  if (!index || !candidates) return askTables(records, section, index !== undefined, entriesMax, ios);
  const { revision } = records;
  const confirmed = (images: ByteString[]): IsnSet =>
    toIsnSet(
      new Uint32Array(
        candidates.filter((isn, at) => index.confirm(isn, images[at] ?? "", range.from, occurrence)),
      ),
    );
  const reads = candidates.map((isn) => records.read(isn, ios));
  if (reads.every((image) => typeof image === "string")) return confirmed(reads);
  return Promise.all(reads).then((images) => {
    if (records.revision === revision) return confirmed(images);
    // The value may have moved meanwhile. Its records are most likely in memory now.
    return mayRepeat
      ? lookUp(records, section, entriesMax, ios, false)
      : askTables(records, section, true, entriesMax, ios);
  });
}

function askTables(
  records: FileRecords,
  section: Section,
  isUniqueValue: boolean,
  entriesMax: number,
  ios: IoCounts,
): Promise<IsnSet | undefined> {
  return records.pool.pinned(async () => {
    const listSection = listSectionOf(section);
    const { descriptor, range, occurrence = 0 } = listSection;
    const stored = isUniqueValue
      ? Uint32Array.from((await records.isnsOfValue({ descriptor, key: range.from, occurrence }, ios)) ?? [])
      : await ios.search((sql) => records.tables.isns(listSection, entriesMax + 1, sql));
    if (stored.length > entriesMax) return undefined;
    const { changes } = records;
    if (changes.size === 0) return toIsnSet(stored);
    const changed = records.overlay(section.descriptor).beyond(listSection, edgeOf(section, false), false);
    const unchanged =
      stored.length > changes.size
        ? difference(toIsnSet(stored), toIsnSet(Uint32Array.from(changes.keys())))
        : stored.filter((isn) => !changes.has(isn));
    return union([unchanged, Array.from(changed, ({ isn }) => isn)]);
  });
}
