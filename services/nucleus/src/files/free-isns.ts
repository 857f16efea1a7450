import type { GenerationReader } from "@inverta/store";

const candidatesMax = 100_000;
/** How many ISNs one N1 looks through, in the tables and among the candidates, before it takes a new one. */
const isnsPerScan = 10_000;
const heldSkippedMax = 100;

/** ISNs that may be free, for a file that reuses them. They are hints: N1 checks each under its hold. */
export class FreeIsns {
  readonly #tables: GenerationReader;
  readonly #candidates = new Set<number>();
  /** Gaps up to here date from before this run, and are found by scanning. */
  readonly #scanEnd: number;
  #scanned: number;

  constructor(tables: GenerationReader, topIsn: number, [lowest, highest]: [number, number]) {
    this.#tables = tables;
    this.#scanned = lowest - 1;
    this.#scanEnd = Math.min(topIsn, highest);
  }

  offer(isn: number): void {
    if (this.#candidates.size < candidatesMax) this.#candidates.add(isn);
  }

  /** Looks for more candidates if there are few. */
  async replenish(): Promise<void> {
    if (this.#candidates.size > heldSkippedMax || this.#scanned >= this.#scanEnd) return;
    const first = this.#scanned + 1;
    this.#scanned = Math.min(this.#scanned + isnsPerScan, this.#scanEnd);
    for (const isn of await this.#tables.unusedIsns(first, this.#scanned)) this.offer(isn);
  }

  /** One that an open transaction deleted is still held, and stays a candidate for later. */
  take(isHeld: (isn: number) => boolean): number | undefined {
    const isn = this.#candidates
      .values()
      .take(heldSkippedMax)
      .find((candidate) => !isHeld(candidate));
    if (isn !== undefined) this.#candidates.delete(isn);
    return isn;
  }
}
