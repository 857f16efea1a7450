import type { RecordValues } from "@inverta/record";
import type { FileView } from "../calls/file-view.ts";
import type { IoCounts } from "../measures/call-measures.ts";

/** Long work on behalf of one call. */
export interface Work {
  ios: IoCounts;
  /** Called between steps. Throws if the work must end. */
  proceed(): void;
  /** Counts memory that the work keeps until it ends. Throws if there is no room. */
  reserve?: ((bytes: number) => void) | undefined;
}

/** An ISN in an array that grows, and again in the result. */
export const gatheredIsnBytes = 16;

export const recordsPerRead = 500;
/** Records handled before other users get a turn. */
export const recordsPerTurn = 125;

export async function giveWay(work: Work): Promise<void> {
  await new Promise(setImmediate);
  work.proceed();
}

/** Visits the ISNs in order. The record is undefined where there is none that the call may see. */
export async function forEachRecord(
  view: FileView,
  isns: Uint32Array,
  work: Work,
  visit: (isn: number, record: RecordValues | undefined) => void,
): Promise<void> {
  for (let start = 0; start < isns.length; start += recordsPerRead) {
    if (start > 0) await giveWay(work);
    const part = Array.from(isns.subarray(start, start + recordsPerRead));
    const images = await Promise.all(part.map((isn) => view.image(isn, work.ios)));
    for (const [index, isn] of part.entries()) visit(isn, view.recordOf(isn, images[index]));
  }
}

/** Those of the ISNs that the call may see. */
export async function shownRecords(view: FileView, isns: Uint32Array, work: Work): Promise<Uint32Array> {
  if (!view.guard?.hidesRecords) return isns;
  work.reserve?.(gatheredIsnBytes * isns.length);
  const shown: number[] = [];
  await forEachRecord(view, isns, work, (isn, record) => record && shown.push(isn));
  return Uint32Array.from(shown);
}
