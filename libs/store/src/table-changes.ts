import type { ByteString } from "@inverta/encoding";
import type { Descriptor, IndexEntry, RecordValues } from "@inverta/record";
import type { TransactionSql } from "postgres";
import { byteColumn, integerArray } from "./byte-column.ts";
import { descriptorCode, invertedListTable, recordTable } from "./generations.ts";
import { changedIndexEntries } from "./index-changes.ts";

/** A record's first before image and last after image in a stretch of log. Empty means absent. */
export interface NetChange {
  before: ByteString;
  after: ByteString;
}

/** The rows that were written or removed. */
export interface RowsWritten {
  records: number;
  listEntries: number;
}

export interface ChangeTarget {
  generation: number;
  /** Those of the definition in force, which may be later than the one that wrote an image. */
  layout: { descriptors: readonly Descriptor[]; decompress(image: ByteString): RecordValues };
}

/** Records written by one round of statements; it bounds their size and the pause that building them causes. */
const roundRecordsMax = 1000;

/** The tables do not hold what the before images say. */
export class TablesDifferError extends Error {}

/**
 * Applies the net changes of one file to its record table and inverted list. If it `trusts` the before images, it
 * looks up half as many keys, but fails where they are wrong: with that error, or with a unique violation.
 */
export async function writeChanges(
  sql: TransactionSql,
  target: ChangeTarget,
  changes: Map<number, NetChange>,
  written: RowsWritten,
  trusts = false,
): Promise<void> {
  const { layout } = target;
  const sorted = [...changes].sort(([a], [b]) => a - b);
  for (let start = 0; start < sorted.length; start += roundRecordsMax) {
    const round = new Round(trusts);
    for (const [isn, change] of sorted.slice(start, start + roundRecordsMax)) {
      if (change.before === change.after) continue;
      const decode = (image: ByteString): RecordValues | undefined =>
        image ? layout.decompress(image) : undefined;
      const [before, after] = [decode(change.before), decode(change.after)];
      round.addRecord(isn, change);
      written.records++;
      for (const descriptor of layout.descriptors) {
        const changed = changedIndexEntries(descriptor, before, after);
        if (!changed) continue;
        round.removed.add(descriptor.name, isn, changed.removed);
        round.added.add(descriptor.name, isn, changed.added);
      }
    }
    written.listEntries += round.removed.count + round.added.count;
    await round.write(sql, target.generation);
  }
}

class Round {
  readonly removed = new EntryColumns();
  readonly added = new EntryColumns();
  readonly #trusts: boolean;
  readonly #deleted: number[] = [];
  readonly #stored: Images = { isns: [], images: [] };
  readonly #updated: Images = { isns: [], images: [] };

  constructor(trusts: boolean) {
    this.#trusts = trusts;
  }

  addRecord(isn: number, { before, after }: NetChange): void {
    if (!after) {
      this.#deleted.push(isn);
      return;
    }
    const { isns, images } = before && this.#trusts ? this.#updated : this.#stored;
    isns.push(isn);
    images.push(after);
  }

  async write(sql: TransactionSql, generation: number): Promise<void> {
    const [records, inverted] = [recordTable(generation), invertedListTable(generation)];
    const run = (
      count: number,
      text: string,
      parameters: () => (string | Buffer)[],
    ): Promise<{ count: number }> =>
      count > 0 ? sql.unsafe(text, parameters(), { prepare: true }) : Promise.resolve({ count });
    const withImages = ({ isns, images }: Images, text: string): Promise<{ count: number }> =>
      run(isns.length, text, () => [integerArray(isns), ...byteColumn(images)]);
    const onConflict = (action: string): string => (this.#trusts ? "" : `on conflict ${action}`);
    const [updated] = await Promise.all([
      withImages(
        this.#updated,
        `update ${records} as record set image = given.image from (${imageRows}) as given where record.isn = given.isn`,
      ),
      withImages(
        this.#stored,
        `insert into ${records} (isn, image) ${imageRows} ${onConflict("(isn) do update set image = excluded.image")}`,
      ),
      run(this.#deleted.length, `delete from ${records} where isn = any($1::text::bigint[])`, () => [
        integerArray(this.#deleted),
      ]),
      run(
        this.removed.count,
        `delete from ${inverted} as list using (${entryRows}) as gone
         where (list.descriptor, list.key, list.isn, list.occurrence)
             = (gone.descriptor, gone.key, gone.isn, gone.occurrence)`,
        () => this.removed.parameters(),
      ),
      run(
        this.added.count,
        `insert into ${inverted} (descriptor, key, isn, occurrence) ${entryRows} ${onConflict("do nothing")}`,
        () => this.added.parameters(),
      ),
    ]);
    if (updated.count < this.#updated.isns.length) throw new TablesDifferError();
  }
}

interface Images {
  isns: number[];
  images: ByteString[];
}

const imageRows = `
  select isn, substring($2::bytea from start for length) as image
  from unnest($1::text::bigint[], $3::text::integer[], $4::text::integer[]) as given(isn, start, length)`;

const entryRows = `
  select descriptor, substring($4::bytea from start for length) as key, isn, occurrence
  from unnest($1::text::smallint[], $2::text::bigint[], $3::text::integer[], $5::text::integer[], $6::text::integer[])
    as given(descriptor, isn, occurrence, start, length)`;

class EntryColumns {
  readonly #descriptors: number[] = [];
  readonly #isns: number[] = [];
  readonly #occurrences: number[] = [];
  readonly #keys: ByteString[] = [];

  get count(): number {
    return this.#keys.length;
  }

  add(descriptor: string, isn: number, entries: readonly IndexEntry[]): void {
    for (const { key, occurrence } of entries) {
      this.#descriptors.push(descriptorCode(descriptor));
      this.#isns.push(isn);
      this.#occurrences.push(occurrence);
      this.#keys.push(key);
    }
  }

  parameters(): (string | Buffer)[] {
    return [
      ...[this.#descriptors, this.#isns, this.#occurrences].map(integerArray),
      ...byteColumn(this.#keys),
    ];
  }
}
