import { indexAbove } from "@inverta/call-server";

/** Distinct ISNs in ascending order. */
export type IsnSet = Uint32Array;

const bitmapIsnsMin = 1000;

/** Sorts the array in place and returns the part without repeats. */
export function toIsnSet(isns: Uint32Array): IsnSet {
  if (isns.length < 2) return isns;
  if (isns.length >= bitmapIsnsMin) {
    let highest = 0;
    for (let index = 0; index < isns.length; index++) highest = Math.max(highest, isns[index] as number);
    if (highest / 32 <= 2 * isns.length) return sortByBitmap(isns, highest);
  }
  isns.sort();
  let count = 0;
  for (const isn of isns) if (count === 0 || isns[count - 1] !== isn) isns[count++] = isn;
  return isns.subarray(0, count);
}

/** Many times faster than sorting, during which no other call could run. */
function sortByBitmap(isns: Uint32Array, highest: number): IsnSet {
  const words = new Int32Array((highest >>> 5) + 1);
  for (let index = 0; index < isns.length; index++) {
    const isn = isns[index] as number;
    (words[isn >>> 5] as number) |= 1 << isn;
  }
  let count = 0;
  for (let index = 0; index < words.length; index++) {
    for (let bits = words[index] as number; bits !== 0; bits &= bits - 1)
      isns[count++] = 32 * index + 31 - Math.clz32(bits & -bits);
  }
  return isns.subarray(0, count);
}

export function union(sets: readonly ArrayLike<number>[]): IsnSet {
  const all = new Uint32Array(sets.reduce((sum, set) => sum + set.length, 0));
  let offset = 0;
  for (const set of sets) {
    all.set(set, offset);
    offset += set.length;
  }
  return toIsnSet(all);
}

export function intersection(a: IsnSet, b: IsnSet): IsnSet {
  return a.length < b.length ? sift(a, b, true) : sift(b, a, true);
}

export function difference(a: IsnSet, b: IsnSet): IsnSet {
  return sift(a, b, false);
}

/** The ISNs of `set` that are in `other`, or those that are not. */
function sift(set: IsnSet, other: IsnSet, shared: boolean): IsnSet {
  if (other.length > 16 * set.length) return set.filter((isn) => contains(other, isn) === shared);
  const kept = new Uint32Array(set.length);
  let count = 0;
  for (let index = 0, next = 0; index < set.length; index++) {
    const isn = set[index] as number;
    while (next < other.length && (other[next] as number) < isn) next++;
    if ((other[next] === isn) === shared) kept[count++] = isn;
  }
  return kept.slice(0, count);
}

export function contains(set: IsnSet, isn: number): boolean {
  return set[indexAbove(set, isn) - 1] === isn;
}
