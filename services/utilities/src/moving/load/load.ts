import type { MessageInitShape } from "@bufbuild/protobuf";
import type { LoadResponseSchema, LoadStart } from "@inverta/api/utilities/v1/utilities";
import { InputError } from "@inverta/encoding";
import type { IsnRanges } from "@inverta/store/moving";
import type { Job } from "../../jobs/job.ts";
import type { Parts } from "../../parts.ts";
import { cipherOf } from "../cipher.ts";
import { Intake } from "../formats/intake.ts";
import { type Input, openInput } from "../formats/open-format.ts";
import { relocated } from "../import/relocation.ts";
import { records, reportIntake } from "../job-report.ts";
import type { Upload } from "../upload.ts";
import { fill } from "./fill.ts";
import { lockedTarget, newTrialTarget, type Target, trialTarget } from "./target.ts";

export type LoadResult = MessageInitShape<typeof LoadResponseSchema>;

export async function load(parts: Parts, job: Job, start: LoadStart, upload: Upload): Promise<LoadResult> {
  if (start.name !== "" && !start.create) throw new InputError("--name needs --create");
  const input = start.create ? await openInput(start.form, upload.bytes(job.signal)) : undefined;
  const warnings: string[] = [];
  const target = input
    ? await createdTarget(parts, job, start, input, warnings)
    : await openTarget(parts, job, start);
  try {
    return await loadInto(parts, job, target, { start, upload, input, warnings });
  } finally {
    await target.release();
  }
}

export function openTarget(parts: Parts, job: Job, { database, file, test }: LoadStart): Promise<Target> {
  job.beginStep("waiting for the file");
  return (test ? trialTarget : lockedTarget)(parts, { database, file }, job.signal);
}

async function createdTarget(
  parts: Parts,
  job: Job,
  start: LoadStart,
  { transfer }: Input,
  warnings: string[],
): Promise<Target> {
  const { database, file, name, test } = start;
  if (!transfer)
    throw new InputError("only input in the compressed format carries the FDT that --create needs");
  if (!name && !transfer.file.definition.name) throw new InputError("the input names no file; give --name");
  if (test) return newTrialTarget(parts, file, transfer.file, job.signal);
  const numbers = new Map([[transfer.file.definition.file, file]]);
  const existing = new Set((await parts.catalog.files.list(database)).map((other) => other.file));
  const moved = relocated(transfer.file, { numbers, existing, name }, (line) => warnings.push(line));
  return lockedTarget(parts, { database, file, replacement: { ...moved, overwrite: false } }, job.signal);
}

interface Run {
  start: LoadStart;
  upload: Upload;
  /** If it is open already. */
  input?: Input | undefined;
  deleted?: IsnRanges;
  warnings?: string[];
}

/** The part of a load and of a mass update that reads the upload and commits. */
export async function loadInto(parts: Parts, job: Job, target: Target, run: Run): Promise<LoadResult> {
  const { start, upload, deleted: ranges } = run;
  const cipher = await cipherOf(target.file, target, start.cipherCode);
  const input = run.input ?? (await openInput(start.form, upload.bytes(target.signal)));
  const intake = new Intake(input.read(target), start.intake, () => upload.giveUp());
  intake.warnings.push(...(run.warnings ?? []));
  const { loaded, deleted, topIsn, isBuilt } = await fill(job, target, intake, {
    exits: parts.hyperExits,
    cipher,
    deleted: ranges ?? [],
    newIsns: start.newIsns,
    needsIsns: input.form.withIsn,
    isnReuse: start.isnReuse,
  });
  await upload.finish(target.signal);
  const done = ranges
    ? `deleted ${records(deleted)} and added ${records(loaded)}`
    : `loaded ${records(loaded)}`;
  const changes = isBuilt && (loaded + deleted > 0 || target.isNew);
  const result = { topIsn: BigInt(changes ? topIsn : target.topIsn), recordsLoaded: BigInt(loaded) };
  job.beginStep("switching to the new records");
  if (changes)
    await target.commit({
      ...result,
      user: job.row.user,
      replacesRecords: deleted > 0,
      detail: ranges ? `mass update: ${done}` : "",
    });
  job.result = { loaded, deleted, rejected: intake.rejectCount, topIsn: Number(result.topIsn) };
  job.note(`File ${target.file}: ${start.test ? "a test, which would have " : ""}${done}.`);
  reportIntake(job, intake);
  return { ...result, recordsDeleted: BigInt(deleted), jobId: BigInt(job.id), report: intake.report() };
}
