import type { Job } from "../jobs/job.ts";
import type { Intake } from "./formats/intake.ts";

export function records(count: number | bigint): string {
  return `${count.toLocaleString("en-US")} record${Number(count) === 1 ? "" : "s"}`;
}

export function reportIntake(job: Job, intake: Intake): void {
  for (const line of intake.notes()) job.note(line);
  job.warned ||= intake.warnings.length > 0;
  for (const line of intake.messages()) job.warn(line);
}

/** The error has room for the first rejects, and the job's report for many more. */
export function failureOf(job: Job, intake: Intake, error: unknown): unknown {
  reportIntake(job, intake);
  return intake.explain(error, `. See more of them with: inverta job show ${job.id}`);
}

export interface MovedFile {
  file: number;
  name: string;
  recordCount: bigint;
  topIsn: bigint;
}

export function reportMoved(job: Job, verb: string, files: readonly MovedFile[]): void {
  for (const { file, name, recordCount } of files)
    job.note(`File ${file}, ${name}: ${verb} ${records(recordCount)}.`);
  job.result = {
    moved: files.map(({ file, name, recordCount, topIsn }) => ({
      file,
      name,
      records: Number(recordCount),
      topIsn: Number(topIsn),
    })),
  };
}
