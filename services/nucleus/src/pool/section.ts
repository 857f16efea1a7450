import type { Descriptor, KeyRange } from "@inverta/record";
import { beyondAllKeys, type ListPlace, type ListSection } from "@inverta/store";

/** A stretch of an inverted list or, without a descriptor, all records in ISN order under an empty key. */
export interface Section {
  descriptor: Descriptor | undefined;
  range: KeyRange;
  occurrence?: number | undefined;
}

export const wholeRange: KeyRange = { from: "", to: undefined };

export function onlyKey(key: string): KeyRange {
  return { from: key, to: `${key}\0` };
}

export const isnOrder: Section = { descriptor: undefined, range: wholeRange };

export function listSectionOf({ descriptor, range, occurrence }: Section): ListSection {
  return { descriptor: descriptor?.name ?? "", range, occurrence };
}

/** The place just outside a section, on the side where a read in that direction begins. */
export function edgeOf({ range }: Section, descending: boolean): ListPlace {
  return { key: descending ? (range.to ?? beyondAllKeys) : range.from, isn: 0 };
}
