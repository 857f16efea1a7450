import type { Catalog, FileSnapshot, PoolSnapshot } from "@inverta/catalog";
import { OneAtATime } from "@inverta/service";
import { measureFile } from "@inverta/store";
import type { PoolWatch } from "./pool-watch.ts";

export const DAY_MS = 86_400_000;

export interface SnapshotPolicy {
  /** 0 takes none but those asked for. */
  intervalMinutes: number;
  retentionDays: number;
}

/** Measures databases, when asked and by the schedule. */
export class SnapshotTaker {
  readonly #catalog: Catalog;
  readonly #watch: PoolWatch;
  readonly #now: () => number;
  readonly #turns = new OneAtATime();

  constructor(catalog: Catalog, watch: PoolWatch, now: () => number) {
    this.#catalog = catalog;
    this.#watch = watch;
    this.#now = now;
  }

  take(database: number, signal?: AbortSignal): Promise<{ files: FileSnapshot[]; pools: PoolSnapshot[] }> {
    return this.#turns.run(async () => {
      const time = new Date(this.#now());
      const files: FileSnapshot[] = [];
      for (const state of await this.#catalog.files.list(database)) {
        signal?.throwIfAborted();
        const measures = await measureFile(this.#catalog, database, state);
        const { file, name, generation, version: fdtVersion, topIsn } = state;
        if (measures) files.push({ database, file, time, name, generation, fdtVersion, topIsn, ...measures });
      }
      return this.#watch.take(database, time, async (pools) => {
        await this.#catalog.snapshots.add(files, pools);
        return { files, pools };
      });
    });
  }

  /** The schedule follows from what is stored, so restarts of the service neither skip nor repeat a turn. */
  async takeDue({ intervalMinutes, retentionDays }: SnapshotPolicy, signal?: AbortSignal): Promise<void> {
    const { snapshots, databases } = this.#catalog;
    await snapshots.removeBefore(new Date(this.#now() - retentionDays * DAY_MS));
    if (intervalMinutes === 0) return;
    const intervalOf = (timeMs: number): number => Math.floor(timeMs / (intervalMinutes * 60_000));
    for (const { number } of await databases.list()) {
      const last = await snapshots.lastTime(number);
      if (!last || intervalOf(last.getTime()) < intervalOf(this.#now())) await this.take(number, signal);
    }
  }
}
