import { mergeRuns } from "./merge.ts";
import { type BlockPlace, SpillFile } from "./spill-file.ts";

export interface SortOptions {
  /** Items beyond this go to a spill file. */
  readonly memoryBytes: number;
  readonly spillFolder: string;
}

/** Items must survive `v8.serialize`. */
export interface SortOrder<Item> {
  /** No two items may tie. */
  compare(left: Item, right: Item): number;
  /** What an item costs on the heap. */
  bytesOf(item: Item): number;
}

type Run = BlockPlace[];
type Batches<Item> = AsyncIterable<Item[]> | Iterable<Item[]>;

const mergeWidth = 64;
const blockBytesMax = 256 * 1024;

/** Sorts any number of items. Close it, whatever happens. */
export class Sorter<Item> {
  readonly #order: SortOrder<Item>;
  readonly #options: SortOptions;
  readonly #runs: Run[] = [];
  #spill: SpillFile<Item> | undefined;
  #held: Item[] = [];
  #heldBytes = 0;

  constructor(order: SortOrder<Item>, options: SortOptions) {
    this.#order = order;
    this.#options = options;
  }

  get spilledRuns(): number {
    return this.#runs.length;
  }

  async add(items: readonly Item[]): Promise<void> {
    for (const item of items) {
      this.#held.push(item);
      this.#heldBytes += this.#order.bytesOf(item);
      if (this.#heldBytes >= this.#options.memoryBytes) await this.#spillHeld();
    }
  }

  /** After the last `add`. It can be read several times. */
  async *sorted(): AsyncGenerator<Item[]> {
    const spill = this.#spill;
    if (!spill) return yield* this.#blocksOf([this.#held.sort(this.#order.compare)]);
    await this.#spillHeld();
    while (this.#runs.length > mergeWidth)
      await this.#writeRun(this.#merge(spill, this.#runs.splice(0, mergeWidth)));
    yield* this.#merge(spill, this.#runs);
  }

  async close(): Promise<void> {
    await this.#spill?.close();
  }

  async #spillHeld(): Promise<void> {
    if (this.#held.length === 0) return;
    await this.#writeRun([this.#held.sort(this.#order.compare)]);
    this.#held = [];
    this.#heldBytes = 0;
  }

  async #writeRun(batches: Batches<Item>): Promise<void> {
    this.#spill ??= await SpillFile.create<Item>(this.#options.spillFolder);
    const run: Run = [];
    for await (const block of this.#blocksOf(batches)) run.push(await this.#spill.append(block));
    this.#runs.push(run);
  }

  /** Blocks are so small that a merge, which holds one of each run, stays within the memory bound. */
  async *#blocksOf(batches: Batches<Item>): AsyncGenerator<Item[]> {
    const blockBytes = Math.min(blockBytesMax, this.#options.memoryBytes / mergeWidth);
    let block: Item[] = [];
    let bytes = 0;
    for await (const batch of batches) {
      for (const item of batch) {
        block.push(item);
        bytes += this.#order.bytesOf(item);
        if (bytes < blockBytes) continue;
        yield block;
        [block, bytes] = [[], 0];
      }
    }
    if (block.length > 0) yield block;
  }

  #merge(spill: SpillFile<Item>, runs: Run[]): AsyncGenerator<Item[]> {
    async function* read(run: Run): AsyncGenerator<Item[]> {
      for (const place of run) yield await spill.read(place);
    }
    return mergeRuns(runs.map(read), this.#order.compare);
  }
}
