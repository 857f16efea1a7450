import { Response, ResponseError } from "@inverta/call";
import type { ByteString } from "@inverta/encoding";
import type { SortKey } from "@inverta/record";
import type { FileView } from "../calls/file-view.ts";
import { forEachRecord, giveWay, type Work } from "./each-record.ts";

export interface SortOrder {
  keys: SortKey[];
  descending: boolean;
}

interface Entry {
  isn: number;
  keys: ByteString[];
}

const sortBytesMax = 512 * 1024 * 1024;
/** What an entry, and each key in it, takes besides the key's bytes. */
const overheadBytes = 64;
/** Entries sorted or merged before other users get a turn. */
const entriesPerTurn = 4096;

/** Ties are in ISN order, also when descending. An ISN without a record sorts as an empty record. */
export async function sortIsns(
  file: FileView,
  isns: Uint32Array,
  order: SortOrder,
  work: Work,
): Promise<Uint32Array> {
  const sign = order.descending ? -1 : 1;
  const compare = (a: Entry, b: Entry): number => {
    for (let index = 0; index < a.keys.length; index++) {
      const [left, right] = [a.keys[index] ?? "", b.keys[index] ?? ""];
      if (left !== right) return left < right ? -sign : sign;
    }
    return a.isn - b.isn;
  };
  const runs: Entry[][] = [];
  let run: Entry[] = [];
  let bytes = isns.length * overheadBytes * (order.keys.length + 1);
  if (bytes > sortBytesMax) tooLarge();
  await forEachRecord(file, isns, work, (isn, record = file.layout.emptyRecord()) => {
    const keys = order.keys.map((key) => key.keyOf(record));
    for (const key of keys) bytes += key.length;
    if (bytes > sortBytesMax) tooLarge();
    if (run.push({ isn, keys }) < entriesPerTurn) return;
    runs.push(run.sort(compare));
    run = [];
  });
  for (run.sort(compare); runs.length > 0; ) {
    runs.push(run);
    run = await merge(runs.shift() ?? [], runs.shift() ?? [], compare, work);
  }
  return Uint32Array.from(run, ({ isn }) => isn);
}

async function merge(
  a: Entry[],
  b: Entry[],
  compare: (a: Entry, b: Entry) => number,
  work: Work,
): Promise<Entry[]> {
  const merged: Entry[] = [];
  for (let [nextA, nextB] = [0, 0]; ; ) {
    const [left, right] = [a[nextA], b[nextB]];
    if (!left || !right) return merged.concat(a.slice(nextA), b.slice(nextB));
    const takesLeft = compare(left, right) <= 0;
    if (takesLeft) nextA++;
    else nextB++;
    if (merged.push(takesLeft ? left : right) % (8 * entriesPerTurn) === 0) await giveWay(work);
  }
}

function tooLarge(): never {
  const message = `the list's sort keys need more than ${sortBytesMax} bytes; narrow the search, or read with L3`;
  throw new ResponseError(Response.listNotSorted, message);
}
