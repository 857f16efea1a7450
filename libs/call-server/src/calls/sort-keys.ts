import { Response, ResponseError } from "@inverta/call";
import type { ByteString } from "@inverta/encoding";

const sortBytesMax = 512 * 1024 * 1024;
/** Entries merged before other users get a turn. */
const entriesPerTurn = 16_384;

interface Work {
  /** Called between steps. Throws if the work must end. */
  proceed(): void;
  /** Counts memory that the work keeps until it ends. Throws if there is no room. */
  reserve?: ((bytes: number) => void) | undefined;
}

/** The keys of all records one after another, outside the heap, where millions of strings would stall every call. */
export class SortKeys {
  readonly #records: number;
  readonly #width: number;
  readonly #work: Work;
  readonly #memory: ArrayBuffer;
  readonly #growing: Uint8Array;
  /** Where each begins, and the last ends. */
  readonly #starts: Uint32Array;
  #count = 0;

  /** Each record has `width` keys, of up to `keyBytesMax`. */
  constructor(records: number, width: number, keyBytesMax: number, work: Work) {
    // Each record has a start for each key, and a place in both arrays of the merge.
    const maxByteLength = sortBytesMax - 4 * records * (width + 2);
    if (maxByteLength <= 0) tooLarge();
    work.reserve?.(sortBytesMax - maxByteLength);
    this.#records = records;
    this.#width = width;
    this.#work = work;
    this.#starts = new Uint32Array(records * width + 1);
    // It grows in place, since a copy of so much would stall other calls.
    this.#memory = new ArrayBuffer(0, {
      maxByteLength: Math.min(maxByteLength, this.#starts.length * keyBytesMax),
    });
    this.#growing = new Uint8Array(this.#memory);
  }

  add(key: ByteString): void {
    const memory = this.#memory;
    const growing = this.#growing;
    let at = this.#starts[this.#count] as number;
    const end = at + key.length;
    if (end > memory.maxByteLength) tooLarge();
    if (end > memory.byteLength) {
      const size = Math.min(2 * end, memory.maxByteLength);
      this.#work.reserve?.(size - memory.byteLength);
      memory.resize(size);
    }
    for (let index = 0; index < key.length; index++) growing[at++] = key.charCodeAt(index);
    this.#starts[++this.#count] = at;
  }

  /** The records' numbers, from 0, in the order of their keys. Without `tie`, equal ones stay as they were added. */
  sort(descending: boolean, tie?: (a: number, b: number) => number): Promise<Uint32Array> {
    const [starts, width] = [this.#starts, this.#width];
    const bytes = new Uint8Array(this.#memory, 0, starts[this.#count]);
    const sign = descending ? -1 : 1;
    const compare = (a: number, b: number): number => {
      for (let left = a * width, right = b * width; left < (a + 1) * width; left++, right++) {
        let [x, y] = [starts[left] as number, starts[right] as number];
        const [xEnd, yEnd] = [starts[left + 1] as number, starts[right + 1] as number];
        for (; x < xEnd && y < yEnd; x++, y++)
          if (bytes[x] !== bytes[y]) return sign * ((bytes[x] as number) - (bytes[y] as number));
        if (x < xEnd || y < yEnd) return x < xEnd ? sign : -sign;
      }
      return tie?.(a, b) ?? 0;
    };
    return sortPlaces(this.#records, compare, this.#work);
  }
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
      if (first > 0) await new Promise(setImmediate).then(() => work.proceed());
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
