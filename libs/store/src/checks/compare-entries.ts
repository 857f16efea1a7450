import type { ListedEntry } from "./indexed-records.ts";

export interface EntryDifferences {
  missing: ListedEntry[];
  extra: ListedEntry[];
}

/** Up to here, searching beats building a map. */
const searchedEntriesMax = 32;

/** `expected` has no repeats. A repeat in `listed` is extra. */
export function compareEntries(expected: ListedEntry[], listed: ListedEntry[]): EntryDifferences | undefined {
  const isListed = ({ code, key, occurrence }: ListedEntry): boolean =>
    listed.some((other) => other.code === code && other.occurrence === occurrence && other.key === key);
  if (expected.length === listed.length && listed.length <= searchedEntriesMax && expected.every(isListed))
    return undefined;
  const unmatched = new Map(expected.map((entry) => [identityOf(entry), entry]));
  const extra = listed.filter((entry) => !unmatched.delete(identityOf(entry)));
  return unmatched.size + extra.length > 0 ? { missing: [...unmatched.values()], extra } : undefined;
}

function identityOf({ code, occurrence, key }: ListedEntry): string {
  return `${code} ${occurrence} ${key}`;
}
