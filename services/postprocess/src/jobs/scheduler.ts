import { Code, ConnectError } from "@connectrpc/connect";
import type { Catalog } from "@inverta/catalog";
import { isConnectionLost, type Logger, sleep, Wakeup } from "@inverta/service";
import type { LogRuns } from "../log-runs.ts";
import { definitionOf } from "./look-up.ts";
import type { Runner } from "./runner.ts";
import { nextRunTime } from "./schedule.ts";

interface Parts {
  readonly catalog: Catalog;
  readonly runner: Runner;
  readonly runs: LogRuns;
  readonly log: Logger;
}

/** Clocks can be set, so no wait is long. */
const waitMsMax = 60_000;
const busyWaitMs = 1000;
const retryMs = 30_000;
const passingCodes = [Code.Unavailable, Code.ResourceExhausted, Code.Aborted];

/** Starts profiles whose time has come. The time moves on only when a run ends, so one that was missed is made up. */
export class Scheduler {
  readonly changed = new Wakeup();
  readonly #parts: Parts;
  readonly #running = new Map<string, Promise<void>>();

  constructor(parts: Parts) {
    this.#parts = parts;
  }

  async run(signal: AbortSignal): Promise<void> {
    try {
      for (;;) await this.changed.wait(signal, await this.#startDue(signal));
    } finally {
      if (signal.aborted) await Promise.all(this.#running.values());
    }
  }

  /** Returns how long to wait. */
  async #startDue(signal: AbortSignal): Promise<number> {
    const { catalog, runner, runs } = this.#parts;
    // The list may show the old time of a run that ends while it is read.
    const running = new Set(this.#running.keys());
    let waitMs = waitMsMax;
    for (const { name, nextRunAt } of await catalog.profiles.list()) {
      if (!nextRunAt || running.has(name)) continue;
      const dueMs = nextRunAt.getTime() - Date.now();
      if (dueMs > 0 || runner.isBusy(name) || runs.isFull) {
        waitMs = Math.min(waitMs, dueMs > 0 ? dueMs : busyWaitMs);
        continue;
      }
      const ended = this.#runOnce(name, signal).finally(() => {
        this.#running.delete(name);
        this.changed.notify();
      });
      this.#running.set(name, ended);
    }
    return waitMs;
  }

  async #runOnce(name: string, signal: AbortSignal): Promise<void> {
    const { catalog, runner, log } = this.#parts;
    try {
      await runner.run(name, { scheduled: true, signal });
    } catch (error) {
      if (signal.aborted) return;
      const mayPass =
        isConnectionLost(error) || (error instanceof ConnectError && passingCodes.includes(error.code));
      await postpone(catalog, name, mayPass).catch(async (err: unknown) => {
        log.warn({ err, profile: name }, "a scheduled run could not be postponed");
        await sleep(busyWaitMs);
      });
    }
  }
}

/** After a failure that may pass by itself, a nightly job should not wait for the next night. */
async function postpone(catalog: Catalog, name: string, mayPass: boolean): Promise<void> {
  const saved = await catalog.profiles.find(name);
  if (!saved) return;
  const next = nextRunTime(definitionOf(saved));
  const nextRunAt = next && mayPass ? new Date(Math.min(next.getTime(), Date.now() + retryMs)) : next;
  await catalog.profiles.change(name, { nextRunAt });
}
