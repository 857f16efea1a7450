import type { BlockPlace, SpillFile } from "@inverta/sort";
import type { Block } from "../formats/transfer/blocks.ts";
import type { Described } from "./relocation.ts";

export interface SpooledFile extends Described {
  readonly topIsn: bigint;
  /** Can be read any number of times. */
  blocks(): AsyncGenerator<Block>;
}

/** Keeps the blocks of the files that are `wanted`, which hears of each as it begins. */
export async function spoolFiles(
  blocks: AsyncIterable<Block>,
  spill: SpillFile<Block>,
  wanted: (file: number) => boolean,
  onRecords: (count: number) => void,
): Promise<SpooledFile[]> {
  const files: SpooledFile[] = [];
  let places: BlockPlace[] | undefined;
  for await (const block of blocks) {
    if (block.case === "records") onRecords(block.value.isns.length);
    if (block.case === "file") {
      const { definition, parameters, topIsn } = block.value;
      const own: BlockPlace[] = [];
      places = definition && wanted(definition.file) ? own : undefined;
      if (definition && places)
        files.push({ definition, parameters, topIsn, blocks: () => readBack(spill, own) });
    }
    places?.push(await spill.append([block]));
  }
  return files;
}

async function* readBack(spill: SpillFile<Block>, places: readonly BlockPlace[]): AsyncGenerator<Block> {
  for (const place of places) yield* await spill.read(place);
}
