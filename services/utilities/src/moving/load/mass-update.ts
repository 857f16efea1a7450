import type { MessageInitShape } from "@bufbuild/protobuf";
import type {
  LoadStart,
  MassUpdateResponseSchema,
  MassUpdateStart,
} from "@inverta/api/utilities/v1/utilities";
import { InputError } from "@inverta/encoding";
import { isnMax } from "@inverta/record";
import { type IsnRanges, recordsWithin } from "@inverta/store/moving";
import type { Job } from "../../jobs/job.ts";
import type { Parts } from "../../parts.ts";
import type { Form } from "../formats/contract.ts";
import { checkedForm, openWriter } from "../formats/open-format.ts";
import { writeRecords } from "../formats/output.ts";
import { openSourceFiles } from "../source-files.ts";
import type { Upload } from "../upload.ts";
import { loadInto, openTarget } from "./load.ts";

type Response = MessageInitShape<typeof MassUpdateResponseSchema>;

const rangesMax = 4_000_000;

export async function* massUpdate(
  parts: Parts,
  job: Job,
  start: LoadStart,
  { deleteRanges, saveDeleted }: MassUpdateStart,
  upload: Upload,
): AsyncGenerator<Response> {
  if (start.create || start.name) throw new InputError("a mass update cannot create its file");
  const deleted = checkedRanges(deleteRanges);
  const savedForm = saveDeleted && checkedForm(saveDeleted, "output");
  const target = await openTarget(parts, job, start);
  try {
    if (savedForm) yield* deletedRecords(parts, job, start, deleted, savedForm);
    yield { step: { case: "result", value: await loadInto(parts, job, target, { start, upload, deleted }) } };
  } finally {
    await target.release();
  }
}

async function* deletedRecords(
  parts: Parts,
  job: Job,
  { database, file: number, cipherCode }: LoadStart,
  ranges: IsnRanges,
  form: Form,
): AsyncGenerator<Response> {
  const { files, close } = await openSourceFiles(parts, database, [number], job.signal, cipherCode);
  job.beginStep("saving the records to delete");
  try {
    const [file] = files;
    const records = file.decompressed(recordsWithin(file.tables, ranges));
    for await (const { data, recordCount } of writeRecords(
      openWriter(form, file),
      file.layout,
      records,
      file,
    )) {
      job.advance(recordCount);
      yield { step: { case: "deletedData", value: data } };
    }
  } finally {
    await close();
  }
  yield { step: { case: "deletedCount", value: BigInt(job.progress.done) } };
}

/** Sorted, with neighbours joined. */
function checkedRanges(bounds: readonly number[]): IsnRanges {
  if (bounds.length % 2 !== 0) throw new InputError("each range to delete needs a first and a last ISN");
  if (bounds.length > 2 * rangesMax)
    throw new InputError(`at most ${rangesMax} ranges can be deleted in one run`);
  const given = Array.from(
    { length: bounds.length / 2 },
    (_, at) => bounds.slice(2 * at, 2 * at + 2) as [number, number],
  );
  const ranges: [number, number][] = [];
  for (const [first, last] of given.sort((left, right) => left[0] - right[0])) {
    if (first < 1 || first > last || last > isnMax)
      throw new InputError(`${first}-${last} is no range of ISNs, which run upwards from 1 to ${isnMax}`);
    const previous = ranges.at(-1);
    if (previous && first <= previous[1]) throw new InputError(`ISN ${first} is named twice for deletion`);
    if (previous && first === previous[1] + 1) previous[1] = last;
    else ranges.push([first, last]);
  }
  return ranges;
}
