import { setImmediate } from "node:timers/promises";
import type { ListPlace, StoredRecord } from "@inverta/store";
import type { IoCounts } from "../measures/call-measures.ts";
import type { FileRecords } from "./file-records.ts";
import { comparePlaces } from "./list-overlay.ts";
import { listSectionOf, type Section } from "./section.ts";

/** Rows read ahead. They hold the tables alone; changes are laid over them at each step, so they do not age. */
interface Page {
  records: FileRecords;
  flushedPosition: number;
  /** The rows lie beyond it. */
  from: ListPlace;
  rows: (ListPlace & StoredRecord)[];
  /** The first row that may lie beyond the cursor. */
  next: number;
  reachesEnd: boolean;
}

/** The page that PostgreSQL reads while a long sequence works through the one before. */
interface Ahead {
  records: FileRecords;
  from: ListPlace;
  /** Undefined if the read failed. */
  page: Promise<Page | undefined>;
}

const aheadBytesMax = 1024 * 1024;
const pageRowsMin = 8;
const pageRowsMax = 512;

/** Walks a section. Its place is the last value and ISN taken, not a snapshot, so it meets later changes. */
export class ListCursor {
  readonly section: Section;
  readonly descending: boolean;
  place: ListPlace;
  readAheadBytes = 0;
  #page: Page | undefined;
  #ahead: Ahead | undefined;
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
    sibling.moveTo(this.place);
    return sibling;
  }

  /** Unlike `place`, this may also go back. */
  moveTo(place: ListPlace): void {
    this.place = place;
    const page = this.#page;
    if (!page) return;
    if (this.#precedes(place, page.from)) this.#page = undefined;
    else while (page.next > 0 && this.#precedes(place, page.rows[page.next - 1] as ListPlace)) page.next--;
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
    const source = this.section.descriptor ? "inverted list and records" : "records";
    for (let from = this.place; ; ) {
      const ahead = this.#takeAhead(records, from);
      let page = ahead && (await ios.read(source, ahead));
      if (!page || !records.covers(page.flushedPosition))
        page = await ios.read(source, this.#fetch(records, flushedPosition, from));
      this.#page = page;
      const last = page.rows.at(-1);
      this.readAheadBytes = page.rows.reduce((sum, { key, image }) => sum + key.length + image.length, 0);
      if (last && page.rows.length === pageRowsMax && this.readAheadBytes <= aheadBytesMax) {
        const next = records.pool.pinned((position) => this.#fetch(records, position, last));
        this.#ahead = { records, from: last, page: next.catch(() => undefined) };
        this.readAheadBytes *= 2;
        // The driver sends the query only once this turn has ended.
        await setImmediate();
        if (!records.covers(page.flushedPosition)) continue;
      }
      const found = this.#nextOn(page);
      if (found !== "exhausted") return found;
      // Every row belongs to a changed record.
      from = last ?? from;
      this.#pageRows = Math.min(this.#pageRows * 2, pageRowsMax);
    }
  }

  /** It serves if it starts where the cursor stands, or earlier. */
  #takeAhead(records: FileRecords, place: ListPlace): Ahead["page"] | undefined {
    const ahead = this.#ahead;
    this.#ahead = undefined;
    return ahead?.records === records && !this.#precedes(place, ahead.from) ? ahead.page : undefined;
  }

  async #fetch(records: FileRecords, flushedPosition: number, from: ListPlace): Promise<Page> {
    const { tables, pool } = records;
    const request = { descending: this.descending, limit: this.#pageRows };
    const rows = this.section.descriptor
      ? await pool.meters.query(tables.entriesBeyond(listSectionOf(this.section), from, request))
      : (await pool.meters.query(tables.recordsBeyond(from.isn, request))).map(({ isn, image }) => ({
          key: "",
          isn,
          image,
        }));
    return { records, flushedPosition, from, rows, next: 0, reachesEnd: rows.length < request.limit };
  }

  #precedes(a: ListPlace, b: ListPlace): boolean {
    return comparePlaces(a, b) * (this.descending ? -1 : 1) < 0;
  }

  #nextOn(page: Page): ListPlace | undefined | "exhausted" {
    const { records, rows } = page;
    for (let row = rows[page.next]; row && !this.#precedes(this.place, row); row = rows[page.next])
      page.next++;
    let stored = rows[page.next];
    for (let index = page.next; stored && records.changes.has(stored.isn); ) stored = rows[++index];

    const [changed] =
      records.changes.size === 0
        ? []
        : records
            .overlay(this.section.descriptor)
            .beyond(listSectionOf(this.section), this.place, this.descending);
    if (stored) {
      if (changed && this.#precedes(changed, stored)) return changed;
      records.remember(stored.isn, stored.image);
      return stored;
    }
    const last = rows.at(-1);
    return page.reachesEnd || (changed && last && !this.#precedes(last, changed)) ? changed : "exhausted";
  }
}
