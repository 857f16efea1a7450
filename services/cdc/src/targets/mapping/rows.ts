import type { ByteString } from "@inverta/encoding";
import { occurrencesOf, type RecordValues, valuesOf } from "@inverta/record";
import type { Column, FileTables, Repeating, Table } from "./tables.ts";
import { type Cell, type Exception, isException } from "./values.ts";

/** The keys, then the columns. */
export type Row = readonly Cell[];

/** A record's rows for each table, in the order of `shapesOf`. An empty image has none. */
export function rowsOf(
  { definition, tables, exceptions }: FileTables,
  isn: number,
  image: ByteString,
): Row[][] {
  const record = image === "" ? undefined : definition.layout.decompress(image);
  const key = String(isn);
  const exceptionRows: Row[] = [];
  const rows = tables.map((table) =>
    (record ? placesOf(table, record) : []).map(({ occurrence, index }) => {
      const row: Cell[] = [key];
      if (occurrence > 0) row.push(String(occurrence));
      if (index > 0) row.push(String(index));
      for (const column of table.columns) {
        const [pe, mu] = [column.occurrence ?? occurrence, column.index ?? index];
        const cell = record ? cellOf(column, record, pe, mu) : null;
        if (isException(cell)) {
          const field = definition.naming.nameOf(column.field.name).key;
          exceptionRows.push([key, field, String(pe), String(mu), cell.reason, cell.stored]);
          row.push(null);
        } else row.push(cell);
      }
      return row;
    }),
  );
  return exceptions ? [...rows, exceptionRows] : rows;
}

/** Both count from 1, and are 0 where they do not apply. */
interface Place {
  readonly occurrence: number;
  readonly index: number;
}

const WHOLE_RECORD: readonly Place[] = [{ occurrence: 0, index: 0 }];

function placesOf({ repeating, flattened }: Table, record: RecordValues): readonly Place[] {
  if (!repeating) return WHOLE_RECORD;
  const places: Place[] = [];
  const group = repeating.kind === "field" ? repeating.periodicGroup : undefined;
  for (const [at, holder] of (group ? occurrencesOf(record, group) : [record]).entries()) {
    for (let number = flattened + 1; number <= countOf(repeating, holder); number++) {
      if (repeating.kind === "periodic") places.push({ occurrence: number, index: 0 });
      else places.push({ occurrence: group ? at + 1 : 0, index: number });
    }
  }
  return places;
}

function countOf(field: Repeating, holder: RecordValues): number {
  return (field.kind === "field" ? valuesOf(holder, field) : occurrencesOf(holder, field)).length;
}

function cellOf(column: Column, record: RecordValues, occurrence: number, index: number): Cell | Exception {
  const group = column.field.kind === "field" ? column.field.periodicGroup : undefined;
  const holder = group ? occurrencesOf(record, group)[occurrence - 1] : record;
  if (!holder) return null;
  if (column.mapping === "count") return String(countOf(column.field, holder));
  const value = valuesOf(holder, column.field)[column.field.multiple ? index - 1 : 0];
  return value === null || value === undefined ? null : column.mapping.convert(value);
}

/** Roughly the memory that a row takes. A large value takes none, but counts a little for the time it takes. */
export function bytesOf(row: Row): number {
  let bytes = 64;
  for (const cell of row)
    bytes += 16 + (typeof cell === "string" ? cell.length : (cell?.reference.bytes ?? 0) / 256);
  return bytes;
}
