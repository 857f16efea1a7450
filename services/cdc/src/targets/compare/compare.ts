import type { MessageInitShape } from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import type { ComparisonSummarySchema, RecordDifference } from "@inverta/api/cdc/v1/target";
import type { Target } from "@inverta/catalog";
import { Definitions, type Snapshot } from "@inverta/store";
import type { TransactionSql } from "postgres";
import { STATE_TABLE } from "../mapping/tables.ts";
import { inTransaction, withConnection } from "../postgres/connection.ts";
import { checkIntact, findRelations } from "../postgres/relations.ts";
import { readState, type State } from "../postgres/state.ts";
import { type Source, tablesOf, withSnapshot } from "../source.ts";
import { compareFile } from "./file-comparison.ts";
import { recordsAt } from "./records-at.ts";

export type Summary = MessageInitShape<typeof ComparisonSummarySchema> & { position: bigint };

export interface Comparison {
  readonly source: Source;
  readonly target: Target;
  readonly signal: AbortSignal;
  /** The comparison waits for it, so a slow reader costs no memory. */
  report(differences: RecordDifference[]): Promise<void>;
}

/**
 * Compares a snapshot of the target with the source as it was at the target's position, so it holds up neither
 * updates nor the adapter. Undefined, with nothing reported, if the target has yet to follow a load or the like.
 */
export function compareTarget(comparison: Comparison): Promise<Summary | undefined> {
  const { source, target, signal } = comparison;
  const compare = async (sql: TransactionSql): Promise<Summary | undefined> => {
    const hasState = (await findRelations(sql, target.schema, [STATE_TABLE])).size > 0;
    const state = hasState ? await readState(sql, target) : undefined;
    if (!state?.history)
      throw new ConnectError(`target ${target.name} has not been loaded`, Code.FailedPrecondition);
    return withSnapshot(source, target, signal, (snapshot) =>
      compareSnapshots(comparison, sql, state, snapshot),
    );
  };
  return withConnection(source.urls.open(target.url), signal, (sql) =>
    inTransaction(sql, compare, "isolation level repeatable read read only"),
  );
}

async function compareSnapshots(
  { source, target, signal, report }: Comparison,
  sql: TransactionSql,
  state: State,
  snapshot: Snapshot,
): Promise<Summary | undefined> {
  const { schema } = target;
  const records =
    snapshot.history === state.history && (await recordsAt(source, target, snapshot, state.position, signal));
  if (!records) return undefined;
  for (const table of state.files.flatMap(({ deleted, tables }) => (deleted ? [] : tables)))
    checkIntact(schema, table, (await findRelations(sql, schema, [table.name])).get(table.name));
  const counts = { records: 0, rows: 0 };
  let differences = 0;
  for (const file of await tablesOf(new Definitions(source.catalog, target.database), target, state.files)) {
    const sides = { sql, schema, chunks: snapshot.sql };
    for await (const page of compareFile(sides, file, records(file.definition.file), counts)) {
      differences += page.length;
      await report(page);
    }
  }
  return {
    position: BigInt(state.position),
    records: BigInt(counts.records),
    rows: BigInt(counts.rows),
    differences: BigInt(differences),
    deletedFiles: state.files.filter(({ deleted }) => deleted).map(({ file }) => file),
  };
}
