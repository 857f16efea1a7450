// Checks what a user asks for, before a target exists.
import type { AddTargetRequest, Flattening as FlatteningMessage } from "@inverta/api/cdc/v1/target";
import type { Catalog, Flattening, NewTarget } from "@inverta/catalog";
import { InputError, quoteInput } from "@inverta/encoding";
import { type CompiledDefinition, compileDefinition } from "@inverta/store";
import { lookUpFiles } from "../look-up.ts";
import { IDENTIFIER_BYTES_MAX } from "./mapping/names.ts";
import { mapFiles, STATE_TABLE, shapesOf } from "./mapping/tables.ts";
import { VALUE_BYTES_MAX } from "./mapping/values.ts";
import { checkUrl, inTransaction, withConnection } from "./postgres/connection.ts";
import { checkOwned, findRelations, foreignTable } from "./postgres/relations.ts";
import { STATE_TABLE_MARK } from "./postgres/state.ts";

const RESERVED_SCHEMAS = /^(inverta(_data|_migrations)?|information_schema|pg_.*)$/i;
/** Shorter values may lie within their records, and always go along. */
const VALUE_BYTES_MIN = 16_384;
const FLATTENED_VALUES_MAX = 191;
const FLATTENED_COLUMNS_MAX = 1600;

export function checkTargetName(name: string): void {
  if (/^[A-Za-z0-9][\w-]{0,63}$/.test(name)) return;
  throw new InputError(
    `${quoteInput(name)} cannot name a target: use 1 to 64 ASCII letters, digits, hyphens and underscores, ` +
      "starting with a letter or digit",
  );
}

/** Returns the target, and the names of the tables that it would have. */
export async function planTarget(
  catalog: Catalog,
  request: AddTargetRequest,
): Promise<{ target: NewTarget; tables: string[] }> {
  const { name, database, url, schema } = request;
  checkTargetName(name);
  checkUrl(url);
  checkSchema(schema);
  const valueBytesMax = request.valueBytesMax || VALUE_BYTES_MAX;
  if (valueBytesMax < VALUE_BYTES_MIN || valueBytesMax > VALUE_BYTES_MAX)
    throw new InputError(`the limit on values must be from ${VALUE_BYTES_MIN} to ${VALUE_BYTES_MAX} bytes`);
  const definitions = (await lookUpFiles(catalog, request)).files.map((file) => compileDefinition(file));
  const flatten = resolveFlattenings(definitions, request.flatten);
  const files = definitions.map(({ file }) => file);
  const target = { name, database, files, url, schema, flatten, valueBytesMax };
  const tables = mapFiles(definitions, target).flatMap(shapesOf);
  return { target, tables: tables.map((table) => table.name) };
}

/** Refuses a target whose tables are in the way. It changes nothing there. */
export function checkRoom({ url, schema }: NewTarget, tables: string[], signal: AbortSignal): Promise<void> {
  return withConnection(url, signal, (sql) =>
    inTransaction(sql, async (sql) => {
      for (const relation of (await findRelations(sql, schema, [STATE_TABLE, ...tables])).values()) {
        if (relation.name === STATE_TABLE) checkOwned(schema, relation, STATE_TABLE_MARK);
        else throw foreignTable(schema, relation.name);
      }
    }),
  );
}

function checkSchema(schema: string): void {
  if (schema === "" || Buffer.byteLength(schema) > IDENTIFIER_BYTES_MAX || /\p{Cc}/u.test(schema))
    throw new InputError(`a schema's name has 1 to ${IDENTIFIER_BYTES_MAX} bytes, and no control characters`);
  if (RESERVED_SCHEMAS.test(schema))
    throw new InputError(
      `the schema ${quoteInput(schema)} belongs to Inverta or to PostgreSQL; choose another`,
    );
}

function resolveFlattenings(definitions: CompiledDefinition[], asked: FlatteningMessage[]): Flattening[] {
  const resolved: Flattening[] = [];
  for (const { file, field: key, count } of asked) {
    const refusal = (fault: string): InputError =>
      new InputError(`cannot flatten ${quoteInput(key)}: ${fault}`);
    if (count < 1 || count > FLATTENED_VALUES_MAX)
      throw refusal(`the count must be from 1 to ${FLATTENED_VALUES_MAX}`);
    const [match, other] = definitions.flatMap((definition) => {
      const field = definition.layout.field(definition.naming.find(key)?.shortName ?? key);
      return field && (file === 0 || file === definition.file) ? { file: definition.file, field } : [];
    });
    if (!match)
      throw refusal(file === 0 ? "there is no such field" : `the target has no file ${file} with that field`);
    if (other) throw refusal(`files ${match.file} and ${other.file} both have it, so name the file`);
    const { field } = match;
    if (field.kind === "group" || (field.kind === "field" && !field.multiple))
      throw refusal("it is neither an MU field nor a periodic group");
    if (resolved.some((each) => each.file === match.file && each.field === field.name))
      throw refusal("it is named twice");
    resolved.push({ file: match.file, field: field.name, count });
  }
  for (const definition of definitions) checkFlattenedColumns(definition, resolved);
  return resolved.sort((left, right) => left.file - right.file || (left.field < right.field ? -1 : 1));
}

/** Counts without making the columns, since counts multiply. */
function checkFlattenedColumns({ file, layout }: CompiledDefinition, flatten: readonly Flattening[]): void {
  const counts = new Map(
    flatten.filter((each) => each.file === file).map(({ field, count }) => [field, count]),
  );
  let columns = 0;
  for (const { name, multiple, periodicGroup } of layout.elementaryFields) {
    const occurrences = periodicGroup && counts.get(periodicGroup.name);
    columns += multiple ? (counts.get(name) ?? 0) * (occurrences ?? 1) : (occurrences ?? 0);
  }
  if (columns <= FLATTENED_COLUMNS_MAX) return;
  throw new InputError(
    `flattening would give file ${file} ${columns} more columns, and the limit is ${FLATTENED_COLUMNS_MAX}`,
  );
}
