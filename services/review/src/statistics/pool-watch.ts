import type { CommandLogBatch } from "@inverta/api/review/v1/command_log";
import type { NucleusStatistics } from "@inverta/api/review/v1/nucleus_statistics";
import type { PoolSnapshot } from "@inverta/catalog";
import { highSince, pools } from "../pulse/pools.ts";

/** An idle nucleus sends its statistics every ten seconds, so one that is silent for this long is gone. */
const SILENCE_MS_MAX = 60_000;

interface Heard {
  nucleus: bigint;
  statistics: NucleusStatistics;
  timeMs: number;
  highs: number[];
}

/** Follows the pools of each database between snapshots. */
export class PoolWatch {
  readonly #heard = new Map<number, Heard>();
  readonly #now: () => number;

  constructor(now: () => number) {
    this.#now = now;
  }

  observe({ database, nucleus, statistics }: CommandLogBatch): void {
    if (!statistics) return;
    const before = this.#heard.get(database);
    const timeMs = this.#now();
    // A deposed nucleus may still send while its successor runs.
    if (before && nucleus < before.nucleus && timeMs - before.timeMs < SILENCE_MS_MAX) return;
    const highs = pools.map((pool, at) =>
      Math.max(before?.highs[at] ?? 0, highSince(before?.statistics, statistics, pool)),
    );
    this.#heard.set(database, { nucleus, statistics, timeMs, highs });
  }

  /** Hands the pools to `store`. Their high marks begin again unless that fails. */
  async take<Result>(
    database: number,
    time: Date,
    store: (pools: PoolSnapshot[]) => Promise<Result>,
  ): Promise<Result> {
    const heard = this.#heard.get(database);
    if (!heard || this.#now() - heard.timeMs > SILENCE_MS_MAX) return store([]);
    const { statistics, highs } = heard;
    heard.highs = [];
    const snapshots = pools.flatMap(({ name, key }, at) => {
      const use = statistics[key];
      if (!use) return [];
      const entries = Number(use.entries);
      const high = Math.max(entries, highs[at] ?? 0);
      return [{ database, pool: name, time, entries, high, capacity: Number(use.capacity) }];
    });
    try {
      return await store(snapshots);
    } catch (error) {
      const latest = this.#heard.get(database) ?? heard;
      latest.highs = pools.map((_, at) => Math.max(highs[at] ?? 0, latest.highs[at] ?? 0));
      throw error;
    }
  }
}
