import { Code, ConnectError } from "@connectrpc/connect";
import { type Catalog, channelOf, type Database, type HistoryOrigin } from "@inverta/catalog";
import type { TransactionSql } from "postgres";
import { Definitions } from "../definitions.ts";
import type { Fence } from "../fence.ts";
import { dropGeneration, invertedListTable, type Queries, recordTable } from "../generations.ts";
import { savedTables } from "./saved-tables.ts";

export interface Promotion {
  number: number;
  name: string | undefined;
  origin: HistoryOrigin;
  /** To replace a database: the holder of its reservation, its lease and its epoch. */
  holder: string | undefined;
}

/** A restore replaces these rows whole, even with none. */
const contentTables = [
  "files",
  "fdt_versions",
  "large_objects",
  "flush_positions",
  "prepared_transactions",
  ...savedTables,
];
/** The number keeps these: its epoch must go on rising. */
const nucleusTables = ["leases", "epochs"];

/**
 * A database that a restore is building. Its number is negative, so that nothing else sees it, and it becomes
 * visible in one transaction or not at all.
 */
export class Staging {
  readonly catalog: Catalog;
  readonly number: number;
  readonly history: string;
  readonly definitions: Definitions;

  private constructor(catalog: Catalog, number: number, history: string) {
    this.catalog = catalog;
    this.number = number;
    this.history = history;
    this.definitions = new Definitions(catalog, number);
  }

  static async create(catalog: Catalog, number: number): Promise<Staging> {
    const created = (await catalog.databases.create({ number })) && (await catalog.databases.find(number));
    if (!created) throw new Error(`an earlier restore has left database ${number} behind`);
    return new Staging(catalog, number, created.history);
  }

  get fence(): Fence {
    return { database: this.number, epoch: 0 };
  }

  async describe({ name, edition }: Pick<Database, "name" | "edition">, position: number): Promise<void> {
    const { sql } = this.catalog;
    await sql`update inverta.databases set name = ${name}, edition = ${edition} where number = ${this.number}`;
    await sql`update inverta.flush_positions set position = ${position} where database = ${this.number}`;
  }

  /** Drops the tables that file events have replaced, and the objects that only the old history's log refers to. */
  async tidy(): Promise<void> {
    const { catalog, number } = this;
    for (const generation of await catalog.files.unusedGenerations(number))
      await dropGeneration(catalog, generation);
    await catalog.sql`delete from inverta.large_objects where database = ${number} and released_position is not null`;
  }

  /** Makes it a database like any other. The tables of one that it replaces are left to the next nucleus to drop. */
  promote(promotion: Promotion): Promise<void> {
    const { number, origin } = promotion;
    return this.catalog.sql.begin(async (sql) => {
      await this.#takeNumber(sql, promotion);
      const moved = await this.#tablesToMove(sql);
      for (const table of moved.toReversed())
        await sql`delete from inverta.${sql(table)} where database = ${number}`;
      // One statement, so that references between the tables are checked when all have moved.
      const moves = [...moved, "generations"].map(
        (table, at) =>
          `move${at} as (update inverta.${table} set database = ${number} where database = ${this.number})`,
      );
      await sql.unsafe(`with ${moves.join()} select`);
      await deleteRows(sql, this.number);
      await sql`delete from inverta.active_log where database = ${number}`;
      await sql`delete from inverta.operator_states where database = ${number}`;
      if (origin.position > 0) {
        await sql`
          insert into inverta.dropped_log (database, history, position, time, swept_position)
          values (${number}, ${this.history}, ${origin.position}, ${new Date(origin.timeMs - 1).toISOString()}, ${origin.position})`;
      }
      const reason =
        `database ${number} was restored at ${new Date(origin.timeMs).toISOString()}, ` +
        "which ended the history that it was reading";
      await sql`delete from inverta.log_readers where database = ${number} and kind = 'save'`;
      await sql`update inverta.log_readers set given_up = ${reason}, objects_position = null where database = ${number}`;
      await announce(sql, number);
    });
  }

