import type { MessageInitShape } from "@bufbuild/protobuf";
import type { UnloadRequest, UnloadResponseSchema } from "@inverta/api/utilities/v1/utilities";
import { countRecords } from "@inverta/store/moving";
import type { Job } from "../../jobs/job.ts";
import type { Parts } from "../../parts.ts";
import { checkedForm, openWriter } from "../formats/open-format.ts";
import { writeRecords } from "../formats/output.ts";
import { records } from "../job-report.ts";
import { openSourceFiles } from "../source-files.ts";
import { type OrderedRecord, recordsInOrder } from "./order.ts";
import { selection } from "./selection.ts";

export async function* unload(
  parts: Parts,
  job: Job,
  request: UnloadRequest,
): AsyncGenerator<MessageInitShape<typeof UnloadResponseSchema>> {
  const form = checkedForm(request.form, "output");
  const { files, position, close } = await openSourceFiles(
    parts,
    request.database,
    [request.file],
    job.signal,
    request.cipherCode,
  );
  try {
    const [file] = files;
    const writer = openWriter(form, file);
    const test = selection(file.layout, request);
    const total = await countRecords(file.tables);
    const ordered = recordsInOrder(file, request, total);
    const startIsn = Number(request.startIsn);
    const isns: number[] = [];
    let left = Number(request.count ?? Number.POSITIVE_INFINITY);
    async function* chosen(): AsyncGenerator<OrderedRecord[]> {
      for await (const page of ordered) {
        await job.safePoint();
        job.advance(page.length);
        const batch = page
          .filter(({ isn, record }) => isn >= startIsn && (!test || test(record)))
          .slice(0, left);
        if (request.listIsns) for (const { isn, isRepeat } of batch) if (!isRepeat) isns.push(isn);
        yield batch;
        left -= batch.length;
        if (left === 0) return;
      }
    }
    job.beginStep("reading records", request.eachValue ? 0 : total);
    const common = { position, jobId: BigInt(job.id) };
    let unloaded = 0;
    for await (const part of writeRecords(writer, file.layout, chosen(), file)) {
      unloaded += part.recordCount;
      yield { ...part, ...common, isns: isns.splice(0) };
    }
    job.result = { unloaded, position: String(position) };
    job.note(`File ${request.file}: unloaded ${records(unloaded)}, as of log position ${position}.`);
    const warnings = await membersLeftOut(parts, request);
    if (test && unloaded === 0 && request.count !== 0n) warnings.push("no record meets the selection");
    for (const line of warnings) job.warn(line);
    if (warnings.length > 0) yield { ...common, warnings };
  } finally {
    await close();
  }
}

/** Programs read a whole expanded file under its anchor's number, so a DBA may expect the same here. */
async function membersLeftOut({ catalog }: Parts, { database, file }: UnloadRequest): Promise<string[]> {
  const others = (await catalog.files.list(database))
    .filter((other) => other.parameters.expandedAnchor === file && other.file !== file)
    .map((other) => other.file);
  if (others.length === 0) return [];
  return [
    `file ${file} is the anchor of an expanded file; unload its other members too: ${others.join(", ")}`,
  ];
}
