// Creates, alters and drops tables. A comment marks each as its target's own, and no other is touched.
import type { Target } from "@inverta/catalog";
import type { TransactionSql } from "postgres";
import { qualify, quote } from "../mapping/names.ts";
import type { ColumnShape, TableShape } from "../mapping/tables.ts";

type Place = Pick<Target, "id" | "schema">;

export interface Relation {
  readonly name: string;
  readonly comment: string | null;
  /** Types by name. */
  readonly columns: ReadonlyMap<string, string>;
}

export class ForeignTableError extends Error {
  override readonly name = "ForeignTableError";
}

function markOf({ id }: Place): string {
  return `Kept by Inverta target ${id}`;
}

/** Tables, and whatever else has such a name. */
export async function findRelations(
  sql: TransactionSql,
  schema: string,
  names: readonly string[],
): Promise<Map<string, Relation>> {
  const rows = await sql<{ name: string; comment: string | null; columns: [string, string][] | null }[]>`
    select relname as name, obj_description(class.oid, 'pg_class') as comment,
      (select json_agg(json_build_array(attname, format_type(atttypid, atttypmod))) from pg_attribute
        where attrelid = class.oid and attnum > 0 and not attisdropped) as columns
    from pg_class class join pg_namespace namespace on namespace.oid = relnamespace
    where nspname = ${schema} and relname in (select json_array_elements_text(${JSON.stringify(names)}::text::json))`;
  return new Map(rows.map((row) => [row.name, { ...row, columns: new Map(row.columns) }]));
}

/** Users may add to the comment. */
export function checkOwned(schema: string, { name, comment }: Relation, mark: string): void {
  if (!comment?.includes(mark)) throw foreignTable(schema, name);
}

export function foreignTable(schema: string, name: string): ForeignTableError {
  return new ForeignTableError(
    `${qualify(schema, name)} exists, and this target did not create it; drop or rename it, or use another schema`,
  );
}

export class AlteredTableError extends Error {
  override readonly name = "AlteredTableError";
}

export function checkIntact(schema: string, table: TableShape, relation: Relation | undefined): void {
  const lost = [...table.keys, ...table.columns].find(
    ({ name, type }) => relation?.columns.get(name) !== type,
  );
  if (!lost) return;
  const fault = relation ? `has no column ${definitionOf(lost)}` : "is gone";
  throw alteredTable(schema, table.name, fault);
}

function alteredTable(schema: string, name: string, fault: string): AlteredTableError {
  return new AlteredTableError(`table ${qualify(schema, name)} ${fault}; reload the target`);
}

/** Before rows are written: someone may have put a table of their own in the place of one of these. */
export async function checkStillOwned(
  sql: TransactionSql,
  target: Place,
  tables: readonly TableShape[],
): Promise<void> {
  const names = JSON.stringify(namesOf(tables));
  const [other] = await sql<{ name: string; exists: boolean }[]>`
    select name, relation is not null as exists
    from json_array_elements_text(${names}::text::json) as name,
      to_regclass(format('%I.%I', ${target.schema}::text, name)) as relation
    where coalesce(strpos(obj_description(relation, 'pg_class'), ${markOf(target)}), 0) = 0 limit 1`;
  if (other?.exists) throw foreignTable(target.schema, other.name);
  if (other) throw alteredTable(target.schema, other.name, "is gone");
}

/** Empties the tables. Unlike TRUNCATE, this neither blocks readers nor takes the rows from an open snapshot. */
export async function emptyTables(
  sql: TransactionSql,
  target: Place,
  tables: readonly TableShape[],
): Promise<void> {
  for (const { name } of await ownRelations(sql, target, tables))
    await sql.unsafe(`delete from ${qualify(target.schema, name)}`);
}

/** Fails rather than take a view or a foreign key with it. */
export async function dropTables(
  sql: TransactionSql,
  target: Place,
  tables: readonly TableShape[],
): Promise<void> {
  const names = (await ownRelations(sql, target, tables)).map(({ name }) => qualify(target.schema, name));
  if (names.length > 0) await sql.unsafe(`drop table ${names.join()}`);
}

async function ownRelations(
  sql: TransactionSql,
  target: Place,
  tables: readonly TableShape[],
): Promise<Relation[]> {
  const found = await findRelations(sql, target.schema, namesOf(tables));
  return [...found.values()].filter(({ comment }) => comment?.includes(markOf(target)));
}

/**
 * Turns the tables that were made for `earlier` into `wanted`, with as little change as will do, so that
 * grants, indexes, views and columns that users have added stay. With `rows`, the tables have not been emptied:
 * it gives an added column's value in them, and a table or column that was lost cannot be made anew.
 */
export async function shapeTables(
  sql: TransactionSql,
  target: Place,
  earlier: readonly TableShape[],
  wanted: readonly TableShape[],
  rows?: { fill(column: ColumnShape): string | null },
): Promise<void> {
  const keysOf = ({ name, keys }: TableShape): string => [name, ...keys.map(definitionOf)].join();
  const staying = new Set(wanted.map(keysOf));
  await dropTables(
    sql,
    target,
    earlier.filter((table) => !staying.has(keysOf(table))),
  );
  const found = await findRelations(sql, target.schema, namesOf(wanted));
  const keyStatements: string[] = [];
  for (const { name, keys, columns } of wanted) {
    const table = qualify(target.schema, name);
    const relation = found.get(name);
    const before = earlier.find((each) => each.name === name);
    if (rows && before) checkIntact(target.schema, before, relation);
    if (relation) {
      checkOwned(target.schema, relation, markOf(target));
      for (const change of columnChanges(relation, before?.columns ?? [], columns, rows?.fill))
        await sql.unsafe(`alter table ${table} ${change}`);
    } else {
      await sql.unsafe(`
        create table ${table} (${[...keys, ...columns].map(definitionOf).join()});
        comment on table ${table} is $$${markOf(target)}$$`);
      keyStatements.push(`alter table ${table} add primary key (${namesOf(keys).map(quote).join()})`);
    }
  }
  // Last, so that no key's index takes the name of a table.
  for (const statement of keyStatements) await sql.unsafe(statement);
}

function* columnChanges(
  relation: Relation,
  earlier: readonly ColumnShape[],
  wanted: readonly ColumnShape[],
  fill: (column: ColumnShape) => string | null = () => null,
): Generator<string> {
  const [ours, wantedNames] = [new Set(namesOf(earlier)), new Set(namesOf(wanted))];
  for (const name of ours.difference(wantedNames)) yield `drop column if exists ${quote(name)}`;
  for (const column of wanted) {
    const type = relation.columns.get(column.name);
    if (ours.has(column.name) && type === column.type) continue;
    if (ours.has(column.name)) yield `drop column if exists ${quote(column.name)}`;
    const value = fill(column);
    // The value is a type's empty one, never a user's. As a default, it costs no rewriting of the table.
    yield `add column ${definitionOf(column)}${value === null ? "" : ` default '${value}'`}`;
  }
}

function definitionOf({ name, type }: ColumnShape): string {
  return `${quote(name)} ${type}`;
}

function namesOf(items: readonly { name: string }[]): string[] {
  return items.map(({ name }) => name);
}
