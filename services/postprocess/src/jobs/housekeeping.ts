import type { Catalog } from "@inverta/catalog";
import { definitionOf } from "./look-up.ts";
import type { RunFolders } from "./run-folders.ts";
import type { Runner } from "./runner.ts";

interface Parts {
  readonly catalog: Catalog;
  readonly folders: RunFolders;
  readonly runner: Runner;
}

const intervalMs = 60_000;
const failedRunsKept = 100;

/** Settles the runs that a crash has left, and removes those past their profile's limits. */
export async function keepHouse({ catalog, folders, runner }: Parts, signal: AbortSignal): Promise<void> {
  for (;;) {
    await runner.settleAbandoned();
    for (const saved of await catalog.profiles.list()) {
      const { keepDays, keepRuns } = definitionOf(saved);
      const keep = { days: keepDays || 30, finished: keepRuns || 1000, failed: failedRunsKept };
      for (const run of await catalog.profileRuns.expired(saved.name, keep)) {
        await folders.remove(run);
        await catalog.profileRuns.remove(run.id);
      }
    }
    await runner.untidy.wait(signal, intervalMs);
  }
}
