import { type FileEvent, FileEventKind, type LogEntry } from "@inverta/api/plog/v1/log_entry";
import type { Target } from "@inverta/catalog";
import { databaseAttributes, endSpan, startSpan } from "@inverta/service";
import { Definitions, definitionFromMessage } from "@inverta/store";
import { SpanKind } from "@opentelemetry/api";
import type { Sql, TransactionSql } from "postgres";
import { appliedEntries } from "../metrics.ts";
import { Backlog, type Stretch } from "./backlog.ts";
import { emptyValueOf, isExtension } from "./mapping/extension.ts";
import { rowsOf } from "./mapping/rows.ts";
import { type ColumnShape, type FileTables, shapesOf, type TableShape } from "./mapping/tables.ts";
import { NetChanges } from "./net-changes.ts";
import { checkStillOwned, emptyTables, shapeTables } from "./postgres/relations.ts";
import { RowWriter } from "./postgres/row-writer.ts";
import { commitStep, type FileState, type State } from "./postgres/state.ts";
import { type Source, tablesOf, withSnapshot, withTables } from "./source.ts";

export interface ApplierEvents {
  /** A state is durable in the target, or is confirmed to be the latest. */
  reached(state: State): void;
  recordsLoaded(count: number): void;
}

/** Writes to a target over one connection. Each commit takes its tables from one log position to another. */
export class Applier {
  readonly #source: Source;
  readonly #target: Target;
  readonly #sql: Sql;
  readonly #events: ApplierEvents;
  readonly #definitions: Definitions;
  #state: State;

  constructor(source: Source, target: Target, sql: Sql, state: State, events: ApplierEvents) {
    this.#source = source;
    this.#target = target;
    this.#sql = sql;
    this.#state = state;
    this.#events = events;
    this.#definitions = new Definitions(source.catalog, target.database);
  }

