import { Response, ResponseError } from "@inverta/call";
import { keyBytesMax, type SortKey } from "@inverta/record";
import type { FileView } from "../calls/file-view.ts";
import { forEachRecord, giveWay, type Work } from "./each-record.ts";
import type { IsnSet } from "./isn-sets.ts";

export interface SortOrder {
  keys: SortKey[];
  descending: boolean;
}

const sortBytesMax = 512 * 1024 * 1024;
/** Entries merged before other users get a turn. */
const entriesPerTurn = 16_384;

/** The keys of all records one after another, outside the heap, where millions of strings would stall every call. */
interface Keys {
  bytes: Uint8Array;
  /** Where each begins, and the last ends. */
  starts: Uint32Array;
}

/** Ties are in ISN order, also when descending. An ISN without a record sorts as an empty record. */
export async function sortIsns(
  file: FileView,
  isns: IsnSet,
  order: SortOrder,
  work: Work,
): Promise<Uint32Array> {
  const { bytes, starts } = await readKeys(file, isns, order.keys, work);
  const width = order.keys.length;
  const sign = order.descending ? -1 : 1;
  const compare = (a: number, b: number): number => {
    for (let left = a * width, right = b * width; left < (a + 1) * width; left++, right++) {
      let [x, y] = [starts[left] as number, starts[right] as number];
      const [xEnd, yEnd] = [starts[left + 1] as number, starts[right + 1] as number];
      for (; x < xEnd && y < yEnd; x++, y++)
        if (bytes[x] !== bytes[y]) return sign * ((bytes[x] as number) - (bytes[y] as number));
      if (x < xEnd || y < yEnd) return x < xEnd ? sign : -sign;
    }
    return 0;
  };
  const places = await sortPlaces(isns.length, compare, work);
  for (let index = 0; index < places.length; index++) places[index] = isns[places[index] as number] as number;
  return places;
}

async function readKeys(file: FileView, isns: IsnSet, keys: SortKey[], work: Work): Promise<Keys> {
  // Each record has a start for each key, and a place in both arrays of the merge.
  const maxByteLength = sortBytesMax - 4 * isns.length * (keys.length + 2);
  if (maxByteLength <= 0) tooLarge();
  work.reserve?.(sortBytesMax - maxByteLength);
  const starts = new Uint32Array(isns.length * keys.length + 1);
  // It grows in place, since a copy of so much would stall other calls.
  const memory = new ArrayBuffer(0, { maxByteLength: Math.min(maxByteLength, starts.length * keyBytesMax) });
  const growing = new Uint8Array(memory);
  let [count, at] = [0, 0];
  await forEachRecord(file, isns, work, (_, record = file.layout.emptyRecord()) => {
    for (const key of keys) {
      const text = key.keyOf(record);
      const end = at + text.length;
      if (end > memory.maxByteLength) tooLarge();
      if (end > memory.byteLength) {
        const size = Math.min(2 * end, memory.maxByteLength);
        work.reserve?.(size - memory.byteLength);
        memory.resize(size);
      }
      for (let index = 0; index < text.length; index++) growing[at++] = text.charCodeAt(index);
      starts[++count] = at;
    }
  });
  return { bytes: new Uint8Array(memory, 0, at), starts };
}

/** A stable merge sort of the numbers below `count`. */
async function sortPlaces(
  count: number,
  compare: (a: number, b: number) => number,
  work: Work,
): Promise<Uint32Array> {
  let [from, to] = [new Uint32Array(count), new Uint32Array(count)];
  for (let place = 0; place < count; place++) from[place] = place;
  for (let width = 1; width < count; width *= 2) {
    let [left, middle, right, end] = [0, 0, 0, 0];
    const mergeUpTo = (first: number, last: number): void => {
      for (let at = first; at < last; at++) {
        if (at === end) {
          left = at;
          middle = right = Math.min(at + width, count);
          end = Math.min(at + 2 * width, count);
        }
        const takesLeft =
          left < middle && (right === end || compare(from[left] as number, from[right] as number) <= 0);
        to[at] = from[takesLeft ? left++ : right++] as number;
      }
    };
    for (let first = 0; first < count; first += entriesPerTurn) {
      if (first > 0) await giveWay(work);
      mergeUpTo(first, Math.min(first + entriesPerTurn, count));
    }
    [from, to] = [to, from];
  }
  return from;
}

function tooLarge(): never {
  const message = `the list's sort keys need more than ${sortBytesMax} bytes; narrow the search, or read with L3`;
  throw new ResponseError(Response.listNotSorted, message);
}
