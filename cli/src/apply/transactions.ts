// Sends an extract's records to the nucleus, a transaction at a time.
import type { EmptyValueRule, SharedValue } from "@inverta/api/nucleus/v1/apply";
import { fromByteString } from "@inverta/encoding";
import type { ApplyCall } from "./apply-call.ts";
import type { Wanted } from "./conversion.ts";
import type { Identity } from "./order.ts";
import type { Target } from "./target.ts";
import type { WantedRecords } from "./wanted-records.ts";

export interface Work {
  readonly call: ApplyCall;
  readonly target: Target;
  readonly extract: Identity;
  readonly wanted: WantedRecords;
  readonly emptyValues: EmptyValueRule;
  readonly batchRecords: number;
}

/** With before images and what is brought forward, a transaction stays well below the nucleus's 32 MiB. */
const batchBytes = 2 * 1024 * 1024;
const forwardRoundsMax = 8;
const forwardRecordsMax = 4000;

/**
 * Goes on after the first `recordsDone`. The target's state follows each commit. Returns how many records were
 * deleted only to be stored again.
 */
export async function sendRecords(work: Work, recordsDone: number): Promise<number> {
  const { wanted, batchRecords } = work;
  if (wanted.count === 0) return transact(work, [], 0);
  let [done, displaced] = [recordsDone, 0];
  for await (const batch of wanted.batches(done, batchRecords, batchBytes)) {
    done += batch.length;
    displaced += await transact(work, batch, done);
  }
  return displaced;
}

/**
 * A record that still has a unique value which the batch needs gets its own change in the same transaction, and
 * is found unchanged when its turn comes. Where that does not come to an end, the records in the way are deleted,
 * and stored again in their turn. Neither needs remembering, so an apply can be cut off at any point.
 */
async function transact(work: Work, batch: readonly Wanted[], recordsDone: number): Promise<number> {
  const { call, target, wanted, emptyValues } = work;
  const extract = { ...work.extract, records: wanted.count, recordsDone };
  const lastIsn = batch.at(-1)?.isn ?? 0;
  // Only the highest ISN matters to the top ISN.
  const highest = recordsDone === wanted.count ? lastIsn : 0;
  const stateOf = ({
    isn,
    deleted,
    image,
  }: Wanted): { isn: number; deleted: boolean; image: Uint8Array } => ({
    isn,
    deleted,
    image: fromByteString(deleted && isn !== highest ? "" : image),
  });
  const records = new Map(batch.map((record) => [record.isn, stateOf(record)]));
  let [forwardBytes, displaced] = [0, 0];
  for (let round = 1; ; round++) {
    const { file, rewinds } = target;
    const value = { file, records: [...records.values()], extract, rewinds, emptyValues };
    const { targets, conflicts } = await call.send({ case: "batch", value });
    if (targets[0]?.state) {
      [target.state, target.rewinds] = [targets[0].state, false];
      return displaced;
    }
    const movable = ({ otherFile, otherIsn }: SharedValue): boolean =>
      otherFile === file && otherIsn > lastIsn && !records.has(otherIsn);
    const inTheWay = new Set(conflicts.filter(movable).map(({ otherIsn }) => otherIsn));
    for await (const record of wanted.find(inTheWay)) {
      const fits =
        round <= forwardRoundsMax &&
        records.size < batch.length + forwardRecordsMax &&
        forwardBytes < batchBytes;
      // A delete would lose the large values that the extract lacks.
      const goesForward = fits || record.lacking.length > 0;
      if (goesForward) forwardBytes += record.image.length;
      else if (!record.deleted) displaced++;
      records.set(record.isn, stateOf(goesForward ? record : { ...record, deleted: true }));
    }
    const stuck = conflicts.find(({ otherIsn }) => !inTheWay.has(otherIsn) || !records.has(otherIsn));
    if (stuck) throw new Error(describe(stuck, file));
  }
}

function describe({ descriptor, isn, otherFile, otherIsn }: SharedValue, file: number): string {
  const other = `ISN ${otherIsn}${otherFile === file ? "" : ` of file ${otherFile}`}`;
  return `ISN ${isn} of file ${file} and ${other} would share a value of the unique descriptor ${descriptor}. Likely cause: an extract is missing, or the file has changes that this one does not know of`;
}
