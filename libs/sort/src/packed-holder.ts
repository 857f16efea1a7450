// Items as bytes. Objects that wait for a sort keep the garbage collector busy, and are slow to serialize.
import type { Holder } from "./holder.ts";

export interface PackedOrder<Item> {
  /** It must order items by their keys, and those with one key as they are added. No two items may tie. */
  compare(left: Item, right: Item): number;
  keyOf(item: Item): number;
  pack(item: Item, packer: Packer): void;
  /** Takes what `pack` gave, in the same order. */
  unpack(unpacker: Unpacker): Item;
}

/** An item's key, start and rank. */
const overheadBytes = 24;

function viewOf({ buffer, byteOffset, length }: Buffer): DataView {
  return new DataView(buffer, byteOffset, length);
}

export class Packer {
  buffer = Buffer.allocUnsafeSlow(64 * 1024);
  end = 0;
  #view = viewOf(this.buffer);

  /** From 0 to 2³² − 1. */
  integer(value: number): void {
    const start = this.#reserve(4);
    this.#view.setUint32(start, value, true);
  }

  number(value: number): void {
    const start = this.#reserve(8);
    this.#view.setFloat64(start, value, true);
  }

  /** Of a string with one byte in each character. Its length is not kept. */
  bytes(value: string): void {
    const start = this.#reserve(value.length);
    this.buffer.write(value, start, "latin1");
  }

  #reserve(bytes: number): number {
    const start = this.end;
    this.end += bytes;
    if (this.end > this.buffer.length) {
      const larger = Buffer.allocUnsafeSlow(2 * this.end);
      this.buffer.copy(larger, 0, 0, start);
      this.buffer = larger;
      this.#view = viewOf(larger);
    }
    return start;
  }
}

export class Unpacker {
  readonly #view: DataView;
  readonly #text: string;
  #at = 0;

  constructor(block: Buffer) {
    this.#view = viewOf(block);
    this.#text = block.toString("latin1");
  }

  get hasMore(): boolean {
    return this.#at < this.#text.length;
  }

  integer(): number {
    this.#at += 4;
    return this.#view.getUint32(this.#at - 4, true);
  }

  number(): number {
    this.#at += 8;
    return this.#view.getFloat64(this.#at - 8, true);
  }

  bytes(length: number): string {
    this.#at += length;
    return this.#text.slice(this.#at - length, this.#at);
  }
}

export class PackedHolder<Item> implements Holder<Item> {
  readonly #order: PackedOrder<Item>;
  readonly #packer = new Packer();
  #keys: number[] = [];
  /** Of each item, and then the end of the last. */
  #starts = [0];

  constructor(order: PackedOrder<Item>) {
    this.#order = order;
  }

  get bytes(): number {
    return this.#packer.end + this.#keys.length * overheadBytes;
  }

  add(item: Item): void {
    this.#order.pack(item, this.#packer);
    this.#keys.push(this.#order.keyOf(item));
    this.#starts.push(this.#packer.end);
  }

  *blocks(blockBytes: number): Iterable<[Buffer]> {
    const [keys, starts, { buffer }] = [this.#keys, this.#starts, this.#packer];
    const ranked = keys.map((_, index) => index);
    ranked.sort((left, right) => (keys[left] as number) - (keys[right] as number));
    for (let first = 0, last = 0; first < ranked.length; first = last) {
      let bytes = 0;
      for (; last < ranked.length && bytes < blockBytes; last++) {
        const index = ranked[last] as number;
        bytes += (starts[index + 1] as number) - (starts[index] as number);
      }
      const block = Buffer.allocUnsafe(bytes);
      let at = 0;
      for (const index of ranked.slice(first, last))
        at += buffer.copy(block, at, starts[index], starts[index + 1]);
      yield [block];
    }
  }

  itemsOf([block]: unknown[]): Item[] {
    const unpacker = new Unpacker(block as Buffer);
    const items: Item[] = [];
    while (unpacker.hasMore) items.push(this.#order.unpack(unpacker));
    return items;
  }

  clear(): void {
    this.#packer.end = 0;
    this.#keys = [];
    this.#starts = [0];
  }
}
