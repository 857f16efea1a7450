import type { ByteString } from "@inverta/encoding";
import type { Descriptor, FileLayout } from "@inverta/record";
import type { ListPlace } from "@inverta/store";
import type { FileRecords } from "./file-records.ts";
import { HashTable, hashOf } from "./hash-table.ts";

/** So many look-ups show that reading the whole list will pay. */
const lookUpsBeforeBuild = 200;
const pageEntries = 4000;

/**
 * Which records may have a value of a unique descriptor, so that a search or a store need not ask PostgreSQL. It
 * holds at least every value that users see, committed or not; the records themselves tell which it still is.
 */
export class ValueIndex {
  readonly #records: FileRecords;
  readonly #layout: FileLayout;
  readonly #descriptor: Descriptor;
  #table: HashTable | undefined;
  #isComplete = false;
  #lookUpsLeft = lookUpsBeforeBuild;

  constructor(records: FileRecords, layout: FileLayout, descriptor: Descriptor) {
    this.#records = records;
    this.#layout = layout;
    this.#descriptor = descriptor;
  }

  /** Undefined until the index has been built, which enough of these calls bring about. */
  candidates(key: ByteString): number[] | undefined {
    if (this.#isComplete) return this.#table?.numbersOf(hashOf(key));
    if (--this.#lookUpsLeft === 0) void this.#build();
    return undefined;
  }

  /** Whether a candidate's current image has the value. One that has not is forgotten. */
  confirm(isn: number, image: ByteString, key: ByteString, occurrence: number): boolean {
    const entries = image ? this.#descriptor.entries(this.#layout.decompress(image)) : [];
    if (entries.some((entry) => entry.key === key && (!occurrence || entry.occurrence === occurrence)))
      return true;
    const hash = hashOf(key);
    if (!entries.some((entry) => hashOf(entry.key) === hash)) this.#table?.remove(hash, isn);
    return false;
  }

  add(isn: number, key: ByteString): void {
    const table = this.#table;
    if (!table) return;
    if (table.isFull) {
      if (this.#records.pool.reserveIndexBytes(table.bytes)) table.grow();
      else this.drop();
    }
    this.#table?.add(hashOf(key), isn);
  }

  addImage(isn: number, image: ByteString): void {
    if (!this.#table || !image) return;
    for (const { key } of this.#descriptor.entries(this.#layout.decompress(image))) this.add(isn, key);
  }

  /** For good: the file has been closed, or its values do not fit. */
  drop(): void {
    this.#records.pool.reserveIndexBytes(-(this.#table?.bytes ?? 0));
    this.#table = undefined;
    this.#isComplete = false;
    this.#lookUpsLeft = 0;
  }

  /** Changes add their values from the start, so the pages need not be of one snapshot. */
  async #build(): Promise<void> {
    const { pool, tables, changes } = this.#records;
    const table = new HashTable();
    if (!pool.reserveIndexBytes(table.bytes)) return;
    this.#table = table;
    try {
      for (const { isn, image } of changes.values()) this.addImage(isn, image);
      for (let place: ListPlace | undefined = { key: "", isn: 0 }; place && this.#table; ) {
        const page: ListPlace[] = await pool.meters.query(
          tables.placesBeyond(this.#descriptor.name, place, pageEntries),
        );
        for (const { key, isn } of page) this.add(isn, key);
        place = page[pageEntries - 1];
      }
      this.#isComplete = this.#table !== undefined;
    } catch {
      // Look-ups go to PostgreSQL meanwhile, and report what is wrong with it.
      if (!this.#table) return;
      this.drop();
      this.#lookUpsLeft = lookUpsBeforeBuild;
    }
  }
}
