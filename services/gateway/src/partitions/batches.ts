// Reading from partitions by multifetch, and delivering in the form that the caller asked for.
import { Response, ResponseError } from "@inverta/call";
import { asksForMultifetch, type Call, Delivery, type Result } from "@inverta/call-server";
import type { Partition } from "@inverta/catalog";
import { type ByteString, fromByteString } from "@inverta/encoding";
import { notRouted, type PartitionedCall } from "./partitioned-call.ts";

/** A record, or for L9 a value. */
export interface Item {
  partition: Partition;
  /** The partition's own. For L9, the occurrence. */
  isn: number;
  key: ByteString;
  /** One for each buffer set. */
  values: ByteString[];
  compressedLength: number;
  isnQuantity: number;
  lowestIsn: number;
  /** Only its place is known, since reading it gave this. */
  failure?: ResponseError;
}

export interface Batch {
  items: Item[];
  /** Nothing follows them. A failure shows when the partition is asked to go on. */
  ended: boolean;
  descriptor?: string | undefined;
}

export const noItems = (): Batch => ({ items: [], ended: true });

/** Fills one call's buffers from partitions. */
export class Reader {
  readonly delivery: Delivery;
  readonly #context: PartitionedCall;
  readonly #sets: Call["bufferSets"];
  readonly #holding: boolean;

  constructor(context: PartitionedCall, holding: boolean) {
    if (holding && context.call.option3 === "Q")
      throw notRouted("unsupported", "a partitioned file has no holds with option Q");
    this.#context = context;
    this.#holding = holding;
    this.#sets = context.bufferSets();
    this.delivery = new Delivery(context, asksForMultifetch(context));
  }

  /** How many more the caller can take. */
  get wanted(): number {
    return this.delivery.capacity - this.delivery.count;
  }

  /** Up to `count` items. With "keys", nothing is held and no field is read. */
  async fetch(
    partition: Partition,
    count: number,
    changes: Partial<Call>,
    reading: "records" | "keys" = "records",
  ): Promise<Batch> {
    const context = this.#context;
    const { delivery } = this;
    const holds = this.#holding && reading === "records";
    if (holds) context.checkWritable(partition);
    const bufferSets = this.#sets.map(({ format }, index) => ({
      format: reading === "keys" ? "." : format,
      record: "",
      recordSize: delivery.room(index),
      multifetchSize: 4 + 16 * count,
    })) as Call["bufferSets"];
    // A batch that has records already is delivered rather than kept waiting.
    const option1 = holds && (!this.#waits || delivery.count > 0) ? "O" : "M";
    const option3 = holds ? context.call.option3 : "";
    const result = await context.ask(partition, {
      option1,
      option3,
      isnLowerLimit: 0,
      isnBufferSize: 0,
      isns: "",
      bufferSets,
      ...changes,
    });
    return batchIn(partition, result);
  }

  /** The same, with the rules for a partition that is unavailable. */
  async fetchIfAvailable(partition: Partition, count: number, changes: Partial<Call>): Promise<Batch> {
    const [batch] = await this.#context.each([partition], () => this.fetch(partition, count, changes));
    return batch ?? noItems();
  }

  deliverRecord({ partition, isn: own, values, compressedLength, failure }: Item): void {
    if (failure) throw failure;
    const { isns, result, router } = this.#context;
    const isn = isns.isnOf(partition, own);
    // An entry has four bytes for the ISN, and four that a record does not use.
    if (isns.isExtreme) this.delivery.add(values, own, partition.id);
    else this.delivery.add(values, isn);
    router.partitionOptions.latest = partition.id;
    if (this.delivery.count === 1) Object.assign(result, { isn, compressedLength });
  }

  /** Calls `deliverNext` until the buffers are full or it gives false. `onEnd` is called if the caller is told so. */
  async readOn(deliverNext: () => Promise<boolean>, onEnd: () => void = () => {}): Promise<void> {
    const { delivery } = this;
    const next = async (): Promise<void> => {
      if (await deliverNext()) return;
      if (delivery.count === 0) onEnd();
      throw endOfFile();
    };
    const reported = await delivery.fill(
      next,
      ({ response }) => response === Response.holdUnavailable && this.#waits,
    );
    if (reported?.response !== Response.endOfFile) return;
    onEnd();
    // A client that stops only at a short batch will call again.
    if (delivery.count === delivery.capacity) this.#context.ids.markSpent(this.#context.commandId());
  }

  get #waits(): boolean {
    return this.#context.call.option1 !== "R" && this.#context.call.option1 !== "O";
  }
}

export function endOfFile(): ResponseError {
  return new ResponseError(Response.endOfFile, "there are no more records");
}

function batchIn(
  partition: Partition,
  { records = [], multifetch = [], entries = [], descriptor }: Result,
): Batch {
  const tables = multifetch.map(fromByteString);
  const offsets = tables.map(() => 0);
  const first = tables[0] as Buffer;
  const items = entries.map(({ key, compressedLength, lowestIsn }, index): Item => {
    const at = 4 + 16 * index;
    const values = tables.map((table, set) => {
      const start = offsets[set] as number;
      offsets[set] = start + table.readUInt32LE(at);
      return (records[set] ?? "").slice(start, offsets[set]);
    });
    return {
      partition,
      isn: first.readUInt32LE(at + 8),
      isnQuantity: first.readUInt32LE(at + 12),
      key,
      values,
      compressedLength,
      lowestIsn,
    };
  });
  const ended =
    first.readUInt32LE() > items.length && first.readUInt32LE(8 + 16 * items.length) === Response.endOfFile;
  return { items, ended, descriptor };
}
