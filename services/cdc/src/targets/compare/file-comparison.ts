import { create } from "@bufbuild/protobuf";
import { DifferenceKind, type RecordDifference, RecordDifferenceSchema } from "@inverta/api/cdc/v1/target";
import type { StoredRecord } from "@inverta/store";
import { bytesOf, type Row, rowsOf } from "../mapping/rows.ts";
import { type FileTables, shapesOf } from "../mapping/tables.ts";
import { BATCH_BYTES } from "../postgres/row-writer.ts";
import { findDifferences, type IsnRange, type Sides } from "./table-differences.ts";

/** What a bigint holds: a row that does not belong may have any ISN. */
const ALL_ISNS: IsnRange = { first: -(2n ** 63n), last: 2n ** 63n - 1n };
const PAGE_DIFFERENCES = 1000;

export interface Counts {
  records: number;
  rows: number;
}

interface Batch {
  readonly isns: Set<bigint>;
  /** For each table. */
  readonly rows: Row[][];
}

/** Pages of differences in ISN order. The ranges of the batches join up, so no row of the target goes unseen. */
export async function* compareFile(
  sides: Sides,
  file: FileTables,
  records: AsyncIterable<StoredRecord>,
  counts: Counts,
): AsyncGenerator<RecordDifference[]> {
  const emptyBatch = (): Batch => ({ isns: new Set(), rows: shapesOf(file).map(() => []) });
  let [batch, bytes, first] = [emptyBatch(), 0, ALL_ISNS.first];
  for await (const { isn, image } of records) {
    counts.records++;
    batch.isns.add(BigInt(isn));
    for (const [at, rows] of rowsOf(file, isn, image).entries()) {
      counts.rows += rows.length;
      for (const row of rows) {
        batch.rows[at]?.push(row);
        bytes += bytesOf(row);
      }
    }
    if (bytes < BATCH_BYTES) continue;
    yield* compareRange(sides, file, batch, { first, last: BigInt(isn) });
    [batch, bytes, first] = [emptyBatch(), 0, BigInt(isn) + 1n];
  }
  yield* compareRange(sides, file, batch, { first, last: ALL_ISNS.last });
}

async function* compareRange(
  sides: Sides,
  file: FileTables,
  batch: Batch,
  range: IsnRange,
): AsyncGenerator<RecordDifference[]> {
  for (let { first } = range; first <= range.last; ) {
    const found = new Map<bigint, RecordDifference>();
    // A full page of one table ends the round for all: beyond it, that table has not been heard.
    let { last } = range;
    for (const [at, table] of shapesOf(file).entries()) {
      const page = { first, last: range.last, limit: PAGE_DIFFERENCES };
      const differences = await findDifferences(sides, table, batch.rows[at] ?? [], page);
      const end = differences[PAGE_DIFFERENCES - 1]?.isn;
      if (end !== undefined && end < last) last = end;
      for (const { isn, ...difference } of differences) {
        let kind: DifferenceKind = batch.isns.has(isn) ? DifferenceKind.CHANGED : DifferenceKind.SURPLUS;
        if (at === 0 && difference.missingRows > 0) kind = DifferenceKind.MISSING;
        const known = found.get(isn) ?? { file: file.definition.file, isn, kind, tables: [] };
        const tables = [...known.tables, { table: table.name, ...difference }];
        found.set(isn, create(RecordDifferenceSchema, { file: known.file, isn, kind: known.kind, tables }));
      }
    }
    const complete = [...found.values()].filter(({ isn }) => isn <= last);
    if (complete.length > 0) yield complete.sort((left, right) => (left.isn < right.isn ? -1 : 1));
    first = last + 1n;
  }
}
