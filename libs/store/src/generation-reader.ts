import { endianness } from "node:os";
import { type ByteString, fromByteString, toByteString } from "@inverta/encoding";
import type { KeyRange } from "@inverta/record";
import { byteColumn, integerArray } from "./byte-column.ts";
import { descriptorCode, invertedListTable, type Queries, recordTable } from "./generations.ts";

/**
 * Settings for connections that read and flush. Every statement here has one good plan, through a primary key.
 * Left to choose, PostgreSQL picks a table scan while a file is small, and keeps it as the file grows.
 */
export const indexedAccessParameters: Record<string, string> = {
  enable_seqscan: "off",
  enable_bitmapscan: "off",
  enable_hashjoin: "off",
  enable_mergejoin: "off",
  enable_hashagg: "off",
  plan_cache_mode: "force_generic_plan",
  jit: "off",
};

export interface StoredRecord {
  isn: number;
  image: ByteString;
}

/** A place in an inverted list. */
export interface ListPlace {
  key: ByteString;
  isn: number;
}

/** The entries of a descriptor within a range, and within one occurrence of its periodic group if given. */
export interface ListSection {
  descriptor: string;
  range: KeyRange;
  occurrence?: number | undefined;
}

/** One value of a descriptor. Occurrence 0 stands for any. */
export interface ListValue {
  descriptor: string;
  key: ByteString;
  occurrence: number;
}

export interface ValueCount {
  key: ByteString;
  occurrence: number;
  count: number;
  lowestIsn: number;
}

interface Page {
  descending: boolean;
  limit: number;
}

/** Greater than any key, so that one statement serves ranges with and without an end. */
export const beyondAllKeys: ByteString = "\xff".repeat(2400);

/** One value costs both sides less than a row for each record. */
const packedRecords = `string_agg(int8send(isn) || int4send(length(image)) || image, '')`;

const inSection = `descriptor = $1::smallint and ($4::integer = 0 or occurrence = $4)`;

/** Reads one generation of a file as the tables hold it, that is, at the flush position. */
export class GenerationReader {
  readonly #sql: Queries;
  readonly #records: string;
  readonly #inverted: string;

  /** The queries that may run for long take connections of their own, so that no read of a record queues behind them. */
  constructor(sql: Queries, generation: number) {
    this.#sql = sql;
    this.#records = recordTable(generation);
    this.#inverted = invertedListTable(generation);
  }

  async records(isns: readonly number[]): Promise<StoredRecord[]> {
    const text = `select ${packedRecords} from ${this.#records} where isn = any($1::text::bigint[])`;
    const [row] = await this.#query<[Buffer | null]>(text, [integerArray(isns)]);
    return unpacked(row?.[0], (isn, image) => ({ isn, image }));
  }

  /** The records that follow an ISN in the given direction. */
  async recordsBeyond(isn: number, { descending, limit }: Page): Promise<StoredRecord[]> {
    const text = `select isn, image from ${this.#records} where isn ${descending ? "<" : ">"} $1::bigint
      order by isn ${direction(descending)} limit $2::integer`;
    return (await this.#query<[string, Buffer]>(text, [isn, limit])).map(storedRecord);
  }

  async count(): Promise<number> {
    const [row] = await this.#query<[string]>(`select count(*) from ${this.#records}`, []);
    return Number(row?.[0]);
  }

  /** All records, in ISN order. */
  async *pages(limit = 500): AsyncGenerator<StoredRecord[]> {
    for (let isn = 0; ; ) {
      const page = await this.recordsBeyond(isn, { descending: false, limit });
      const last = page.at(-1);
      if (!last) return;
      yield page;
      isn = last.isn;
    }
  }

  /** The ISNs in a range that no record has. */
  async unusedIsns(first: number, last: number): Promise<number[]> {
    const text = `select generate_series($1::bigint, $2::bigint)
      except select isn from ${this.#records} where isn between $1 and $2 order by 1`;
    return (await this.#query<[string]>(text, [first, last])).map(([isn]) => Number(isn));
  }

  /** A record whose value of a descriptor is not among those of another descriptor, here or in another generation. */
  async unmatchedIsn(
    descriptor: string,
    other: { generation: number; descriptor: string },
  ): Promise<number | undefined> {
    const text = `select isn from ${this.#inverted} as own where descriptor = $1::smallint and not exists (
      select from ${invertedListTable(other.generation)} where descriptor = $2::smallint and key = own.key) limit 1`;
    const [row] = await this.#query<[string]>(text, [descriptor, other.descriptor].map(descriptorCode));
    return row && Number(row[0]);
  }

  /** The entries that follow a place, which must lie in or at the edge of the section, with their records. */
  async entriesBeyond(
    section: ListSection,
    place: ListPlace,
    { descending, limit }: Page,
  ): Promise<(ListPlace & StoredRecord)[]> {
    const order = direction(descending);
    // With a second bound on the same side, PostgreSQL might start from that and skip entries one by one.
    const bounds = descending ? `key >= $2 and (key, isn) < ($3, $5)` : `(key, isn) > ($2, $5) and key < $3`;
    const range = descending ? { ...section.range, to: place.key } : { ...section.range, from: place.key };
    // An aggregate takes a sorted subquery's rows in their order.
    const text = `
      select string_agg(int8send(isn) || int4send(length(key)) || int4send(length(image)) || (key || image), '') from (
        select key, isn, coalesce((select image from ${this.#records} as record where record.isn = list.isn), '') as image
        from ${this.#inverted} as list where ${inSection} and ${bounds}
        order by key ${order}, isn ${order} limit $6::integer) as page`;
    const [row] = await this.#query<[Buffer | null]>(text, [
      ...sectionParameters({ ...section, range }),
      place.isn,
      limit,
    ]);
    const bytes = row?.[0] ?? Buffer.alloc(0);
    const entries: (ListPlace & StoredRecord)[] = [];
    for (let at = 0; at < bytes.length; ) {
      const keyEnd = at + 16 + bytes.readUInt32BE(at + 8);
      const end = keyEnd + bytes.readUInt32BE(at + 12);
      const key = bytes.toString("latin1", at + 16, keyEnd);
      entries.push({ key, isn: bytes.readUInt32BE(at + 4), image: bytes.toString("latin1", keyEnd, end) });
      at = end;
    }
    return entries;
  }

