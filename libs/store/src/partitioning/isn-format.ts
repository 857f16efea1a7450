import { Response, ResponseError, RoutingSubcode } from "@inverta/call";
import type { Partition, Partitioning } from "@inverta/catalog";
import { isnMax } from "@inverta/record";

export const EXTREME_ISN_BITS = 32;

/** An ISN of a partitioned file has the partition's ID in its high bits, and the record's own ISN below. */
export class IsnFormat {
  readonly #partitions: readonly Partition[];
  readonly #unit: number;

  constructor({ partitions, isnBits }: Pick<Partitioning, "partitions" | "isnBits">) {
    this.#partitions = partitions;
    this.#unit = 2 ** isnBits;
  }

  /** Its ISNs need more than four bytes. */
  get isExtreme(): boolean {
    return this.#unit === 2 ** EXTREME_ISN_BITS;
  }

  get ownMax(): number {
    return Math.min(this.#unit - 1, isnMax);
  }

  idIn(isn: number): number {
    return Math.floor(isn / this.#unit);
  }

  partitionOf(isn: number): Partition | undefined {
    return this.#partitions[this.idIn(isn) - 1];
  }

  ownPart(isn: number): number {
    return isn % this.#unit;
  }

  isnOf({ id, database, file }: Partition, own: number): number {
    if (own < this.#unit) return id * this.#unit + own;
    const message = `file ${file} of database ${database} has ISN ${own}, but as a partition it may have ${this.ownMax} at most`;
    throw new ResponseError(Response.notRouted, message, { subcode: RoutingSubcode.isnTooLarge });
  }
}
