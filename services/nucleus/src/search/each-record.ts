import type { RecordValues } from "@inverta/record";
import type { OpenFile } from "../files/open-file.ts";
import type { IoCounts } from "../measures/call-measures.ts";

/** Long work on behalf of one call. */
export interface Work {
  ios: IoCounts;
  /** Called between steps. Throws if the work must end. */
  proceed(): void;
}

/** Records handled before other users get a turn. */
export const recordsPerTurn = 500;

export async function giveWay(work: Work): Promise<void> {
  await new Promise(setImmediate);
  work.proceed();
}

/** Visits the ISNs in order. The record is undefined where there is none. */
export async function forEachRecord(
  { records, layout }: OpenFile,
  isns: Uint32Array,
  work: Work,
  visit: (isn: number, record: RecordValues | undefined) => void,
): Promise<void> {
  for (let start = 0; start < isns.length; start += recordsPerTurn) {
    if (start > 0) await giveWay(work);
    const part = Array.from(isns.subarray(start, start + recordsPerTurn));
    const images = await Promise.all(part.map((isn) => records.read(isn, work.ios)));
    for (const [index, isn] of part.entries()) {
      const image = images[index];
      visit(isn, image ? layout.decompress(image) : undefined);
    }
  }
}
