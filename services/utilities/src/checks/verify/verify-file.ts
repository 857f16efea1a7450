import {
  type CheckedFile,
  checkConstraint,
  checkRecords,
  checkTables,
  checkUnique,
  type Finding,
  isChosen,
  type OpenFiles,
} from "@inverta/store/checks";
import type { Job } from "../../jobs/job.ts";

export interface FileOutcome {
  records: number;
  entries: number;
  largeValues: number;
  findings: Finding[];
  /** False if there are more findings than the limit allows. */
  complete: boolean;
}

export async function verifyFile(
  job: Job,
  snapshot: OpenFiles,
  number: number,
  file: CheckedFile,
  limit: number,
): Promise<FileOutcome> {
  const outcome: FileOutcome = { records: 0, entries: 0, largeValues: 0, findings: [], complete: true };
  /** Says whether to go on. */
  const keep = async (findings: Finding[]): Promise<boolean> => {
    const room = limit - outcome.findings.length;
    outcome.findings.push(...findings.slice(0, room));
    outcome.complete = findings.length <= room;
    await job.safePoint();
    return outcome.complete;
  };

  job.beginStep(`file ${number}, counting records`);
  const tables = await checkTables(file);
  if (!(await keep(tables.findings))) return outcome;

  job.beginStep(`file ${number}, comparing records and index`, tables.records);
  for await (const { records, entries, largeValues, findings } of checkRecords(file)) {
    outcome.records += records;
    outcome.entries += entries;
    outcome.largeValues += largeValues;
    job.advance(records);
    if (!(await keep(findings))) return outcome;
  }

  for (const descriptor of file.layout.descriptors) {
    if (!descriptor.unique || !isChosen(file, descriptor.name)) continue;
    job.beginStep(`file ${number}, unique descriptor ${descriptor.name}`);
    if (!(await keep(await checkUnique(file, descriptor, limit + 1)))) return outcome;
  }
  for (const constraint of file.layout.constraints) {
    if (!isChosen(file, constraint.foreignKey.name)) continue;
    job.beginStep(`file ${number}, constraint ${constraint.name}`);
    const primary = snapshot.files.get(constraint.primaryFile)?.generation;
    if (!(await keep(await checkConstraint(file, constraint, primary, limit + 1)))) return outcome;
  }
  return outcome;
}
