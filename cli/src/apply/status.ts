import type { AppliedExtract } from "@inverta/api/nucleus/v1/apply";
import { print, printJson, printTable } from "../output.ts";
import { applyServiceOf } from "./apply-call.ts";
import { isFinished, timeOf } from "./order.ts";
import type { ApplyFlags } from "./run-apply.ts";

const headings = ["FILE", "EXTRACT", "STATE", "DONE", "RECORDS", "CHANGES FROM", "UNTIL", "APPLIED AT"];

export async function showStatus({ db, file: numbers, json }: ApplyFlags): Promise<void> {
  const service = await applyServiceOf(db);
  const files: { file: number; extracts: AppliedExtract[] }[] = [];
  for (const file of new Set(numbers))
    files.push({ file, extracts: (await service.getApplyState({ file })).state?.extracts ?? [] });
  if (json)
    return printJson({
      files: files.map(({ file, extracts }) => ({ file, extracts: extracts.map(toJson) })),
    });
  const rows = files.flatMap(({ file, extracts }) =>
    extracts.map((extract) => [
      file,
      extract.name,
      isFinished(extract) ? "finished" : "unfinished",
      extract.recordsDone,
      extract.records,
      ...[extract.firstMicros, extract.lastMicros, extract.appliedMicros].map(timeOf),
    ]),
  );
  if (rows.length > 0) printTable(headings, rows);
  for (const { file, extracts } of files)
    if (extracts.length === 0) print(`Nothing has been applied to file ${file}.`);
}

function toJson(extract: AppliedExtract): object {
  const { name, records, recordsDone, stored, updated, deleted } = extract;
  return {
    input: name,
    finished: isFinished(extract),
    records,
    recordsDone,
    stored,
    updated,
    deleted,
    firstChange: timeOf(extract.firstMicros),
    lastChange: timeOf(extract.lastMicros),
    appliedAt: timeOf(extract.appliedMicros),
  };
}
