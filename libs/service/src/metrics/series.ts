/** A metric has at most this many series. What comes after them is merged into one whose labels are all `other`. */
export const SERIES_MAX = 500;
const OTHER = "other";
const LABEL_LENGTH_MAX = 128;

/** From a tenth of a millisecond to a minute, in seconds. */
export const LATENCY_BOUNDS: readonly number[] = [
  0.0001, 0.00025, 0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 60,
];

export type LabelValue = string | number;

export class Counter {
  value = 0;

  add(amount = 1): void {
    this.value += amount;
  }
}

export class Histogram {
  readonly bounds: readonly number[];
  /** One for each bound, not cumulative, and a last one for what exceeds them all. */
  readonly counts: Float64Array;
  sum = 0;

  constructor(bounds: readonly number[]) {
    this.bounds = bounds;
    this.counts = new Float64Array(bounds.length + 1);
  }

  observe(value: number): void {
    const { bounds, counts } = this;
    let index = 0;
    while (index < bounds.length && value > (bounds[index] as number)) index++;
    counts[index] = (counts[index] as number) + 1;
    this.sum += value;
  }
}

/** The series of one metric, by the values of its labels. */
export class Family<Series> {
  readonly #all = new Map<string, { readonly values: readonly string[]; readonly series: Series }>();
  readonly #create: () => Series;

  constructor(create: () => Series) {
    this.#create = create;
  }

  /** Takes one value for each label. It builds a key, so a hot path should keep the series that it returns. */
  with(...labelValues: LabelValue[]): Series {
    let values = labelValues.map((value) => String(value).slice(0, LABEL_LENGTH_MAX).toWellFormed());
    if (this.#all.size >= SERIES_MAX && !this.#all.has(JSON.stringify(values)))
      values = values.map(() => OTHER);
    const key = JSON.stringify(values);
    return (this.#all.get(key) ?? this.#add(key, values)).series;
  }

  all(): Iterable<{ readonly values: readonly string[]; readonly series: Series }> {
    return this.#all.values();
  }

  #add(key: string, values: readonly string[]): { readonly series: Series } {
    const entry = { values, series: this.#create() };
    this.#all.set(key, entry);
    return entry;
  }
}
