import { InputError } from "@inverta/encoding";
import type { IsnRanges } from "@inverta/store/moving";
import { IsnSet } from "./isn-set.ts";

export interface IsnRules {
  readonly topIsn: number;
  readonly bounds: readonly [low: number, high: number];
  readonly reuse: boolean;
  /** Those of the file's records, ascending. */
  existing(): AsyncIterable<Uint32Array> | Iterable<Uint32Array>;
  readonly deleted: IsnRanges;
}

/** Checks the ISNs that a load is given, and assigns the others. */
export class IsnGiver {
  topIsn: number;
  /** Known once `learnExisting` has run. */
  deletedCount = 0;
  readonly #rules: IsnRules;
  readonly #added = new IsnSet();
  #kept: IsnSet | undefined;
  #nextFree: number;
  #hasAssigned = false;

  constructor(rules: IsnRules) {
    this.#rules = rules;
    this.topIsn = rules.topIsn;
    [this.#nextFree] = rules.bounds;
  }

  /** Most loads stay above the top ISN, and need not know the file's records. */
  needsExisting(given: number | undefined): boolean {
    return !this.#kept && (given === undefined ? this.#rules.reuse : given <= this.#rules.topIsn);
  }

  async learnExisting(): Promise<void> {
    const { deleted } = this.#rules;
    const kept = new IsnSet();
    let at = 0;
    for await (const isns of this.#rules.existing()) {
      for (const isn of isns) {
        while ((deleted[at]?.[1] ?? isn) < isn) at++;
        if ((deleted[at]?.[0] ?? Number.POSITIVE_INFINITY) <= isn) this.deletedCount++;
        else kept.add(isn);
      }
    }
    this.#kept = kept;
  }

  take(given: number | undefined): number {
    const isn = given ?? this.#next();
    const reason = this.#objection(isn, given !== undefined);
    if (reason) throw new InputError(reason, { field: "ISN" });
    this.#added.add(isn);
    this.#hasAssigned ||= given === undefined;
    this.topIsn = Math.max(this.topIsn, isn);
    return isn;
  }

  #next(): number {
    if (!this.#rules.reuse) return Math.max(this.topIsn + 1, this.#rules.bounds[0]);
    while (this.#kept?.has(this.#nextFree) || this.#added.has(this.#nextFree)) this.#nextFree++;
    return this.#nextFree;
  }

  #objection(isn: number, isGiven: boolean): string | undefined {
    const [low, high] = this.#rules.bounds;
    if (!isGiven)
      return isn > high ? `no ISN is left above ${high}; give the record one, or try --isn-reuse` : undefined;
    if (isn < low || isn > high) return `ISN ${isn} is outside the file's range, ${low} to ${high}`;
    if (this.#kept?.has(isn)) return `the file already has a record with ISN ${isn}`;
    if (!this.#added.has(isn)) return undefined;
    return `an earlier record has ISN ${isn}${this.#hasAssigned ? " (one without an ISN is given the next that is free)" : ""}`;
  }
}
