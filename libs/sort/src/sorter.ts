import { type Holder, ObjectHolder, type SortOrder } from "./holder.ts";
import { mergeRuns } from "./merge.ts";
import { PackedHolder, type PackedOrder } from "./packed-holder.ts";
import { type BlockPlace, SpillFile } from "./spill-file.ts";

export interface SortOptions {
  /** Items beyond this go to a spill file. */
  readonly memoryBytes: number;
  readonly spillFolder: string;
}

type Run = BlockPlace[];

const mergeWidth = 64;
const blockBytesMax = 256 * 1024;

/** Its failure surfaces where it is awaited, if it ever is. */
function inBackground<Result>(work: Promise<Result>): Promise<Result> {
  work.catch(() => {});
  return work;
}

/** Sorts any number of items. Close it, whatever happens. */
export class Sorter<Item> {
  readonly #compare: (left: Item, right: Item) => number;
  readonly #options: SortOptions;
  /** So small that a merge, which holds one block of each run and reads the next, stays within the memory bound. */
  readonly #blockBytes: number;
  readonly #held: Holder<Item>;
  readonly #runs: Run[] = [];
  #spill: SpillFile<unknown> | undefined;

  constructor(order: SortOrder<Item> | PackedOrder<Item>, options: SortOptions) {
    this.#compare = order.compare;
    this.#options = options;
    this.#blockBytes = Math.min(blockBytesMax, options.memoryBytes / mergeWidth / 2);
    this.#held = "pack" in order ? new PackedHolder(order) : new ObjectHolder(order);
  }

  get spilledRuns(): number {
    return this.#runs.length;
  }

  async add(items: readonly Item[]): Promise<void> {
    for (const item of items) {
      this.#held.add(item);
      if (this.#held.bytes >= this.#options.memoryBytes) this.#runs.push(await this.#spillHeld([]));
    }
  }

  /** After the last `add`. It can be read several times. */
  async *sorted(): AsyncGenerator<Item[]> {
    const [spill, held] = [this.#spill, this.#held];
    if (!spill) {
      for (const block of held.blocks(this.#blockBytes)) yield held.itemsOf(block);
      return;
    }
    if (held.bytes > 0) this.#runs.push(await this.#spillHeld([]));
    while (this.#runs.length > mergeWidth) {
      const run: Run = [];
      for await (const items of this.#merge(spill, this.#runs.splice(0, mergeWidth))) {
        for (const item of items) held.add(item);
        if (held.bytes >= this.#blockBytes) await this.#spillHeld(run);
      }
      this.#runs.push(await this.#spillHeld(run));
    }
    yield* this.#merge(spill, this.#runs);
  }

  async close(): Promise<void> {
    await this.#spill?.close();
  }

  /** Appends to `run`, and gives it. Each block is made while the one before is written. */
  async #spillHeld(run: Run): Promise<Run> {
    this.#spill ??= await SpillFile.create(this.#options.spillFolder);
    let writing: Promise<BlockPlace> | undefined;
    for (const block of this.#held.blocks(this.#blockBytes)) {
      if (writing) run.push(await writing);
      writing = inBackground(this.#spill.append(block));
    }
    if (writing) run.push(await writing);
    this.#held.clear();
    return run;
  }

  #merge(spill: SpillFile<unknown>, runs: Run[]): AsyncGenerator<Item[]> {
    const held = this.#held;
    const begin = (place: BlockPlace | undefined): Promise<unknown[]> | undefined =>
      place && inBackground(spill.read(place));
    async function* read(run: Run): AsyncGenerator<Item[]> {
      for (let index = 1, reading = begin(run[0]); reading; index++) {
        const block = await reading;
        reading = begin(run[index]);
        yield held.itemsOf(block);
      }
    }
    return mergeRuns(runs.map(read), this.#compare);
  }
}
