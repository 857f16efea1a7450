export interface SortOrder<Item> {
  /** No two items may tie. */
  compare(left: Item, right: Item): number;
  /** What an item costs on the heap. */
  bytesOf(item: Item): number;
}

/** Keeps items in memory, and gives them in order, as blocks that survive `v8.serialize`. */
export interface Holder<Item> {
  readonly bytes: number;
  add(item: Item): void;
  /** None is empty, and each ends with the item that takes it to this size. */
  blocks(blockBytes: number): Iterable<unknown[]>;
  itemsOf(block: unknown[]): Item[];
  clear(): void;
}

/** For items that survive `v8.serialize` as they are. */
export class ObjectHolder<Item> implements Holder<Item> {
  bytes = 0;
  readonly #order: SortOrder<Item>;
  #items: Item[] = [];

  constructor(order: SortOrder<Item>) {
    this.#order = order;
  }

  add(item: Item): void {
    this.#items.push(item);
    this.bytes += this.#order.bytesOf(item);
  }

  *blocks(blockBytes: number): Iterable<Item[]> {
    let block: Item[] = [];
    let bytes = 0;
    for (const item of this.#items.sort(this.#order.compare)) {
      block.push(item);
      bytes += this.#order.bytesOf(item);
      if (bytes < blockBytes) continue;
      yield block;
      [block, bytes] = [[], 0];
    }
    if (block.length > 0) yield block;
  }

  itemsOf(block: unknown[]): Item[] {
    return block as Item[];
  }

  clear(): void {
    this.#items = [];
    this.bytes = 0;
  }
}
