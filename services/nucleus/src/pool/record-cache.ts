import type { ByteString } from "@inverta/encoding";
import { HashTable, hashOfPair } from "./hash-table.ts";

interface Block {
  readonly bytes: Buffer;
  readonly words: Uint32Array;
  usedWords: number;
  /** Without the holes that deleted images leave. */
  liveWords: number;
}

/** The words before an image: its space, its ISN, and its length times four plus these flags. */
const headerWords = 3;
const [isLive, wasRead] = [1, 2];
/** What the table spends on an entry, on average. */
const slotBytes = 16;
const blockBytesMax = 1024 * 1024;
const blocksMin = 8;

function wordsOf(length: number): number {
  return headerWords + ((length + 3) >>> 2);
}

/**
 * Images by space and ISN. They lie in blocks outside the heap, which would grow to several times their size and
 * make the collector visit each. When all blocks are full, the oldest keeps what has been read since its last turn.
 */
export class RecordCache {
  readonly #bytesMax: number;
  readonly #blockWords: number;
  readonly #blocks: Block[] = [];
  /** Leads to an entry's place: its block times `blockWords`, plus its first word, plus 1. */
  readonly #places = new HashTable();
  /** The block that takes new images, and the last that had to give some up. */
  #current = -1;
  #hand = -1;
  #liveWords = 0;
  #count = 0;

  constructor(bytesMax: number) {
    this.#bytesMax = bytesMax;
    this.#blockWords = Math.floor(Math.min(blockBytesMax, bytesMax / blocksMin) / 4);
  }

  get sizeBytes(): number {
    return 4 * this.#liveWords + slotBytes * this.#count;
  }

  get(space: number, isn: number): ByteString | undefined {
    const place = this.#placeOf(space, isn);
    if (place === 0) return undefined;
    const { bytes, words } = this.#blockAt(place);
    const at = (place - 1) % this.#blockWords;
    const state = words[at + 2] as number;
    words[at + 2] = state | wasRead;
    const start = 4 * (at + headerWords);
    return bytes.toString("latin1", start, start + (state >>> 2));
  }

  /** An image that is there already stays: it is current, since a change deletes it. */
  add(space: number, isn: number, image: ByteString): void {
    const size = wordsOf(image.length);
    if (size > this.#blockWords / 2 || this.#placeOf(space, isn) !== 0) return;
    const block = this.#blockWithRoom(size);
    const at = block.usedWords;
    block.usedWords += size;
    block.liveWords += size;
    block.words[at] = space;
    block.words[at + 1] = isn;
    block.words[at + 2] = 4 * image.length + isLive;
    block.bytes.write(image, 4 * (at + headerWords), "latin1");
    if (this.#places.isFull) this.#places.grow();
    this.#places.add(hashOfPair(space, isn), this.#current * this.#blockWords + at + 1);
    this.#liveWords += size;
    this.#count++;
  }

  delete(space: number, isn: number): void {
    const place = this.#placeOf(space, isn);
    if (place === 0) return;
    const block = this.#blockAt(place);
    const at = (place - 1) % this.#blockWords;
    const state = block.words[at + 2] as number;
    block.words[at + 2] = state & ~isLive;
    block.liveWords -= wordsOf(state >>> 2);
    this.#places.remove(hashOfPair(space, isn), place);
    this.#liveWords -= wordsOf(state >>> 2);
    this.#count--;
  }

  #blockAt(place: number): Block {
    return this.#blocks[Math.floor((place - 1) / this.#blockWords)] as Block;
  }

  /** 0 if it is not there. */
  #placeOf(space: number, isn: number): number {
    for (const place of this.#places.numbersOf(hashOfPair(space, isn))) {
      const { words } = this.#blockAt(place);
      const at = (place - 1) % this.#blockWords;
      if (words[at] === space && words[at + 1] === isn) return place;
    }
    return 0;
  }

  #blockWithRoom(size: number): Block {
    const blocks = this.#blocks;
    for (let turns = 0; ; turns++) {
      const block = blocks[this.#current];
      if (block && block.usedWords + size <= this.#blockWords) return block;
      const heldWords = blocks.length * this.#blockWords;
      if (turns === 0 && this.#liveWords < 0.75 * heldWords) {
        this.#current = blocks.indexOf(blocks.reduce((a, b) => (b.liveWords < a.liveWords ? b : a)));
        this.#compact(isLive);
      } else if (!block || 4 * (heldWords + this.#blockWords) + slotBytes * this.#count <= this.#bytesMax) {
        const bytes = Buffer.allocUnsafeSlow(4 * this.#blockWords);
        this.#current =
          blocks.push({ bytes, words: new Uint32Array(bytes.buffer), usedWords: 0, liveWords: 0 }) - 1;
      } else {
        this.#current = this.#hand = (this.#hand + 1) % blocks.length;
        // No call should wait for a search through many blocks whose images are all wanted.
        this.#compact(turns < 3 ? wasRead : undefined);
      }
    }
  }

  /** Closes the holes in the current block, and keeps only the images that have this flag. */
  #compact(flag: number | undefined): void {
    const block = this.#blocks[this.#current] as Block;
    const { words, usedWords } = block;
    const firstPlace = this.#current * this.#blockWords + 1;
    block.usedWords = 0;
    for (let at = 0, size = 0; at < usedWords; at += size) {
      const [space, isn, state] = [words[at] as number, words[at + 1] as number, words[at + 2] as number];
      size = wordsOf(state >>> 2);
      if (!(state & isLive)) continue;
      const hash = hashOfPair(space, isn);
      this.#places.remove(hash, firstPlace + at);
      if (flag === undefined || !(state & flag)) {
        this.#liveWords -= size;
        this.#count--;
        continue;
      }
      if (flag === wasRead) words[at + 2] = state & ~wasRead;
      words.copyWithin(block.usedWords, at, at + size);
      this.#places.add(hash, firstPlace + block.usedWords);
      block.usedWords += size;
    }
    block.liveWords = block.usedWords;
  }
}