  /** The entries of a descriptor that follow a place, in ascending order. */
  async placesBeyond(descriptor: string, { key, isn }: ListPlace, limit: number): Promise<ListPlace[]> {
    const text = `select string_agg(int8send(isn) || int4send(length(key)) || key, '') from (
      select key, isn from ${this.#inverted} where descriptor = $1::smallint and (key, isn) > ($2, $3::bigint)
      order by key, isn limit $4::integer) as page`;
    const [row] = await this.#query<[Buffer | null]>(text, [
      descriptorCode(descriptor),
      fromByteString(key),
      isn,
      limit,
    ]);
    return unpacked(row?.[0], (isn, key) => ({ key, isn }));
  }

  /** The ISNs of up to `limit` entries, unsorted and with repeats. */
  async isns(section: ListSection, limit: number, sql: Queries): Promise<Uint32Array> {
    const text = `select string_agg(substring(int8send(isn) from 5), '') from (
      select isn from ${this.#inverted} where ${inSection} and key >= $2 and key < $3 limit $5::integer) as found`;
    const [row] = await this.#query<[Buffer | null]>(text, [...sectionParameters(section), limit], sql);
    const bytes = row?.[0] ?? Buffer.alloc(0);
    const isns = new Uint32Array(bytes.length / 4);
    const copy = Buffer.from(isns.buffer);
    bytes.copy(copy);
    if (endianness() === "LE") copy.swap32();
    return isns;
  }

  /** For each of many values, the ISNs of its entries. Meant for unique descriptors, so it has no limit. */
  async isnsOfValues(values: readonly ListValue[]): Promise<number[][]> {
    const text = `
      select string_agg(int4send(wanted.place::integer) || int8send(list.isn), '')
      from unnest($1::text::smallint[], $2::text::integer[], $4::text::integer[], $5::text::integer[])
        with ordinality as wanted(descriptor, occurrence, start, length, place)
      join ${this.#inverted} as list on list.descriptor = wanted.descriptor
        and list.key = substring($3::bytea from start for length) and wanted.occurrence in (0, list.occurrence)`;
    const [row] = await this.#query<[Buffer | null]>(text, [
      integerArray(values.map(({ descriptor }) => descriptorCode(descriptor))),
      integerArray(values.map(({ occurrence }) => occurrence)),
      ...byteColumn(values.map(({ key }) => key)),
    ]);
    const found = values.map((): number[] => []);
    const bytes = row?.[0] ?? Buffer.alloc(0);
    for (let at = 0; at < bytes.length; at += 12)
      found[bytes.readUInt32BE(at) - 1]?.push(bytes.readUInt32BE(at + 8));
    return found;
  }

  /** The first values of a section with their counts, leaving out the given records. */
  async valueCounts(
    section: ListSection,
    without: number[],
    { descending, limit }: Page,
    sql: Queries,
  ): Promise<ValueCount[]> {
    const order = direction(descending);
    const text = `
      select key, occurrence, count(*), min(isn) from ${this.#inverted}
      where ${inSection} and key >= $2 and key < $3 and isn not in (select unnest($5::text::bigint[]))
      group by key, occurrence order by key ${order}, occurrence ${order} limit $6::integer`;
    const parameters = [...sectionParameters(section), integerArray(without), limit];
    const rows = await this.#query<[Buffer, number, string, string]>(text, parameters, sql);
    return rows.map(([key, occurrence, count, lowestIsn]) => ({
      key: toByteString(key),
      occurrence,
      count: Number(count),
      lowestIsn: Number(lowestIsn),
    }));
  }

  async #query<Row>(text: string, parameters: (string | number | Buffer)[], sql = this.#sql): Promise<Row[]> {
    return (await sql.unsafe(text, parameters, { prepare: true }).values()) as unknown as Row[];
  }
}

function sectionParameters({ descriptor, range, occurrence }: ListSection): (number | Buffer)[] {
  const bounds = [range.from, range.to ?? beyondAllKeys].map(fromByteString);
  return [descriptorCode(descriptor), ...bounds, occurrence ?? 0];
}

/** Items of an ISN, a length and that many bytes. */
function unpacked<Item>(
  packed: Buffer | null | undefined,
  itemOf: (isn: number, bytes: ByteString) => Item,
): Item[] {
  const items: Item[] = [];
  for (let at = 0; packed && at < packed.length; ) {
    const end = at + 12 + packed.readUInt32BE(at + 8);
    items.push(itemOf(packed.readUInt32BE(at + 4), packed.toString("latin1", at + 12, end)));
    at = end;
  }
  return items;
}

function storedRecord([isn, image]: [string, Buffer]): StoredRecord {
  return { isn: Number(isn), image: toByteString(image) };
}

function direction(descending: boolean): string {
  return descending ? "desc" : "asc";
}
