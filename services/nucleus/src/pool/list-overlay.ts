import type { ByteString } from "@inverta/encoding";
import type { IndexEntry } from "@inverta/record";
import type { ListPlace, ListSection } from "@inverta/store";
import sortedBtree from "sorted-btree";
import type { Change } from "./buffer-pool.ts";

export interface ListEntry extends ListPlace {
  occurrence: number;
}

export function comparePlaces(a: ListPlace, b: ListPlace): number {
  if (a.key === b.key) return a.isn - b.isn;
  return a.key < b.key ? -1 : 1;
}

/**
 * The inverted list of a file's changed records. Updates only note the ISN; entries are worked out when a
 * read needs them, so a descriptor that nobody reads costs an update nothing.
 */
export class ListOverlay {
  readonly #changes: ReadonlyMap<number, Change>;
  readonly #entriesOf: (image: ByteString) => readonly IndexEntry[];
  readonly #tree = new sortedBtree.default<ListEntry, undefined>(
    undefined,
    (a, b) => comparePlaces(a, b) || a.occurrence - b.occurrence,
  );
  readonly #entriesByIsn = new Map<number, ListEntry[]>();
  readonly #stale: Set<number>;

  constructor(changes: ReadonlyMap<number, Change>, entriesOf: (image: ByteString) => readonly IndexEntry[]) {
    this.#changes = changes;
    this.#entriesOf = entriesOf;
    this.#stale = new Set(changes.keys());
  }

  touch(isn: number): void {
    if (this.#changes.has(isn)) {
      this.#stale.add(isn);
    } else {
      this.#stale.delete(isn);
      this.#remove(isn);
    }
  }

  /** The section's entries in order, from just beyond a place. Finish with it before the next `await`. */
  *beyond({ range, occurrence }: ListSection, place: ListPlace, descending: boolean): Generator<ListEntry> {
    this.#refresh();
    const pairs = descending
      ? this.#tree.entriesReversed({ ...place, occurrence: -1 })
      : this.#tree.entries({ ...place, occurrence: Number.POSITIVE_INFINITY });
    for (const [entry] of pairs) {
      if (descending ? entry.key < range.from : range.to !== undefined && entry.key >= range.to) return;
      if (!occurrence || entry.occurrence === occurrence) yield entry;
    }
  }

  #refresh(): void {
    if (this.#stale.size === 0) return;
    for (const isn of this.#stale) {
      this.#remove(isn);
      const image = this.#changes.get(isn)?.image;
      if (!image) continue;
      const entries = this.#entriesOf(image).map(({ key, occurrence }) => ({ key, isn, occurrence }));
      for (const entry of entries) this.#tree.set(entry, undefined);
      this.#entriesByIsn.set(isn, entries);
    }
    this.#stale.clear();
  }

  #remove(isn: number): void {
    const entries = this.#entriesByIsn.get(isn);
    if (!entries) return;
    for (const entry of entries) this.#tree.delete(entry);
    this.#entriesByIsn.delete(isn);
  }
}