  /** Fills all tables from one snapshot, in one commit, so that they never disagree about the position. */
  load(signal: AbortSignal): Promise<void> {
    const target = this.#target;
    return withSnapshot(this.#source, target, signal, async (snapshot) => {
      const earlier = this.#state.files;
      const found = target.files.map((file): FileState => {
        const fdtVersion = snapshot.files.get(file)?.fdtVersion;
        const tables = earlier.find((each) => each.file === file)?.tables ?? [];
        return { file, fdtVersion: fdtVersion ?? 0, deleted: fdtVersion === undefined, tables };
      });
      const mapped = await tablesOf(this.#definitions, target, found);
      const { history, position } = snapshot;
      const next = { history, position, reloads: target.reloads, files: withTables(found, mapped) };
      await this.#commit(next, async (sql) => {
        await emptyTables(sql, target, liveTables(found));
        await shapeTables(sql, target, liveTables(found), mapped.flatMap(shapesOf));
        const writer = new RowWriter(sql, target.schema, snapshot.sql);
        let count = 0;
        for (const file of mapped) {
          const shapes = shapesOf(file);
          for await (const page of snapshot.files.get(file.definition.file)?.records() ?? []) {
            for (const { isn, image } of page) {
              const rows = rowsOf(file, isn, image);
              for (const [at, table] of shapes.entries()) writer.copy(table, rows[at] ?? []);
              if (writer.isFull) await writer.flush();
            }
            count += page.length;
            this.#events.recordsLoaded(count);
          }
        }
        await writer.flush();
      });
    });
  }

  /** Applies the log until an entry calls for a load, and returns that entry's position. */
  async follow(signal: AbortSignal): Promise<number> {
    const { database, files } = this.#target;
    const done = new AbortController();
    const reading = AbortSignal.any([signal, done.signal]);
    const request = {
      database,
      files,
      history: this.#state.history ?? "",
      afterPosition: BigInt(this.#state.position),
      follow: true,
      continueTraces: true,
    };
    try {
      const backlog = new Backlog(this.#source.plog.readLog(request, { signal: reading }), reading);
      let mapped = await tablesOf(this.#definitions, this.#target, this.#state.files);
      for (;;) {
        const { entries, position, isAtEnd } = await backlog.take();
        let changes = new NetChanges(files);
        let start = 0;
        for (const [at, entry] of entries.entries()) {
          const event = changes.add(entry);
          if (!event) continue;
          const eventPosition = Number(entry.position);
          await this.#apply(mapped, changes, {
            entries: entries.slice(start, at),
            position: eventPosition - 1,
          });
          const later = await this.#followEvent(mapped, event, eventPosition);
          if (!later) return eventPosition;
          [mapped, changes, start] = [later, new NetChanges(files), at + 1];
        }
        await this.#apply(mapped, changes, { entries: entries.slice(start), position });
        if (isAtEnd) this.#events.reached(this.#state);
      }
    } finally {
      done.abort();
    }
  }

  async #apply(
    mapped: readonly FileTables[],
    changes: NetChanges,
    { entries, position }: Stretch,
  ): Promise<void> {
    if (position === this.#state.position) return;
    await this.#traced(entries, () =>
      this.#commit({ position }, async (sql) => {
        if (entries.length > 0) await checkStillOwned(sql, this.#target, mapped.flatMap(shapesOf));
        const writer = new RowWriter(sql, this.#target.schema, this.#source.catalog.sql);
        for (const file of mapped) {
          const shapes = shapesOf(file);
          for (const [isn, { before, after }] of changes.of(file.definition.file)) {
            if (before === after) continue;
            const [was, is] = [rowsOf(file, isn, before), rowsOf(file, isn, after)];
            for (const [at, table] of shapes.entries()) writer.change(table, was[at] ?? [], is[at] ?? []);
            if (writer.isFull) await writer.flush();
          }
        }
        await writer.flush();
      }),
    );
  }

  /** Returns the tables from there on, or undefined if they need a load. */
  async #followEvent(
    mapped: readonly FileTables[],
    { kind, definition }: FileEvent,
    position: number,
  ): Promise<FileTables[] | undefined> {
    const deleted = kind === FileEventKind.DELETED;
    const keepsRecords = kind === FileEventKind.REDEFINED || kind === FileEventKind.REBUILT;
    if (!definition || !(deleted || keepsRecords)) return undefined;
    const { file, version } = await this.#definitions.add(definitionFromMessage(definition));
    const files = this.#state.files.map((each) =>
      each.file === file ? { ...each, fdtVersion: version, deleted } : each,
    );
    const later = await tablesOf(this.#definitions, this.#target, files);
    const extendsEarlier = (tables: FileTables): boolean =>
      mapped.some((each) => each.definition.file === tables.definition.file && isExtension(each, tables));
    if (!later.every(extendsEarlier)) return undefined;
    const columns = later.flatMap(({ tables }) => tables.flatMap((table) => table.columns));
    const fills = new Map<ColumnShape, string | null>(
      columns.map((column) => [column, emptyValueOf(column)]),
    );
    await this.#commit({ position, files: withTables(files, later) }, (sql) =>
      shapeTables(sql, this.#target, liveTables(files), later.flatMap(shapesOf), {
        fill: (column) => fills.get(column) ?? null,
      }),
    );
    return later;
  }

  async #commit(changes: Partial<State>, work: (sql: TransactionSql) => Promise<void>): Promise<void> {
    this.#state = await commitStep(this.#sql, this.#target, this.#state, changes, work);
    this.#events.reached(this.#state);
  }

  async #traced(entries: readonly LogEntry[], work: () => Promise<void>): Promise<void> {
    const { name, database, schema } = this.#target;
    const spans = entries.flatMap(({ traceparent, position }) => {
      if (!traceparent) return [];
      const attributes = {
        ...databaseAttributes({ system: "postgresql", namespace: schema, operation: "COMMIT" }),
        "inverta.target": name,
        "inverta.log.position": Number(position),
        "inverta.log.entries": entries.length,
      };
      return startSpan(`apply to target ${name}`, { parent: traceparent, kind: SpanKind.CLIENT, attributes });
    });
    try {
      await work();
      appliedEntries.with(database, name).add(entries.length);
      for (const span of spans) endSpan(span);
    } catch (error) {
      for (const span of spans) endSpan(span, error);
      throw error;
    }
  }
}

function liveTables(files: readonly FileState[]): TableShape[] {
  return files.flatMap(({ deleted, tables }) => (deleted ? [] : tables));
}
