import type { Catalog } from "@inverta/catalog";
import type { TransactionSql } from "postgres";
import { CopyRows } from "../binary-copy.ts";
import { GenerationReader } from "../generation-reader.ts";
import {
  addGenerationKeys,
  claimGeneration,
  createGenerationTables,
  descriptorCode,
  invertedListTable,
  recordTable,
} from "../generations.ts";
import type { RecordCopier } from "./record-copier.ts";

export interface Rebuild {
  database: number;
  /** The number under which the log has its changes. */
  file: number;
  current: number;
  next: number;
  copier: RecordCopier;
}

export interface Rebuilt {
  /** The log position whose state the new generation has. */
  position: number;
  records: number;
  entries: number;
}

const roundBytes = 2 * 1024 * 1024;

/**
 * Fills the next generation from a snapshot of the records, in ISN order. The old inverted list is not read.
 * It is one transaction, so a failure leaves nothing, also one of `onRecords`.
 */
export function rebuildGeneration(
  catalog: Catalog,
  { database, current, next, copier }: Rebuild,
  onRecords: (count: number) => void | Promise<void>,
): Promise<Rebuilt> {
  return catalog.sql.begin("isolation level repeatable read", async (sql) => {
    if (!(await claimGeneration(sql, next))) throw new Error(`generation ${next} has been given up`);
    const rebuilt = { position: await flushPosition(sql, database), records: 0, entries: 0 };
    await createGenerationTables(sql, next);
    const [records, entries] = [new CopyRows(), new CopyRows()];
    const write = async (): Promise<void> => {
      await records.copyInto(sql, `${recordTable(next)} (isn, image)`);
      await entries.copyInto(sql, `${invertedListTable(next)} (isn, occurrence, descriptor, key)`);
    };
    // Without statistics, PostgreSQL might sort the whole table for every page.
    await sql`set local enable_sort = off`;
    for await (const page of new GenerationReader(sql, current).pages()) {
      for (const stored of page) {
        const { image, record } = copier.copy(stored);
        records.row(2).bigint(stored.isn).bytea(image);
        for (const descriptor of copier.descriptors) {
          const code = descriptorCode(descriptor.name);
          for (const { key, occurrence } of descriptor.entries(record)) {
            entries.row(4).bigint(stored.isn).integer(occurrence).smallint(code).bytea(key);
            rebuilt.entries++;
          }
        }
        if (records.sizeBytes + entries.sizeBytes >= roundBytes) await write();
      }
      rebuilt.records += page.length;
      await onRecords(page.length);
    }
    await write();
    await addGenerationKeys(sql, next);
    await sql.unsafe(`analyze ${recordTable(next)}, ${invertedListTable(next)}`);
    return rebuilt;
  });
}

async function flushPosition(sql: TransactionSql, database: number): Promise<number> {
  const [row] = await sql`select position from inverta.flush_positions where database = ${database}`;
  if (!row) throw new Error(`there is no database ${database}`);
  return Number(row.position);
}
