/** Where the ISNs greater than this one begin, in an ascending list. */
export function indexAbove(set: ArrayLike<number>, isn: number): number {
  let [low, high] = [0, set.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((set[middle] ?? 0) > isn) high = middle;
    else low = middle + 1;
  }
  return low;
}
