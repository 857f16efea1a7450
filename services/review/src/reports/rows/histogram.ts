// Counts of whole numbers in fixed buckets, so that two histograms merge by addition. Below 128 each number
// has its own bucket. Above, each doubling has 64, whose middles are within 1/128 of their values.

const BUCKETS_PER_DOUBLING = 64;
const EXACT_BELOW = 2 * BUCKETS_PER_DOUBLING;
const EXACT_BITS = 7;

/** The counts by bucket. */
export type Histogram = Map<number, number>;

export function bucketOf(value: number): number {
  if (value < EXACT_BELOW) return value;
  if (value < 2 ** 32) {
    const shift = 32 - Math.clz32(value) - EXACT_BITS;
    return shift * BUCKETS_PER_DOUBLING + (value >>> shift);
  }
  const shift = 64 - Math.clz32(value / 2 ** 32) - EXACT_BITS;
  return shift * BUCKETS_PER_DOUBLING + Math.floor(value / 2 ** shift);
}

function middleOf(bucket: number): number {
  if (bucket < EXACT_BELOW) return bucket;
  const shift = Math.floor(bucket / BUCKETS_PER_DOUBLING) - 1;
  return (bucket - shift * BUCKETS_PER_DOUBLING + 0.5) * 2 ** shift;
}

/** The smallest value that at least `percent` of the `count` values do not exceed. */
export function percentile(histogram: Histogram, count: number, percent: number): number {
  let remaining = Math.ceil((count * percent) / 100);
  for (const [bucket, values] of [...histogram].sort(([a], [b]) => a - b)) {
    remaining -= values;
    if (remaining <= 0) return middleOf(bucket);
  }
  return 0;
}
