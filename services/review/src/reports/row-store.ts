import { Tally } from "./tally.ts";

export type KeyValue = string | number;

export interface Row {
  readonly key: readonly KeyValue[];
  /** One for each value field of the report. */
  readonly tallies: readonly Tally[];
}

// Estimates of what V8 needs, on the high side. A key's text is held twice, at up to two bytes a character.
const ROW_BYTES = 300;
const TALLY_BYTES = 128;
const KEY_CHARACTER_BYTES = 4;

function compareKeys(a: Row, b: Row): number {
  for (const [index, left] of a.key.entries()) {
    const right = b.key[index] ?? left;
    if (left !== right) return left < right ? -1 : 1;
  }
  return 0;
}

/** The rows of one report, by key, within a memory limit. */
export class RowStore {
  readonly #rows = new Map<string, Row>();
  readonly #tallyCount: number;
  #bytesFree: number;

  constructor(tallyCount: number, bytesMax: number) {
    this.#tallyCount = tallyCount;
    this.#bytesFree = bytesMax;
  }

  /** Finds or makes the row. Returns undefined if it is new and the store is full. */
  rowFor(key: readonly KeyValue[]): Row | undefined {
    const id = JSON.stringify(key);
    const existing = this.#rows.get(id);
    if (existing) return existing;

    const bytes = ROW_BYTES + this.#tallyCount * TALLY_BYTES + id.length * KEY_CHARACTER_BYTES;
    if (bytes > this.#bytesFree) return undefined;
    this.#bytesFree -= bytes;
    const row = { key, tallies: Array.from({ length: this.#tallyCount }, () => new Tally()) };
    this.#rows.set(id, row);
    return row;
  }

  /** In ascending order of the keys. */
  sorted(): Row[] {
    return [...this.#rows.values()].sort(compareKeys);
  }
}
