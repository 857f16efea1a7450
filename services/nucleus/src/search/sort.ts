import { SortKeys } from "@inverta/call-server";
import { keyBytesMax, type SortKey } from "@inverta/record";
import type { FileView } from "../calls/file-view.ts";
import { forEachRecord, type Work } from "./each-record.ts";
import type { IsnSet } from "./isn-sets.ts";

export interface SortOrder {
  keys: SortKey[];
  descending: boolean;
}

/** Ties are in ISN order, also when descending. An ISN without a record sorts as an empty record. */
export async function sortIsns(
  file: FileView,
  isns: IsnSet,
  order: SortOrder,
  work: Work,
): Promise<Uint32Array> {
  const keys = new SortKeys(isns.length, order.keys.length, keyBytesMax, work);
  await forEachRecord(file, isns, work, (_, record = file.layout.emptyRecord()) => {
    for (const key of order.keys) keys.add(key.keyOf(record));
  });
  const places = await keys.sort(order.descending);
  for (let index = 0; index < places.length; index++) places[index] = isns[places[index] as number] as number;
  return places;
}
