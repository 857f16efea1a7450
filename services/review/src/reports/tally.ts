import type { SummaryFunction } from "./definition.ts";

/** The values of one field over some commands. Tallies merge without loss, which averages would not. */
export class Tally {
  #count = 0;
  #sum = 0;
  #min = Number.POSITIVE_INFINITY;
  #max = Number.NEGATIVE_INFINITY;

  add(value: number): void {
    this.#count++;
    this.#sum += value;
    if (value < this.#min) this.#min = value;
    if (value > this.#max) this.#max = value;
  }

  merge(other: Tally): this {
    this.#count += other.#count;
    this.#sum += other.#sum;
    this.#min = Math.min(this.#min, other.#min);
    this.#max = Math.max(this.#max, other.#max);
    return this;
  }

  /** The result, divided by `scale` in a single step so that it is rounded only once. */
  result(summary: SummaryFunction, scale: number): number {
    switch (summary) {
      case "SUM":
        return this.#sum / scale;
      case "AVG":
        return this.#sum / (this.#count * scale);
      case "MIN":
        return this.#min / scale;
      case "MAX":
        return this.#max / scale;
    }
  }
}