  async #takeNumber(sql: TransactionSql, { number, name, origin, holder }: Promotion): Promise<void> {
    const staged = sql`
      select ${number}::integer, coalesce(${name ?? null}::text, name), edition, history, ${JSON.stringify(origin)}::text::jsonb
      from inverta.databases where number = ${this.number}`;
    if (holder !== undefined) {
      await closeDatabase(sql, number, holder);
      await sql`update inverta.databases set (number, name, edition, history, origin) = (${staged}) where number = ${number}`;
      return;
    }
    const created =
      await sql`insert into inverta.databases (number, name, edition, history, origin) ${staged} on conflict do nothing`;
    if (created.count === 0)
      throw new ConnectError(`database ${number} has been created meanwhile`, Code.AlreadyExists);
    for (const table of nucleusTables)
      await sql`insert into inverta.${sql(table)} (database) values (${number})`;
  }

  /** Besides those that are known, any in which the flush has put rows. */
  async #tablesToMove(sql: TransactionSql): Promise<string[]> {
    const tables = [...contentTables];
    for (const table of await tablesOfDatabases(sql)) {
      if ([...tables, ...nucleusTables, "generations"].includes(table)) continue;
      const rows = await sql`select from inverta.${sql(table)} where database = ${this.number} limit 1`;
      if (rows.length > 0) tables.push(table);
    }
    return tables;
  }
}

/** Removes all of a staged database. It is safe to repeat, and harmless after the promotion. */
export async function discardStaging(catalog: Catalog, number: number): Promise<void> {
  for (const generation of await generationsOf(catalog.sql, number))
    await dropTables(catalog.sql, generation);
  await catalog.sql.begin((sql) => deleteRows(sql, number));
}

/** Removes a database from PostgreSQL, for the holder of its reservation. Its archive and saves stay. */
export function deleteDatabase(catalog: Catalog, number: number, holder: string): Promise<void> {
  return catalog.sql.begin(async (sql) => {
    await sql`set local lock_timeout = '10s'`;
    await closeDatabase(sql, number, holder);
    for (const generation of await generationsOf(sql, number)) await dropTables(sql, generation);
    await sql`delete from inverta.active_log where database = ${number}`;
    await deleteRows(sql, number);
    await announce(sql, number);
  });
}

/** Proves that no nucleus has written since the holder raised the epoch, and keeps any from starting until the commit. */
async function closeDatabase(sql: TransactionSql, number: number, holder: string): Promise<void> {
  const held = await sql`
    select from inverta.leases join inverta.epochs using (database)
    where database = ${number} and leases.holder = ${holder} and epochs.holder = ${holder} for update`;
  if (held.length === 0)
    throw new ConnectError(`a nucleus has taken database ${number} back, so it is unchanged`, Code.Aborted);
}

async function generationsOf(sql: Queries, database: number): Promise<number[]> {
  const rows = await sql<{ id: string }[]>`select id from inverta.generations where database = ${database}`;
  return rows.map(({ id }) => Number(id));
}

async function dropTables(sql: Queries, generation: number): Promise<void> {
  await sql.unsafe(`drop table if exists ${recordTable(generation)}, ${invertedListTable(generation)}`);
}

/** Asked of PostgreSQL, so that no table can be forgotten here. */
async function tablesOfDatabases(sql: Queries): Promise<string[]> {
  const rows = await sql<{ name: string }[]>`
    select relname as name from pg_constraint join pg_class on pg_class.oid = conrelid
    where contype = 'f' and confrelid = 'inverta.databases'::regclass`;
  return [...new Set([...savedTables, ...rows.map(({ name }) => name)])];
}

async function deleteRows(sql: TransactionSql, database: number): Promise<void> {
  const deletes = (await tablesOfDatabases(sql)).map(
    (table, at) => `delete${at} as (delete from inverta.${table} where database = ${database})`,
  );
  await sql.unsafe(`with ${deletes.join()} delete from inverta.databases where number = ${database}`);
}

async function announce(sql: TransactionSql, database: number): Promise<void> {
  for (const topic of ["databases", "readers", "log"] as const)
    await sql`select pg_notify(${channelOf(topic)}, ${String(database)})`;
}
