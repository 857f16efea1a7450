import { randomInt } from "node:crypto";
import type { ByteString } from "@inverta/encoding";

/** Unknown to users, who could otherwise choose keys that all collide. */
const seed = randomInt(2 ** 32);
const slotsMin = 1024;

export function hashOf(key: ByteString): number {
  let hash = seed;
  for (let index = 0; index < key.length; index++) {
    hash = Math.imul(hash ^ key.charCodeAt(index), 0x5bd1e995);
    hash ^= hash >>> 15;
  }
  return (Math.imul(hash, 0x5bd1e995) ^ (hash >>> 13)) >>> 0;
}

export function hashOfPair(first: number, second: number): number {
  const hash = Math.imul(Math.imul(first ^ seed, 0x5bd1e995) ^ second, 0x85ebca6b);
  const mixed = Math.imul(hash ^ (hash >>> 15), 0xc2b2ae35);
  return (mixed ^ (mixed >>> 16)) >>> 0;
}

/** A set of pairs of a hash and a number above 0, at eight bytes a slot and outside the heap. It probes linearly. */
export class HashTable {
  /** Hash and number in turn. Number 0 marks a free slot. */
  #words = new Uint32Array(2 * slotsMin);
  #count = 0;

  get bytes(): number {
    return this.#words.byteLength;
  }

  /** Then it must grow before the next `add`. */
  get isFull(): boolean {
    return this.#count >= 0.375 * this.#words.length;
  }

  numbersOf(hash: number): number[] {
    const words = this.#words;
    const numbers: number[] = [];
    for (let at = this.#home(hash); words[at + 1] !== 0; at = this.#next(at))
      if (words[at] === hash) numbers.push(words[at + 1] as number);
    return numbers;
  }

  add(hash: number, number: number): void {
    const at = this.#find(hash, number);
    if (this.#words[at + 1] !== 0) return;
    this.#words[at] = hash;
    this.#words[at + 1] = number;
    this.#count++;
  }

  remove(hash: number, number: number): void {
    const words = this.#words;
    let free = this.#find(hash, number);
    if (words[free + 1] === 0) return;
    this.#count--;
    const mask = words.length - 1;
    // Later pairs move up into the gap, unless that would put them before their home.
    for (let at = this.#next(free); words[at + 1] !== 0; at = this.#next(at)) {
      if (((at - this.#home(words[at] as number)) & mask) < ((at - free) & mask)) continue;
      words.copyWithin(free, at, at + 2);
      free = at;
    }
    words[free + 1] = 0;
  }

  /** To twice the size. */
  grow(): void {
    const old = this.#words;
    this.#words = new Uint32Array(2 * old.length);
    this.#count = 0;
    for (let at = 0; at < old.length; at += 2)
      if (old[at + 1] !== 0) this.add(old[at] as number, old[at + 1] as number);
  }

  /** The pair's slot, or the free one where it belongs. */
  #find(hash: number, number: number): number {
    const words = this.#words;
    let at = this.#home(hash);
    while (words[at + 1] !== 0 && (words[at] !== hash || words[at + 1] !== number)) at = this.#next(at);
    return at;
  }

  #home(hash: number): number {
    return (hash << 1) & (this.#words.length - 1);
  }

  #next(at: number): number {
    return (at + 2) & (this.#words.length - 1);
  }
}
