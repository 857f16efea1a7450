// A target's row in a table beside its own tables. It is written in the same commit as they are.
import type { Target } from "@inverta/catalog";
import type { Sql, TransactionSql } from "postgres";
import { qualify, quote } from "../mapping/names.ts";
import { STATE_TABLE, type TableShape } from "../mapping/tables.ts";
import { inTransaction } from "./connection.ts";
import { checkOwned, findRelations } from "./relations.ts";

export interface FileState {
  readonly file: number;
  readonly fdtVersion: number;
  readonly deleted: boolean;
  readonly tables: readonly TableShape[];
}

export interface State {
  /** Counts commits, so that of two appliers that start from one state only the first can write. */
  readonly revision: number;
  /** Null before the first load. */
  readonly history: string | null;
  readonly position: number;
  /** The target's count of reloads when it was last loaded. */
  readonly reloads: number;
  readonly files: readonly FileState[];
}

type Place = Pick<Target, "id" | "schema">;

export const STATE_TABLE_MARK = "The positions of Inverta's targets";

/** Creates the schema, the table and the row as far as they are missing. */
export function openState(sql: Sql, target: Target): Promise<State> {
  const { id, name, database, schema } = target;
  const table = qualify(schema, STATE_TABLE);
  return inTransaction(sql, async (sql) => {
    if (!(await lockStateTable(sql, schema))) {
      // "if not exists" would need the right to create schemas even where this one is there.
      const found = await sql`select from pg_namespace where nspname = ${schema}`;
      if (found.length === 0) await sql.unsafe(`create schema ${quote(schema)}`);
      await sql.unsafe(`
        create table ${table} (
          id uuid primary key, name text not null, database integer not null, history uuid,
          position bigint not null default 0, written_at timestamptz, revision bigint not null default 0,
          reloads integer not null default 0, files jsonb not null default '[]');
        comment on table ${table} is $$${STATE_TABLE_MARK}$$`);
    }
    const state = await readState(sql, target);
    if (state) return state;
    await sql.unsafe(`insert into ${table} (id, name, database) values ($1, $2, $3)`, [id, name, database]);
    return { revision: 0, history: null, position: 0, reloads: 0, files: [] };
  });
}

export async function readState(sql: TransactionSql, { id, schema }: Place): Promise<State | undefined> {
  const [row] = await sql.unsafe<(Omit<State, "revision" | "position"> & Record<string, unknown>)[]>(
    `select revision, history, position, reloads, files from ${qualify(schema, STATE_TABLE)} where id = $1`,
    [id],
  );
  return row && { ...row, revision: Number(row.revision), position: Number(row.position) };
}

/**
 * Runs `work` in one transaction with the step from one state to the next. The step comes first, so a second
 * applier waits at the row's lock, and then finds that the state it started from is gone.
 */
export function commitStep(
  sql: Sql,
  { id, schema }: Place,
  from: State,
  changes: Partial<Omit<State, "revision">>,
  work: (sql: TransactionSql) => Promise<void>,
): Promise<State> {
  const next = { ...from, ...changes, revision: from.revision + 1 };
  const files = changes.files ? JSON.stringify(changes.files, STORED_KEYS) : null;
  return inTransaction(sql, async (sql) => {
    const { count } = await sql.unsafe(
      `update ${qualify(schema, STATE_TABLE)}
      set revision = revision + 1, written_at = now(), history = $3, position = $4, reloads = $5,
        files = coalesce($6::text::jsonb, files)
      where id = $1 and revision = $2`,
      [id, from.revision, next.history, next.position, next.reloads, files],
    );
    if (count === 0) throw new Error("another process has moved the target's position");
    await work(sql);
    return next;
  });
}

/** Tables and columns carry more than their shapes. */
const STORED_KEYS = ["file", "fdtVersion", "deleted", "tables", "name", "keys", "columns", "type"];

/** Returns the state that there was. The last target of a schema takes the table with it. */
export async function deleteState(sql: TransactionSql, { id, schema }: Place): Promise<State | undefined> {
  if (!(await lockStateTable(sql, schema))) return undefined;
  const state = await readState(sql, { id, schema });
  const table = qualify(schema, STATE_TABLE);
  await sql.unsafe(`delete from ${table} where id = $1`, [id]);
  if ((await sql.unsafe(`select from ${table} limit 1`)).length === 0)
    await sql.unsafe(`drop table ${table}`);
  return state;
}

/** Makes the targets of a schema take turns at creating and dropping the table. Returns whether it exists. */
async function lockStateTable(sql: TransactionSql, schema: string): Promise<boolean> {
  await sql`select pg_advisory_xact_lock(hashtext(${`inverta targets in ${schema}`}))`;
  const found = (await findRelations(sql, schema, [STATE_TABLE])).get(STATE_TABLE);
  if (found) checkOwned(schema, found, STATE_TABLE_MARK);
  return found !== undefined;
}
