import { Code, ConnectError } from "@connectrpc/connect";
import type { Constraint } from "@inverta/record";
import { GenerationReader } from "@inverta/store";
import type { Nucleus } from "../nucleus.ts";

/** A file and the tables that hold, or are to hold, all of its committed records. */
export interface FileTables {
  number: number;
  generation: number;
}

/** Every foreign key needs its primary key. */
export async function checkReferences(
  { catalog }: Nucleus,
  { name, foreignKey, primaryKey }: Constraint,
  foreign: FileTables,
  primary: FileTables,
): Promise<void> {
  const isn = await new GenerationReader(catalog.sql, foreign.generation).unmatchedIsn(foreignKey.name, {
    generation: primary.generation,
    descriptor: primaryKey,
  });
  if (isn === undefined) return;
  const message = `constraint ${name}: the record with ISN ${isn} has a value of ${foreignKey.name} that no record of file ${primary.number} has as ${primaryKey}, so nothing was changed`;
  throw new ConnectError(`file ${foreign.number}, ${message}`, Code.FailedPrecondition);
}
