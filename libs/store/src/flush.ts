import {
  type FileEvent,
  FileEventKind,
  type LogEntry,
  type Transaction,
} from "@inverta/api/plog/v1/log_entry";
import { type Catalog, channelOf } from "@inverta/catalog";
import { toByteString } from "@inverta/encoding";
import type { TransactionSql } from "postgres";
import { type Definitions, definitionFromMessage, parametersFromMessage } from "./definitions.ts";
import { detailOf } from "./event-detail.ts";
import { type Fence, FencedError } from "./fence.ts";
import { sqlStateOf, uniqueViolation } from "./generations.ts";
import { LargeObjectNotes, noteFileEvent } from "./large-objects.ts";
import { PreparedNotes } from "./prepared.ts";
import { type NetChange, type RowsWritten, TablesDifferError, writeChanges } from "./table-changes.ts";
import { moveApplyState, type UserData, writeUserData } from "./user-data.ts";

/**
 * The buffer flush: applies consecutive log entries to the tables in one transaction that also stores the
 * flush position, so that any snapshot of the tables is the committed state at a known position. Entries that
 * are already applied are passed over, which makes it safe to repeat after an unknown outcome.
 */
export async function flushEntries(
  catalog: Catalog,
  definitions: Definitions,
  fence: Fence,
  entries: readonly LogEntry[],
): Promise<RowsWritten> {
  try {
    return await flush(catalog, definitions, fence, entries, true);
  } catch (error) {
    // The flush never refuses an entry, even if the tables are damaged.
    if (!(error instanceof TablesDifferError) && sqlStateOf(error) !== uniqueViolation) throw error;
    return flush(catalog, definitions, fence, entries, false);
  }
}

function flush(
  catalog: Catalog,
  definitions: Definitions,
  fence: Fence,
  entries: readonly LogEntry[],
  trustsImages: boolean,
): Promise<RowsWritten> {
  return catalog.sql.begin(async (sql) => {
    const [state] = await sql<{ position: string }[]>`
      select position from inverta.epochs join inverta.flush_positions using (database)
      where database = ${fence.database} and epoch = ${fence.epoch}
      for share of epochs for update of flush_positions`;
    if (!state) throw new FencedError(fence);
    let position = Number(state.position);
    const stretch = new Stretch(sql, catalog, definitions, fence.database, trustsImages);
    for (const entry of entries) {
      if (entry.position <= position) continue;
      if (Number(entry.position) !== ++position) {
        throw new Error(
          `the log of database ${fence.database} has entry ${entry.position} where ${position} belongs`,
        );
      }
      const { content } = entry;
      if (content.case === "transaction") stretch.addTransaction(content.value, entry);
      else if (content.case === "fileEvent") await stretch.applyFileEvent(content.value, entry);
      else if (content.case === "preparation") stretch.prepared.add(content.value, entry);
      else if (content.case === "preparedBackout") stretch.prepared.end(content.value.globalId);
      else if (content.case !== "userNote")
        throw new Error(
          `log entry ${position} of database ${fence.database} is of a kind written by a newer Inverta`,
        );
    }
    await stretch.write();
    await sql`
      update inverta.flush_positions set position = ${position} where database = ${fence.database}
      returning pg_notify(${channelOf("flush")}, database::text)`;
    return stretch.written;
  });
}

/** Gathers transactions so that a record changed many times is written once. */
class Stretch {
  readonly written: RowsWritten = { records: 0, listEntries: 0 };
  readonly prepared = new PreparedNotes();
  readonly #sql: TransactionSql;
  readonly #catalog: Catalog;
  readonly #definitions: Definitions;
  readonly #database: number;
  readonly #trustsImages: boolean;
  readonly #files = new Map<number, Map<number, NetChange>>();
  readonly #users = new Map<string, UserData>();
  readonly #largeObjects = new LargeObjectNotes();

  constructor(
    sql: TransactionSql,
    catalog: Catalog,
    definitions: Definitions,
    database: number,
    trustsImages: boolean,
  ) {
    this.#trustsImages = trustsImages;
    this.#sql = sql;
    this.#catalog = catalog;
    this.#definitions = definitions;
    this.#database = database;
  }

  addTransaction(transaction: Transaction, { position }: LogEntry): void {
    const { changes, userId, sequence, etData, closesSession, globalId } = transaction;
    if (globalId) this.prepared.end(globalId);
    this.#largeObjects.add(transaction, position);
    for (const change of changes) {
      const records = this.#files.get(change.file) ?? new Map<number, NetChange>();
      this.#files.set(change.file, records);
      const isn = Number(change.isn);
      const before = records.get(isn)?.before ?? toByteString(change.before);
      records.set(isn, { before, after: toByteString(change.after) });
    }
    if (userId) {
      const data = etData ? toByteString(etData) : this.#users.get(userId)?.etData;
      this.#users.set(userId, { sequence, closed: closesSession, etData: data });
    }
  }

  async applyFileEvent(event: FileEvent, entry: LogEntry): Promise<void> {
    if (!event.definition) throw new Error(`log entry ${entry.position} names no file`);
    await this.write();
    await noteFileEvent(this.#sql, this.#database, event, entry.position);
    await moveApplyState(this.#sql, this.#database, event);
    const logged = { position: Number(entry.position), time: new Date(Number(entry.timeMicros / 1000n)) };
    await this.#catalog.files.recordEvent(this.#sql, this.#database, event.definition.file, {
      ...logged,
      version: event.definition.fdtVersion,
      detail: detailOf(event),
      user: event.user,
    });
    if (event.kind === FileEventKind.DELETED)
      return this.#catalog.files.remove(this.#sql, this.#database, event.definition.file);
    if (event.previous) await this.#catalog.files.remove(this.#sql, this.#database, event.previous.file);
    const definition = await this.#definitions.add(definitionFromMessage(event.definition));
    await this.#catalog.files.record(
      this.#sql,
      this.#database,
      {
        ...definition,
        generation: Number(event.generation),
        topIsn: Number(event.topIsn),
        parameters: parametersFromMessage(event.parameters),
      },
      logged,
    );
  }

  async write(): Promise<void> {
    for (const [file, changes] of this.#files) {
      let topIsn = 0;
      for (const isn of changes.keys()) topIsn = Math.max(topIsn, isn);
      const [row] = await this.#sql<{ generation: string; fdt_version: number }[]>`
        update inverta.files set top_isn = greatest(top_isn, ${topIsn}::bigint)
        where database = ${this.#database} and file = ${file} returning generation, fdt_version`;
      if (!row)
        throw new Error(`the log changes file ${file}, which database ${this.#database} does not have`);
      const { layout } = await this.#definitions.get(file, row.fdt_version);
      await writeChanges(
        this.#sql,
        { generation: Number(row.generation), layout },
        changes,
        this.written,
        this.#trustsImages,
      );
    }
    await Promise.all(
      [...this.#users].map(([id, data]) => writeUserData(this.#sql, this.#database, id, data)),
    );
    await this.#largeObjects.write(this.#sql);
    await this.prepared.write(this.#sql, this.#database);
    this.#files.clear();
    this.#users.clear();
  }
}
