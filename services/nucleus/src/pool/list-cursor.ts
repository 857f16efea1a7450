import type { ListPlace, StoredRecord } from "@inverta/store";
import type { IoCounts } from "../measures/call-measures.ts";
import type { FileRecords } from "./file-records.ts";
import { comparePlaces } from "./list-overlay.ts";
import { listSectionOf, type Section } from "./section.ts";

/** Rows read ahead. They hold the tables alone; changes are laid over them at each step, so they do not age. */
interface Page {
  records: FileRecords;
  flushedPosition: number;
  rows: (ListPlace & StoredRecord)[];
  /** The first row that may lie beyond the cursor. */
  next: number;
  reachesEnd: boolean;
}

const pageRowsMin = 8;
const pageRowsMax = 512;

/** Walks a section. Its place is the last value and ISN taken, not a snapshot, so it meets later changes. */
export class ListCursor {
  readonly section: Section;
  readonly descending: boolean;
  place: ListPlace;
  readAheadBytes = 0;
  #page: Page | undefined;
  #pageRows: number;
  #siblings: ListCursor[] | undefined;

  constructor(section: Section, place: ListPlace, descending: boolean, expectedRows = 1) {
    this.section = section;
    this.place = place;
    this.descending = descending;
    this.#pageRows = Math.min(Math.max(expectedRows, pageRowsMin), pageRowsMax);
  }

  /** A cursor at the same place with a page of its own, for one member of an expanded file. */
  forMember(index: number): ListCursor {
    this.#siblings ??= [];
    const sibling = this.#siblings[index] ?? new ListCursor(this.section, this.place, this.descending);
    this.#siblings[index] = sibling;
    sibling.place = this.place;
    return sibling;
  }

  /** The next entry, or undefined at the end. The caller moves `place` there once it has used it. */
  peek(records: FileRecords, ios: IoCounts): ListPlace | undefined | Promise<ListPlace | undefined> {
    const page = this.#page;
    records.pool.meters.logicalReads++;
    if (page?.records === records && records.covers(page.flushedPosition)) {
      const found = this.#nextOn(page);
      if (found !== "exhausted") return found;
      this.#pageRows = Math.min(this.#pageRows * 2, pageRowsMax);
    }
    return records.pool.pinned((flushedPosition) => this.#readOn(records, flushedPosition, ios));
  }

  async #readOn(
    records: FileRecords,
    flushedPosition: number,
    ios: IoCounts,
  ): Promise<ListPlace | undefined> {
    for (let from = this.place; ; ) {
      const request = { descending: this.descending, limit: this.#pageRows };
      let rows: Page["rows"];
      if (this.section.descriptor) {
        const query = records.tables.entriesBeyond(listSectionOf(this.section), from, request);
        rows = await records.query("inverted list and records", ios, query);
      } else {
        const query = records.tables.recordsBeyond(from.isn, request);
        rows = (await records.query("records", ios, query)).map((row) => ({ ...row, key: "" }));
      }
      this.readAheadBytes = rows.reduce((sum, { key, image }) => sum + key.length + image.length, 0);
      this.#page = { records, flushedPosition, rows, next: 0, reachesEnd: rows.length < request.limit };
      const found = this.#nextOn(this.#page);
      if (found !== "exhausted") return found;
      // Every row belongs to a changed record.
      from = rows.at(-1) ?? from;
      this.#pageRows = Math.min(this.#pageRows * 2, pageRowsMax);
    }
  }

  #nextOn(page: Page): ListPlace | undefined | "exhausted" {
    const { records, rows } = page;
    const precedes = (a: ListPlace, b: ListPlace): boolean =>
      comparePlaces(a, b) * (this.descending ? -1 : 1) < 0;
    for (let row = rows[page.next]; row && !precedes(this.place, row); row = rows[page.next]) page.next++;
    let stored = rows[page.next];
    for (let index = page.next; stored && records.changes.has(stored.isn); ) stored = rows[++index];

    const [changed] =
      records.changes.size === 0
        ? []
        : records
            .overlay(this.section.descriptor)
            .beyond(listSectionOf(this.section), this.place, this.descending);
    if (stored) {
      if (changed && precedes(changed, stored)) return changed;
      records.remember(stored.isn, stored.image);
      return stored;
    }
    const last = rows.at(-1);
    return page.reachesEnd || (changed && last && !precedes(last, changed)) ? changed : "exhausted";
  }
}
