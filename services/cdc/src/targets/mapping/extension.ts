// Whether a changed definition can be followed without reading the file again.
import { type Column, type FileTables, shapesOf, type Table } from "./tables.ts";

/**
 * True if the later tables are the earlier ones plus tables that start empty and columns that start with one
 * value in every row. A new DDM that renames or retypes something is not, nor is a new member of a flattened group.
 */
export function isExtension(earlier: FileTables, later: FileTables): boolean {
  const laterNames = new Set(shapesOf(later).map(({ name }) => name));
  if (!shapesOf(earlier).every(({ name }) => laterNames.has(name))) return false;
  if (earlier.exceptions && earlier.exceptions.name !== later.exceptions?.name) return false;
  if (earlier.definition.codePage !== later.definition.codePage) return false;
  // A field that is undeleted comes back with its values.
  const known = new Set(earlier.definition.layout.fdt.fields.map(({ name }) => name));
  const isNew = ({ name }: { name: string }): boolean => !known.has(name);
  return later.tables.every((table) => {
    const old = earlier.tables.find(({ name }) => name === table.name);
    if (!old) return table.repeating !== undefined && isNew(table.repeating);
    const kept = table.columns.filter(({ field }) => !isNew(field));
    const added = table.columns.filter(({ field }) => isNew(field));
    return (
      describe(earlier, old, old.columns) === describe(later, table, kept) &&
      added.every((column) => column.mapping !== "count" && column.occurrence === undefined)
    );
  });
}

function describe({ definition }: FileTables, table: Table, columns: readonly Column[]): string {
  return JSON.stringify([
    table.keys,
    table.repeating?.name,
    columns.map(({ name, type, field }) => [
      name,
      type,
      definition.naming.nameOf(field.name),
      field.kind === "field" && field.nullable,
    ]),
  ]);
}

/** What records that were stored before a field was added have in its column. */
export function emptyValueOf(column: Column): string | null {
  if (column.mapping === "count" || column.field.nullable) return null;
  const cell = column.mapping.convert("");
  return typeof cell === "string" ? cell : null;
}
