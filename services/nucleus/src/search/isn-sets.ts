/** Distinct ISNs in ascending order. */
export type IsnSet = Uint32Array;

/** Sorts the array in place and returns the part without repeats. */
export function toIsnSet(isns: Uint32Array): IsnSet {
  if (isns.length < 2) return isns;
  isns.sort();
  let count = 0;
  for (const isn of isns) if (count === 0 || isns[count - 1] !== isn) isns[count++] = isn;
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
  const [small, large] = a.length < b.length ? [a, b] : [b, a];
  return small.filter((isn) => contains(large, isn));
}

export function difference(a: IsnSet, b: IsnSet): IsnSet {
  return a.filter((isn) => !contains(b, isn));
}

export function contains(set: IsnSet, isn: number): boolean {
  return set[indexAbove(set, isn) - 1] === isn;
}

/** Where the ISNs greater than this one begin. */
export function indexAbove(set: IsnSet, isn: number): number {
  let [low, high] = [0, set.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((set[middle] ?? 0) > isn) high = middle;
    else low = middle + 1;
  }
  return low;
}
