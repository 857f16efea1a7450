import type { BlockPlace, SpillFile } from "@inverta/sort";
import type { Wanted } from "./conversion.ts";

interface Block {
  readonly firstIsn: number;
  readonly count: number;
  readonly place: BlockPlace;
}

const blockBytes = 128 * 1024;
const recordOverheadBytes = 64;

/** What an extract makes of one file's records, in ISN order and on disk. Any can be looked up. */
export class WantedRecords {
  count = 0;
  readonly #spill: SpillFile<Wanted>;
  readonly #blocks: Block[] = [];
  #pending: Wanted[] = [];
  #pendingBytes = 0;

  constructor(spill: SpillFile<Wanted>) {
    this.#spill = spill;
  }

  async add(record: Wanted): Promise<void> {
    this.count++;
    this.#pending.push(record);
    this.#pendingBytes += record.image.length + recordOverheadBytes;
    if (this.#pendingBytes >= blockBytes) await this.flush();
  }

  /** After the last `add`. */
  async flush(): Promise<void> {
    const records = this.#pending;
    [this.#pending, this.#pendingBytes] = [[], 0];
    if (records[0])
      this.#blocks.push({
        firstIsn: records[0].isn,
        count: records.length,
        place: await this.#spill.append(records),
      });
  }

  /** All but the first `skipped`, in batches that end at either limit. */
  async *batches(skipped: number, recordsMax: number, bytesMax: number): AsyncGenerator<Wanted[]> {
    let [batch, bytes, passed] = [[] as Wanted[], 0, 0];
    for (const { count, place } of this.#blocks) {
      const start = Math.max(skipped - passed, 0);
      passed += count;
      if (start >= count) continue;
      for (const record of (await this.#spill.read(place)).slice(start)) {
        batch.push(record);
        bytes += record.image.length;
        if (batch.length < recordsMax && bytes < bytesMax) continue;
        yield batch;
        [batch, bytes] = [[], 0];
      }
    }
    if (batch.length > 0) yield batch;
  }

  /** Those of these ISNs that the extract changes. */
  async *find(isns: ReadonlySet<number>): AsyncGenerator<Wanted> {
    const blocks = new Set(
      Array.from(isns, (isn) => this.#blocks.findLast(({ firstIsn }) => firstIsn <= isn)),
    );
    for (const block of blocks)
      if (block) yield* (await this.#spill.read(block.place)).filter(({ isn }) => isns.has(isn));
  }
}
