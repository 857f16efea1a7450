import type { Catalog } from "@inverta/catalog";
import { decodeLogBlock, readLogBlocks, readLogPositions } from "./active-log.ts";

export interface Lag {
  readonly entries: number;
  /** The age of the first of them. For an archived one, it is the age of its segment's first entry. */
  readonly seconds: number;
}

/** Measures how far positions are behind one database's log as it is now. It reads no segment. */
export async function lagMeter(
  catalog: Catalog,
  log: { readonly database: number; readonly history: string },
): Promise<{ end: number; lagOf(position: number): Promise<Lag> }> {
  const end = (await readLogPositions(catalog.sql, log.database))?.end ?? 0;

  async function timeMsAfter(position: number): Promise<number | undefined> {
    const [row] = await readLogBlocks(catalog.sql, log.database, position, 1);
    // Entries of one block were committed together.
    if (row && row.firstPosition <= position + 1)
      return Number((decodeLogBlock(row.block)[0]?.timeMicros ?? 0n) / 1000n);
    return (await catalog.segments.after(log, position, 1))[0]?.firstTime.getTime();
  }

  // Readers tend to share a position.
  const times = new Map<number, number | undefined>();
  return {
    end,
    async lagOf(position) {
      if (position >= end) return { entries: 0, seconds: 0 };
      if (!times.has(position)) times.set(position, await timeMsAfter(position));
      const nowMs = Date.now();
      return { entries: end - position, seconds: Math.max(0, nowMs - (times.get(position) ?? nowMs)) / 1000 };
    },
  };
}
