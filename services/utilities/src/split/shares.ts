// Which records go to which partition. One pass decides, so that the file is read twice however many there are.
import type { Partitioning } from "@inverta/catalog";
import { InputError, toByteString } from "@inverta/encoding";
import { partitionKeyOf } from "@inverta/record";
import type { BlockPlace, SpillFile } from "@inverta/sort";
import { countRecords, recordsWithin } from "@inverta/store/moving";
import type { Job } from "../jobs/job.ts";
import type { SourceFile, SourceRecord } from "../moving/source-files.ts";

const isnsPerBlock = 2000;

/** The records of one partition. Their ISNs wait on disk. */
export class Share {
  readonly #source: SourceFile;
  readonly #spill: SpillFile<number>;
  readonly #places: BlockPlace[] = [];
  readonly #pending: number[] = [];

  constructor(source: SourceFile, spill: SpillFile<number>) {
    this.#source = source;
    this.#spill = spill;
  }

  async add(isn: number): Promise<void> {
    if (this.#pending.push(isn) === isnsPerBlock)
      this.#places.push(await this.#spill.append(this.#pending.splice(0)));
  }

  async *records(): AsyncGenerator<SourceRecord[]> {
    for (const place of this.#places) yield* this.#read(await this.#spill.read(place));
    yield* this.#read(this.#pending);
  }

  #read(isns: readonly number[]): AsyncGenerator<SourceRecord[]> {
    const ranges = isns.map((isn): [number, number] => [isn, isn]);
    return this.#source.decompressed(recordsWithin(this.#source.tables, ranges));
  }
}

/** In the order of the partitions. Throws an InputError for a record that none takes. */
export async function shareOut(
  job: Job,
  source: SourceFile,
  { field, partitions }: Partitioning,
  spill: SpillFile<number>,
  signal: AbortSignal,
): Promise<Share[]> {
  const sortKey = partitionKeyOf(source.layout, field);
  const highs = partitions.map(({ high }) => high && toByteString(Buffer.from(high.key, "hex")));
  const shares = partitions.map(() => new Share(source, spill));
  job.beginStep("finding each record's partition", await countRecords(source.tables));
  for await (const page of source.decompressed(source.tables.records())) {
    signal.throwIfAborted();
    for (const { isn, record } of page) {
      const key = sortKey.keyOf(record);
      const share = shares[highs.findIndex((high) => high === undefined || key <= high)];
      if (!share)
        throw new InputError(
          `the record with ISN ${isn} fits no partition: its ${field} is above the last high value, ${partitions.at(-1)?.high?.text}`,
        );
      await share.add(isn);
    }
    job.advance(page.length);
  }
  return shares;
}
