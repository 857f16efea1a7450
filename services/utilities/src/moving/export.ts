import type { MessageInitShape } from "@bufbuild/protobuf";
import type { ExportFilesResponseSchema } from "@inverta/api/utilities/v1/utilities";
import type { Job } from "../jobs/job.ts";
import type { Parts } from "../parts.ts";
import { writeRecords } from "./formats/output.ts";
import { TransferWriter } from "./formats/transfer/writer.ts";
import { type MovedFile, reportMoved } from "./job-report.ts";
import { openSourceFiles } from "./source-files.ts";

export async function* exportFiles(
  parts: Parts,
  job: Job,
  database: number,
  numbers: readonly number[],
): AsyncGenerator<MessageInitShape<typeof ExportFilesResponseSchema>> {
  const { files, position, close } = await openSourceFiles(parts, database, numbers, job.signal);
  const common = { position, jobId: BigInt(job.id) };
  const transfer = new TransferWriter();
  const moved: MovedFile[] = [];
  try {
    for (const source of files) {
      const { file, name } = source.definition;
      const topIsn = BigInt(source.tables.topIsn);
      const writer = transfer.file({ ...source, topIsn }, { isLast: source === files.at(-1) });
      job.beginStep(`exporting file ${file}`);
      for await (const part of writeRecords(
        writer,
        source.layout,
        source.decompressed(source.tables.records()),
        source,
      )) {
        await job.safePoint();
        job.advance(part.recordCount);
        yield { ...part, ...common };
      }
      moved.push({ file, name, topIsn, recordCount: BigInt(job.progress.done) });
    }
  } finally {
    await close();
  }
  reportMoved(job, "exported", moved);
  job.result.position = String(position);
  yield { ...common, files: moved };
}
