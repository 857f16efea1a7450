import { Response, ResponseError } from "@inverta/call";
import { type Call, isBlank, type Place } from "@inverta/call-server";
import type { Partition } from "@inverta/catalog";
import type { KeyRange } from "@inverta/record";
import { type Batch, type Item, noItems, type Reader } from "./batches.ts";
import type { Sequence } from "./command-ids.ts";
import { overlaps, rangeToRead } from "./focus.ts";
import type { PartitionedCall } from "./partitioned-call.ts";

const faultsOfOneRecord = new Set<number>([
  Response.recordBufferTooShort,
  Response.conversionError,
  Response.noFormatSelected,
]);

interface Head extends Batch {
  partition: Partition;
  next: number;
}

/**
 * The entries of all partitions in one order, for one call. What the call does not use is dropped, so a sequence
 * meets later changes as it would in a single file. Equal keys go by the records' own ISNs, and then by partition:
 * a file that was split keeps its order.
 */
export class Merge {
  readonly #context: PartitionedCall;
  readonly #reader: Reader;
  readonly #sequence: Sequence;
  readonly #reading: "records" | "keys";
  #heads: Head[];
  /** In the order of the partitioning field, one partition ends before the next is asked. */
  readonly #inTurn: boolean;

  static async of(
    context: PartitionedCall,
    reader: Reader,
    sequence: Sequence,
    reading: "records" | "keys",
  ): Promise<Merge> {
    const { start, place, descending, turned } = sequence;
    const { partitioning, visible } = context;
    const name = isBlank(start.search) ? start.additions1 : "";
    const searched =
      name || turned ? undefined : await rangeToRead(context, start.search, start.values, descending);
    const inTurn =
      partitioning.field !== "" && (searched !== undefined || start.additions1 === partitioning.field);
    const ranges: KeyRange[] = searched ? [searched] : [];
    if (inTurn && place)
      ranges.push(descending ? { from: "", to: `${place.key}\0` } : { from: place.key, to: undefined });
    const partitions = visible.filter((partition) =>
      ranges.every((range) => overlaps(partitioning, partition, range)),
    );
    return new Merge(
      context,
      reader,
      sequence,
      reading,
      descending ? partitions.reverse() : partitions,
      inTurn,
    );
  }

  private constructor(
    context: PartitionedCall,
    reader: Reader,
    sequence: Sequence,
    reading: "records" | "keys",
    partitions: Partition[],
    inTurn: boolean,
  ) {
    this.#context = context;
    this.#reader = reader;
    this.#sequence = sequence;
    this.#reading = reading;
    this.#inTurn = inTurn;
    this.#heads = partitions.map((partition) => ({ partition, items: [], next: 0, ended: false }));
  }

  /** The next record, or the next value in each partition that has it. Move the sequence's place there before asking again. */
  async take(): Promise<Item[]> {
    const heads = await this.#filledHeads();
    let least: Head[] = [];
    for (const head of heads) {
      const order = least[0]
        ? this.#compare(head.items[head.next] as Item, least[0].items[least[0].next] as Item)
        : -1;
      if (order < 0) least = [head];
      else if (order === 0) least.push(head);
    }
    return least.map((head) => head.items[head.next++] as Item);
  }

  /** What one partition is asked, to go on beyond a place in it. */
  callFor(partition: Partition, after: Place | undefined, onlyIsn = 0): Partial<Call> {
    const { start, descending, turned, slot } = this.#sequence;
    const isn = start.isn > 0 ? this.#ownIsn(partition, start.isn) : 0;
    return { ...start, isn, routing: { step: { after, descending, turned, onlyIsn, slot } } };
  }

  async #filledHeads(): Promise<Head[]> {
    for (;;) {
      this.#heads = this.#heads.filter(({ items, next, ended }) => next < items.length || !ended);
      const heads = this.#inTurn ? this.#heads.slice(0, 1) : this.#heads;
      const empty = heads.filter(({ items, next }) => next === items.length);
      if (empty.length === 0) return heads;
      const { kind } = this.#sequence;
      const { wanted } = this.#reader;
      // A little more than an even share mostly saves a second round. Values may be in every partition.
      const count =
        kind === "values" ? wanted : Math.min(wanted, Math.ceil((1.25 * wanted) / heads.length) + 1);
      const batches = await this.#context.each(
        empty.map(({ partition }) => partition),
        (partition) => this.#fetch(partition, count),
      );
      for (const [index, head] of empty.entries()) {
        Object.assign(head, batches[index] ?? noItems(), { next: 0 });
        this.#sequence.start.additions1 = head.descriptor || this.#sequence.start.additions1;
      }
    }
  }

  /** A record that cannot be read is the call's fault only when its turn comes. */
  async #fetch(partition: Partition, count: number): Promise<Batch> {
    const { place, kind } = this.#sequence;
    if (kind === "values")
      return this.#reader.fetch(partition, count, { ...this.callFor(partition, place), command: "L9" });
    const after = place && { key: place.key, isn: this.#ownIsn(partition, place.isn) };
    const changes = { ...this.callFor(partition, after), command: "L3" };
    try {
      return await this.#reader.fetch(partition, count, changes, this.#reading);
    } catch (failure) {
      if (!(failure instanceof ResponseError && faultsOfOneRecord.has(failure.response))) throw failure;
      const { items } = await this.#reader.fetch(partition, 1, changes, "keys");
      return { items: items.map((item) => ({ ...item, failure })), ended: false };
    }
  }

  /** The ISN beyond which a partition goes on, so that it leaves out just what comes up to this one. */
  #ownIsn({ id }: Partition, isn: number): number {
    const { isns } = this.#context;
    const sign = this.#sequence.descending ? -1 : 1;
    const comesLater = sign * (id - isns.idIn(isn)) > 0;
    return Math.max(isns.ownPart(isn) - (comesLater ? sign : 0), 0);
  }

  #compare(a: Item, b: Item): number {
    const { kind, descending } = this.#sequence;
    const tie = a.isn - b.isn || (kind === "values" ? 0 : a.partition.id - b.partition.id);
    const ascending = a.key === b.key ? tie : a.key < b.key ? -1 : 1;
    return descending ? -ascending : ascending;
  }
}
