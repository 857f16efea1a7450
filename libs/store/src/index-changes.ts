import type { Descriptor, IndexEntry, RecordValues } from "@inverta/record";

export interface IndexChanges {
  removed: readonly IndexEntry[];
  added: readonly IndexEntry[];
}

/** What a store, update or delete does to one inverted list; undefined if it leaves the parents alone. */
export function changedIndexEntries(
  descriptor: Descriptor,
  before: RecordValues | undefined,
  after: RecordValues | undefined,
): IndexChanges | undefined {
  if (before && after && !descriptor.affected(before, after)) return undefined;
  const old = before ? descriptor.entries(before) : [];
  const current = after ? descriptor.entries(after) : [];
  return { removed: without(old, current), added: without(current, old) };
}

function without(entries: readonly IndexEntry[], others: readonly IndexEntry[]): readonly IndexEntry[] {
  if (entries.length === 0 || others.length === 0) return entries;
  const excluded = new Set(others.map(identityOf));
  return entries.filter((entry) => !excluded.has(identityOf(entry)));
}

function identityOf({ key, occurrence }: IndexEntry): string {
  return String.fromCharCode(occurrence) + key;
}
