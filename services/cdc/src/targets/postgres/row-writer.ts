import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import type { TransactionSql } from "postgres";
import { qualify, quote } from "../mapping/names.ts";
import { bytesOf, type Row } from "../mapping/rows.ts";
import type { ColumnShape, TableShape } from "../mapping/tables.ts";
import { type Cell, isLargeValue } from "../mapping/values.ts";
import { type ChunkSource, writeLargeValue } from "./large-values.ts";

export const BATCH_BYTES = 4 * 1024 * 1024;

interface Pending {
  readonly copied: Row[];
  readonly deleted: Row[];
  /** Grouped by the large values that they leave as they are. */
  readonly written: Map<string, { kept: readonly number[]; rows: Row[] }>;
}

/** Gathers rows for a target's tables, and sends them many at a time. Between flushes, a key may come only once. */
export class RowWriter {
  readonly #sql: TransactionSql;
  readonly #schema: string;
  readonly #chunks: ChunkSource;
  readonly #pending = new Map<TableShape, Pending>();
  #bytes = 0;

  constructor(sql: TransactionSql, schema: string, chunks: ChunkSource) {
    this.#sql = sql;
    this.#schema = schema;
    this.#chunks = chunks;
  }

  get isFull(): boolean {
    return this.#bytes >= BATCH_BYTES;
  }

  /** For a table that was emptied. */
  copy(table: TableShape, rows: readonly Row[]): void {
    for (const row of rows) this.#pendingFor(table, row).copied.push(row);
  }

  /** Turns one record's rows into others, and leaves alone those that stay the same. */
  change(table: TableShape, before: readonly Row[], after: readonly Row[]): void {
    const keyOf = (row: Row): string => row.slice(1, table.keys.length).join();
    const old = new Map(before.map((row) => [keyOf(row), row]));
    for (const row of after) {
      const key = keyOf(row);
      const was = old.get(key);
      old.delete(key);
      if (was && row.every((cell, at) => isSame(cell, was[at]))) continue;
      const kept = row.flatMap((cell, at) => (isLargeValue(cell) && isSame(cell, was?.[at]) ? at : []));
      const { written } = this.#pendingFor(table, row);
      const group = written.get(kept.join()) ?? { kept, rows: [] };
      written.set(kept.join(), group);
      group.rows.push(row);
    }
    for (const row of old.values()) this.#pendingFor(table, row).deleted.push(row);
  }

  async flush(): Promise<void> {
    for (const [table, { copied, deleted, written }] of this.#pending) {
      if (copied.length > 0) await this.#copy(table, copied);
      if (deleted.length > 0) await this.#delete(table, deleted);
      for (const { kept, rows } of written.values()) await this.#write(table, rows, kept);
    }
    this.#pending.clear();
    this.#bytes = 0;
  }

  #pendingFor(table: TableShape, row: Row): Pending {
    this.#bytes += bytesOf(row);
    const pending = this.#pending.get(table) ?? { copied: [], deleted: [], written: new Map() };
    this.#pending.set(table, pending);
    return pending;
  }

  async #copy(table: TableShape, rows: readonly Row[]): Promise<void> {
    const text = rows.map((row) => `${row.map(copyText).join("\t")}\n`).join("");
    const into = `${qualify(this.#schema, table.name)} (${listOf([...table.keys, ...table.columns])})`;
    const stream = await this.#sql.unsafe(`copy ${into} from stdin`).writable();
    await pipeline(Readable.from([Buffer.from(text)]), stream);
    await this.#writeLargeValues(table, rows, []);
  }

  async #delete({ name, keys }: TableShape, rows: readonly Row[]): Promise<void> {
    await this.#sql.unsafe(
      `delete from ${qualify(this.#schema, name)} where (${listOf(keys)}) in (${selectFromJson(keys)})`,
      [JSON.stringify(rows.map((row) => row.slice(0, keys.length)))],
    );
  }

  async #write(table: TableShape, rows: readonly Row[], kept: readonly number[]): Promise<void> {
    const { keys, columns } = table;
    const assignments = columns
      .filter((_, at) => !kept.includes(keys.length + at))
      .map(({ name }) => `${quote(name)} = excluded.${quote(name)}`);
    // Without another name, a table called "excluded" could not be told from the new row.
    await this.#sql.unsafe(
      `insert into ${qualify(this.#schema, table.name)} as "stored row" (${listOf([...keys, ...columns])})
      ${selectFromJson([...keys, ...columns])}
      on conflict (${listOf(keys)}) do ${assignments.length > 0 ? `update set ${assignments.join()}` : "nothing"}`,
      [JSON.stringify(rows.map((row) => row.map((cell) => (isLargeValue(cell) ? null : cell))))],
    );
    await this.#writeLargeValues(table, rows, kept);
  }

  async #writeLargeValues(table: TableShape, rows: readonly Row[], kept: readonly number[]): Promise<void> {
    for (const row of rows.filter((row) => row.some(isLargeValue))) {
      for (const [number, column] of table.columns.entries()) {
        const at = table.keys.length + number;
        const value = row[at];
        if (!isLargeValue(value) || kept.includes(at)) continue;
        await writeLargeValue(this.#sql, this.#chunks, { schema: this.#schema, table, row, column }, value);
      }
    }
  }
}

export function listOf(columns: readonly ColumnShape[]): string {
  return columns.map(({ name }) => quote(name)).join();
}

/** Reads rows from the parameter $1, a JSON array of arrays of text. */
export function selectFromJson(columns: readonly ColumnShape[]): string {
  const cells = columns.map(({ name, type }, at) => `(cells ->> ${at})::${type} as ${quote(name)}`);
  return `select ${cells.join()} from jsonb_array_elements($1::text::jsonb) as given (cells)`;
}

function isSame(left: Cell, right: Cell | undefined): boolean {
  if (!isLargeValue(left) || !isLargeValue(right)) return left === right;
  const [one, other] = [left.reference, right.reference];
  return one.id === other.id && one.chunks === other.chunks && one.bytes === other.bytes;
}

const COPY_ESCAPES: Readonly<Record<string, string>> = {
  "\\": "\\\\",
  "\t": "\\t",
  "\n": "\\n",
  "\r": "\\r",
};

function copyText(cell: Cell): string {
  return typeof cell === "string"
    ? cell.replace(/[\\\t\n\r]/g, (found) => COPY_ESCAPES[found] ?? found)
    : "\\N";
}
