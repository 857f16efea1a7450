import type { JsonObject } from "@bufbuild/protobuf";
import type { FileLayout } from "@inverta/record";
import { lacksTables, openFiles } from "@inverta/store/checks";
import type { Job } from "../../jobs/job.ts";
import type { Parts } from "../../parts.ts";
import { noDatabase } from "../choose-files.ts";
import { advice, describeFinding, needsRebuild } from "./findings.ts";
import { findingsMax, type VerifyPlan } from "./plan.ts";
import { type FileOutcome, verifyFile } from "./verify-file.ts";

/** Leaves room in the job's report for the files' totals and the advice. */
const findingLinesMax = 500;

const withoutTables: FileOutcome = {
  ...{ records: 0, entries: 0, largeValues: 0, complete: true },
  findings: [{ kind: "damaged-table", detail: "its tables are missing from PostgreSQL" }],
};

export async function verify({ catalog, nuclei }: Parts, plan: VerifyPlan, job: Job): Promise<void> {
  const { database, errorLimit, part } = plan;
  const { signal } = job;
  job.beginStep("flushing the buffer pool");
  await nuclei.ask(database, signal, (nucleus) => nucleus.flushBuffers({}, { signal }));
  const lost = new Set<number>();
  for (const { file, generation } of plan.filesRead)
    if (await lacksTables(catalog, generation)) lost.add(file);
  const readable = plan.filesRead.map(({ file }) => file).filter((file) => !lost.has(file));
  await using snapshot = await openFiles(catalog, database, readable, signal);
  if (!snapshot) throw noDatabase(database);

  const report = new VerifyReport(job, database, snapshot.position);
  for (const { file: number, name } of plan.files) {
    const file = snapshot.files.get(number);
    if (file) {
      const outcome = await verifyFile(job, snapshot, number, { ...file, ...part }, errorLimit);
      report.add(number, file.name, file.layout, outcome);
    } else if (lost.has(number)) report.add(number, name, undefined, withoutTables);
    else job.note(`File ${number} was deleted meanwhile.`);
  }
  report.end();
}

function counted(count: number, one: string, many = `${one}s`): string {
  return `${count.toLocaleString("en-US")} ${count === 1 ? one : many}`;
}

class VerifyReport {
  readonly #job: Job;
  readonly #database: number;
  readonly #position: number;
  readonly #findings: JsonObject[] = [];
  readonly #checked: JsonObject[] = [];
  #findingCount = 0;

  constructor(job: Job, database: number, position: number) {
    this.#job = job;
    this.#database = database;
    this.#position = position;
    this.#publish();
  }

  add(
    file: number,
    name: string,
    layout: FileLayout | undefined,
    { findings, ...counts }: FileOutcome,
  ): void {
    const job = this.#job;
    const totals = [
      counted(counts.records, "record"),
      counted(counts.entries, "index entry", "index entries"),
      counts.largeValues > 0 && counted(counts.largeValues, "large value"),
    ];
    const verdict = findings.length === 0 ? "in order" : counted(findings.length, "finding");
    const stop = counts.complete ? "" : ", and stopped at the error limit";
    job.note(`File ${file}, ${name}: ${totals.filter(Boolean).join(", ")}; ${verdict}${stop}.`);
    for (const finding of findings) {
      const { json, line } = describeFinding(file, layout, finding);
      if (++this.#findingCount <= findingsMax) this.#findings.push(json);
      if (this.#findingCount <= findingLinesMax) job.warn(line);
      else if (this.#findingCount === findingLinesMax + 1)
        job.note(`Further findings are listed by: inverta job show ${job.id} --json`);
    }
    const kinds = new Set(findings.map(({ kind }) => kind));
    for (const line of advice(this.#database, file, kinds)) job.note(line);
    this.#checked.push({
      file,
      name,
      ...counts,
      findings: findings.length,
      rebuild: needsRebuild(kinds),
    });
    this.#publish();
  }

  end(): void {
    const verdict = this.#findingCount === 0 ? "no findings" : counted(this.#findingCount, "finding");
    const files = counted(this.#checked.length, "file");
    this.#job.note(
      `Checked ${files} of database ${this.#database} at position ${this.#position}: ${verdict}.`,
    );
  }

  #publish(): void {
    this.#job.result = {
      position: String(this.#position),
      findingCount: this.#findingCount,
      findings: this.#findings,
      checked: this.#checked,
    };
  }
}
