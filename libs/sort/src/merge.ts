interface Cursor<Item> {
  readonly blocks: AsyncIterator<Item[]>;
  pending: Item[];
}

/** Merges sorted runs, given as blocks that are not empty, holding one block of each. No two items may tie. */
export async function* mergeRuns<Item>(
  runs: AsyncIterable<Item[]>[],
  compare: (left: Item, right: Item) => number,
): AsyncGenerator<Item[]> {
  let cursors = runs.map((run): Cursor<Item> => ({ blocks: run[Symbol.asyncIterator](), pending: [] }));
  for (;;) {
    for (const cursor of cursors) {
      if (cursor.pending.length === 0) cursor.pending = (await cursor.blocks.next()).value ?? [];
    }
    cursors = cursors.filter(({ pending }) => pending.length > 0);
    // Nothing unread can come before the block that ends first.
    const [bound] = cursors.flatMap(({ pending }) => pending.slice(-1)).sort(compare);
    if (bound === undefined) return;
    const ready = cursors.flatMap(({ pending }) => {
      const beyond = pending.findIndex((item) => compare(item, bound) > 0);
      return pending.splice(0, beyond === -1 ? pending.length : beyond);
    });
    yield ready.sort(compare);
  }
}
