import type { KeyValue, Row } from "./row.ts";

const FNV_PRIME = 16_777_619;
/** V8 keeps numbers of 30 bits unboxed. */
const HASH_MASK = 0x3fffffff;

function hashOf(keys: readonly KeyValue[]): number {
  let hash = 0;
  for (const key of keys) {
    if (typeof key === "number") hash ^= key;
    else for (let at = 0; at < key.length; at++) hash = Math.imul(hash ^ key.charCodeAt(at), FNV_PRIME);
    hash = Math.imul(hash ^ (hash >>> 15) ^ 0x5bd1e995, FNV_PRIME);
  }
  return hash & HASH_MASK;
}

function hasKeys(row: Row, keys: readonly KeyValue[]): boolean {
  for (let index = 0; index < keys.length; index++) if (row.keys[index] !== keys[index]) return false;
  return true;
}

/** Finds rows by their keys. Joining the keys into a Map's key would make a string for every command. */
export class RowIndex {
  readonly #rowsByHash = new Map<number, Row[]>();

  get(keys: readonly KeyValue[]): Row | undefined {
    const rows = this.#rowsByHash.get(hashOf(keys));
    if (rows) for (const row of rows) if (hasKeys(row, keys)) return row;
    return undefined;
  }

  add(row: Row): void {
    const hash = hashOf(row.keys);
    const rows = this.#rowsByHash.get(hash);
    if (rows) rows.push(row);
    else this.#rowsByHash.set(hash, [row]);
  }
}
