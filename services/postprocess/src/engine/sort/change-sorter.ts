import type { NumberedChange } from "../source.ts";
import { mergeRuns } from "./merge.ts";
import { type BlockPlace, SpillFile } from "./spill-file.ts";

export interface SortOptions {
  /** Changes beyond this go to a spill file. */
  readonly memoryBytes: number;
  readonly spillFolder: string;
}

type Run = BlockPlace[];
type Batches = AsyncIterable<NumberedChange[]> | Iterable<NumberedChange[]>;

/** What a change costs on the heap beside its images. */
const overheadBytes = 160;
const mergeWidth = 64;
const blockBytesMax = 256 * 1024;

function compare(left: NumberedChange, right: NumberedChange): number {
  return left.isn - right.isn || left.sequence - right.sequence;
}

function bytesOf({ before, after }: NumberedChange): number {
  return before.length + after.length + overheadBytes;
}

/** Sorts any number of changes by ISN and then sequence. Close it, whatever happens. */
export class ChangeSorter {
  readonly #options: SortOptions;
  readonly #runs: Run[] = [];
  #spill: SpillFile<NumberedChange> | undefined;
  #held: NumberedChange[] = [];
  #heldBytes = 0;

  constructor(options: SortOptions) {
    this.#options = options;
  }

  get spilledRuns(): number {
    return this.#runs.length;
  }

  async add(changes: readonly NumberedChange[]): Promise<void> {
    for (const change of changes) {
      this.#held.push(change);
      this.#heldBytes += bytesOf(change);
      if (this.#heldBytes >= this.#options.memoryBytes) await this.#spillHeld();
    }
  }

  /** After the last `add`. It can be read several times. */
  async *sorted(): AsyncGenerator<NumberedChange[]> {
    const spill = this.#spill;
    if (!spill) return yield* this.#blocksOf([this.#held.sort(compare)]);
    await this.#spillHeld();
    while (this.#runs.length > mergeWidth)
      await this.#writeRun(merge(spill, this.#runs.splice(0, mergeWidth)));
    yield* merge(spill, this.#runs);
  }

  async close(): Promise<void> {
    await this.#spill?.close();
  }

  async #spillHeld(): Promise<void> {
    if (this.#held.length === 0) return;
    await this.#writeRun([this.#held.sort(compare)]);
    this.#held = [];
    this.#heldBytes = 0;
  }

  async #writeRun(batches: Batches): Promise<void> {
    this.#spill ??= await SpillFile.create<NumberedChange>(this.#options.spillFolder);
    const run: Run = [];
    for await (const block of this.#blocksOf(batches)) run.push(await this.#spill.append(block));
    this.#runs.push(run);
  }

  /** Blocks are so small that a merge, which holds one of each run, stays within the memory bound. */
  async *#blocksOf(batches: Batches): AsyncGenerator<NumberedChange[]> {
    const blockBytes = Math.min(blockBytesMax, this.#options.memoryBytes / mergeWidth);
    let block: NumberedChange[] = [];
    let bytes = 0;
    for await (const batch of batches) {
      for (const change of batch) {
        block.push(change);
        bytes += bytesOf(change);
        if (bytes < blockBytes) continue;
        yield block;
        [block, bytes] = [[], 0];
      }
    }
    if (block.length > 0) yield block;
  }
}

function merge(spill: SpillFile<NumberedChange>, runs: Run[]): AsyncGenerator<NumberedChange[]> {
  async function* read(run: Run): AsyncGenerator<NumberedChange[]> {
    for (const place of run) yield await spill.read(place);
  }
  return mergeRuns(runs.map(read), compare);
}
