import type { Catalog } from "@inverta/catalog";
import {
  type Definitions,
  decodeLogBlock,
  discardUncommittedObjects,
  type Fence,
  flushEntries,
  readLogBlocks,
  readLogPositions,
} from "@inverta/store";

const stretchBytes = 4 * 1024 * 1024;

/**
 * Flushes what the last nucleus committed but did not flush, and returns the log's end. The epoch must have
 * been raised first. There is nothing to undo, since uncommitted work does not reach a file's tables,
 * except for the chunks of its large objects.
 */
export async function restart(
  catalog: Catalog,
  definitions: Definitions,
  fence: Fence,
): Promise<{ end: number; entriesReplayed: number }> {
  const positions = await readLogPositions(catalog.sql, fence.database);
  if (!positions) throw new Error(`database ${fence.database} does not exist`);
  for (let position = positions.flushed; position < positions.end; ) {
    const rows = await readLogBlocks(catalog.sql, fence.database, position, stretchBytes);
    const last = rows.at(-1);
    if (!last) throw new Error(`the active log has nothing after ${position}, but ends at ${positions.end}`);
    const entries = rows.flatMap(({ block }) => decodeLogBlock(block));
    await flushEntries(catalog, definitions, fence, entries);
    position = last.lastPosition;
  }
  await discardUncommittedObjects(catalog.sql, fence);
  return { end: positions.end, entriesReplayed: positions.end - positions.flushed };
}
