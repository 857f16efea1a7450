// Compress and decompress as jobs.
import type { FileDefinition } from "@inverta/api/catalog/v1/catalog";
import type { CompressStart, InputReport } from "@inverta/api/utilities/v1/utilities";
import { InputError } from "@inverta/encoding";
import { definitionToMessage } from "@inverta/store";
import { noFile } from "../checks/choose-files.ts";
import type { Job } from "../jobs/job.ts";
import type { Parts } from "../parts.ts";
import type { Conversion } from "./formats/conversion.ts";
import type { OutputPart } from "./formats/output.ts";
import { failureOf, records, reportIntake } from "./job-report.ts";
import type { Upload } from "./upload.ts";

export async function definitionToCompressBy(
  { catalog, nuclei }: Parts,
  start: CompressStart,
  signal: AbortSignal,
): Promise<FileDefinition> {
  const { database, file, definition } = start;
  if ((file === 0) === !definition) throw new InputError("give either a file or a definition");
  if (definition) return definition;
  await nuclei.ask(database, signal, (nucleus) => nucleus.flushBuffers({}, { signal }));
  const found = await catalog.files.find(database, file);
  if (!found) throw noFile(database, file);
  return definitionToMessage(found);
}

export async function* runConversion(
  job: Job,
  upload: Upload,
  open: (bytes: AsyncIterable<Uint8Array>) => Promise<Conversion>,
): AsyncGenerator<Partial<OutputPart> & { jobId: bigint; report?: InputReport }> {
  const jobId = BigInt(job.id);
  job.beginStep("converting records");
  const { parts, intake } = await open(upload.bytes(job.signal));
  try {
    for await (const part of parts) {
      await job.safePoint();
      job.advance(part.recordCount);
      yield { ...part, jobId };
    }
  } catch (error) {
    throw failureOf(job, intake, error);
  }
  await upload.finish(job.signal);
  job.result = { written: job.progress.done, rejected: intake.rejectCount };
  job.note(`Wrote ${records(job.progress.done)}.`);
  reportIntake(job, intake);
  yield { jobId, report: intake.report() };
}
