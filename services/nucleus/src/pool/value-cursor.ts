import type { IndexEntry } from "@inverta/record";
import type { ValueCount } from "@inverta/store";
import type { IoCounts } from "../measures/call-measures.ts";
import type { FileRecords } from "./file-records.ts";
import { edgeOf, listSectionOf, type Section } from "./section.ts";

interface Page {
  records: FileRecords;
  /** Counts are summed once, so any change to the file spoils them. */
  revision: number;
  /** The values lie beyond it. */
  from: IndexEntry | undefined;
  values: ValueCount[];
  reachesEnd: boolean;
}

const pageValuesMin = 4;
const pageValuesMax = 1024;

/** Walks the distinct values of a descriptor with their record counts, for L9. */
export class ValueCursor {
  readonly section: Section;
  readonly descending: boolean;
  /** The last value taken. */
  place: IndexEntry | undefined;
  readAheadBytes = 0;
  #page: Page | undefined;
  #pageValues = pageValuesMin;
  #siblings: ValueCursor[] | undefined;

  constructor(section: Section, place: IndexEntry | undefined, descending: boolean) {
    this.section = section;
    this.place = place;
    this.descending = descending;
  }

  /** A cursor at the same place with a page of its own, for one member of an expanded file. */
  forMember(index: number): ValueCursor {
    this.#siblings ??= [];
    const sibling = this.#siblings[index] ?? new ValueCursor(this.section, this.place, this.descending);
    this.#siblings[index] = sibling;
    sibling.moveTo(this.place);
    return sibling;
  }

  /** Unlike `place`, this may also go back. */
  moveTo(place: IndexEntry | undefined): void {
    this.place = place;
    const from = this.#page?.from;
    if (from && (!place || this.compare(place, from) < 0)) this.#page = undefined;
  }

  /** The next value, or undefined at the end. The caller moves `place` there once it has used it. */
  async peek(records: FileRecords, ios: IoCounts): Promise<ValueCount | undefined> {
    let page = this.#page;
    records.pool.meters.logicalReads++;
    if (page?.records !== records || page.revision !== records.revision) {
      page = undefined;
      this.#pageValues = pageValuesMin;
    }
    for (let limit = this.#pageValues; ; limit *= 2) {
      if (page) {
        const { values } = page;
        while (this.place && values[0] && this.compare(values[0], this.place) <= 0)
          page.from = values.shift();
        if (values[0] || page.reachesEnd) return values[0];
      }
      page = await this.#read(records, limit, ios);
      this.readAheadBytes = page.values.reduce((sum, { key }) => sum + key.length, 0);
      this.#page = page;
      this.#pageValues = Math.min(limit * 2, pageValuesMax);
    }
  }

  /**
   * PostgreSQL counts the records that are unchanged now, and the others are counted here, before the query.
   * So each record counts once, in a state that it had during the call.
   */
  async #read(records: FileRecords, limit: number, ios: IoCounts): Promise<Page> {
    const { descending, place } = this;
    const { revision } = records;
    let { range } = this.section;
    // The value at the place may come again in another occurrence.
    if (place) range = descending ? { ...range, to: `${place.key}\0` } : { ...range, from: place.key };
    const section = { ...this.section, range };

    const counts = new Map<string, ValueCount>();
    const add = (value: ValueCount): void => {
      const identity = `${value.occurrence}:${value.key}`;
      const sum = counts.get(identity);
      if (sum) {
        sum.count += value.count;
        sum.lowestIsn = Math.min(sum.lowestIsn, value.lowestIsn);
      } else {
        counts.set(identity, value);
      }
    };
    let [lastKey, reachesEnd] = [undefined as string | undefined, true];
    const overlay = records.overlay(section.descriptor);
    for (const { key, occurrence, isn } of overlay.beyond(
      listSectionOf(section),
      edgeOf(section, descending),
      descending,
    )) {
      if (key !== lastKey && counts.size >= limit) {
        reachesEnd = false;
        break;
      }
      lastKey = key;
      add({ key, occurrence, count: 1, lowestIsn: isn });
    }
    const changed = [...records.changes.keys()];
    const stored = await ios.search((sql) =>
      records.tables.valueCounts(listSectionOf(section), changed, { descending, limit }, sql),
    );
    for (const value of stored) add(value);
    // Each source gave its first `limit` values, so the first `limit` of both together are complete.
    const values = [...counts.values()].sort((a, b) => this.compare(a, b));
    return {
      records,
      revision,
      from: place,
      values: values.slice(0, limit),
      reachesEnd: reachesEnd && values.length < limit,
    };
  }

  /** Negative if `a` comes first. */
  compare(a: IndexEntry, b: IndexEntry): number {
    const ascending = a.key === b.key ? a.occurrence - b.occurrence : a.key < b.key ? -1 : 1;
    return this.descending ? -ascending : ascending;
  }
}
