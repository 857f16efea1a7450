import { type ByteString, toByteString } from "@inverta/encoding";
import type { IndexEntry } from "@inverta/record";
import { invertedListTable, recordTable } from "../generations.ts";
import { type CheckedFile, descriptorCondition, isnCondition, rowsOf } from "./checked-file.ts";

export interface ListedEntry extends IndexEntry {
  /** The descriptor's. */
  readonly code: number;
}

/** All that the tables hold under one ISN. */
export interface IndexedRecord {
  isn: number;
  image: ByteString | undefined;
  entries: ListedEntry[];
}

type Row = [isn: string, image: Buffer | null, entries: Buffer | null];

const pageRowsMax = 500;
const firstPageRows = 50;
const pageBytes = 2 * 1024 * 1024;
const entryHeadBytes = 10;

/**
 * Each ISN that has a record or an index entry, in order. PostgreSQL sorts the inverted list by ISN, through
 * temporary files if need be, and makes the next page while the caller works on this one.
 */
export async function* indexedRecords(file: CheckedFile): AsyncGenerator<IndexedRecord[]> {
  const { generation, signal } = file;
  const cursor = `indexed_records_${generation}`;
  await rowsOf(
    file,
    `declare ${cursor} no scroll cursor for
    select isn, image, entries
    from (select isn, image from ${recordTable(generation)} where ${isnCondition(file)}) as record
    full join (
      select isn, string_agg(int2send(descriptor) || int4send(occurrence) || int4send(length(key)) || key, '') as entries
      from ${invertedListTable(generation)} where ${isnCondition(file)} and ${descriptorCondition(file)}
      group by isn) as list using (isn)`,
  );
  const fetch = (count: number): Promise<Row[]> => {
    const rows = rowsOf<Row>(file, `fetch ${count} from ${cursor}`);
    // Its failure surfaces when it is awaited.
    rows.catch(() => {});
    return rows;
  };
  let next = fetch(firstPageRows);
  try {
    for (let rows = await next; rows.length > 0; rows = await next) {
      const bytes = rows.reduce(
        (sum, [, image, list]) => sum + (image?.length ?? 0) + (list?.length ?? 0),
        1,
      );
      next = fetch(Math.min(pageRowsMax, Math.ceil((rows.length * pageBytes) / bytes)));
      yield rows.map(([isn, image, entries]) => ({
        isn: Number(isn),
        image: image ? toByteString(image) : undefined,
        entries: entries ? unpack(entries) : [],
      }));
    }
  } finally {
    await next;
    // It frees the sort's files.
    if (!signal.aborted) await rowsOf(file, `close ${cursor}`);
  }
}

function unpack(packed: Buffer): ListedEntry[] {
  const text = toByteString(packed);
  const entries: ListedEntry[] = [];
  for (let at = 0; at < packed.length; ) {
    const end = at + entryHeadBytes + packed.readInt32BE(at + 6);
    const key = text.slice(at + entryHeadBytes, end);
    entries.push({ code: packed.readInt16BE(at), occurrence: packed.readInt32BE(at + 2), key });
    at = end;
  }
  return entries;
}
