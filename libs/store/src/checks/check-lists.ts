// The rules that span records. PostgreSQL checks them on the inverted lists.
import { toByteString } from "@inverta/encoding";
import type { Constraint, Descriptor } from "@inverta/record";
import { descriptorCode, invertedListTable, recordTable } from "../generations.ts";
import { type CheckedFile, isnCondition, rowsOf } from "./checked-file.ts";
import type { Finding } from "./finding.ts";

/** One finding for each value that several records have, one of them among the ISNs chosen. */
export async function checkUnique(
  file: CheckedFile,
  { name, uniqueIgnoresOccurrence }: Descriptor,
  limit: number,
): Promise<Finding[]> {
  const rows = await rowsOf<[Buffer, number, string, string]>(
    file,
    `select key, ${uniqueIgnoresOccurrence ? "0" : "occurrence"}, min(isn), max(isn)
     from ${invertedListTable(file.generation)} where descriptor = ${descriptorCode(name)}
     group by 1, 2 having min(isn) <> max(isn) and bool_or(${isnCondition(file)}) order by 1, 2 limit ${limit}`,
  );
  return rows.map(([key, occurrence, first, last]) => ({
    kind: "duplicate-value",
    isn: Number(last),
    descriptor: name,
    key: toByteString(key),
    occurrence,
    detail: `the descriptor is unique, and ISN ${first} has this value too`,
  }));
}

/** `primaryGeneration` is undefined if the primary file is gone. */
export async function checkConstraint(
  file: CheckedFile,
  { name, foreignKey, primaryFile, primaryKey }: Constraint,
  primaryGeneration: number | undefined,
  limit: number,
): Promise<Finding[]> {
  const matched =
    primaryGeneration === undefined
      ? "false"
      : `exists (select from ${invertedListTable(primaryGeneration)} as other
           where descriptor = ${descriptorCode(primaryKey)} and key = own.key)`;
  const rows = await rowsOf<[Buffer, string]>(
    file,
    `select key, isn from ${invertedListTable(file.generation)} as own
     where descriptor = ${descriptorCode(foreignKey.name)} and ${isnCondition(file)} and not ${matched}
       and exists (select from ${recordTable(file.generation)} where isn = own.isn)
     order by key, isn limit ${limit}`,
  );
  return rows.map(([key, isn]) => ({
    kind: "broken-reference",
    isn: Number(isn),
    descriptor: foreignKey.name,
    key: toByteString(key),
    detail: `constraint ${name}: no record of file ${primaryFile} has this value of ${primaryKey}`,
  }));
}
