import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { Child, type Launch } from "./child.ts";
import { LogFile } from "./log-file.ts";
import { stamped } from "./logs/log-line.ts";
import { errorMessage, PlatformError } from "./platform-error.ts";
import type { ServiceDescription, ServiceRecord, ServiceState } from "./platform-state.ts";
import { identify } from "./process-identity.ts";

export interface Supervision {
  logFolder: string;
  onChange(): void;
  onNotice(text: string): void;
}

const firstStartsMax = 3;
const steadyRunMs = 10_000;
const restartDelayMsMax = 5_000;

/** At once after one death, then ever slower while deaths follow each other closely. */
export function restartDelayMs(deathsInARow: number): number {
  return deathsInARow <= 1 ? 0 : Math.min(25 * 2 ** deathsInARow, restartDelayMsMax);
}

/** Keeps one server or service running until it is stopped. */
export class Supervised {
  readonly record: ServiceRecord;
  readonly label: string;
  readonly #log: LogFile;
  readonly #supervision: Supervision;
  readonly #firstReady = Promise.withResolvers<void>();
  readonly #stopping = new AbortController();
  readonly #running: Promise<void>;
  #child: Child | undefined;

  constructor(service: ServiceDescription, launch: () => Launch, supervision: Supervision) {
    this.record = { ...service, state: "starting", restarts: 0, process: undefined, stopSignal: undefined };
    this.label = service.db === undefined ? service.name : `${service.name}-${service.db}`;
    this.#log = new LogFile(join(supervision.logFolder, `${this.label}.log`));
    this.#supervision = supervision;
    this.#firstReady.promise.catch(() => {});
    this.#running = this.#keepRunning(launch);
  }

  /** Rejects if the first few starts all fail; later ones go on regardless. */
  get firstReady(): Promise<void> {
    return this.#firstReady.promise;
  }

  async stop(): Promise<void> {
    this.#enter("stopping");
    this.#stopping.abort();
    await this.#child?.stop();
    await this.#running;
    this.#enter("stopped");
  }

  async #keepRunning(launch: () => Launch): Promise<void> {
    const { signal } = this.#stopping;
    let deathsInARow = 0;
    while (!signal.aborted) {
      const startedMs = performance.now();
      const how = await this.#runOnce(launch).catch((error) => `could not be run (${errorMessage(error)})`);
      this.record.process = undefined;
      if (signal.aborted) return;

      deathsInARow = performance.now() - startedMs < steadyRunMs ? deathsInARow + 1 : 1;
      if (++this.record.restarts === firstStartsMax) this.#firstReady.reject(this.#failure(how));
      this.#enter("restarting");
      this.#supervision.onNotice(`${this.label} ${how}; restarting it`);
      await setTimeout(restartDelayMs(deathsInARow), undefined, { signal }).catch(() => {});
    }
  }

  async #runOnce(prepare: () => Launch): Promise<string> {
    const launch = prepare();
    const child = new Child(launch, {
      onLine: (line) => this.#log.write(stamped(line)),
      onReport: ({ state, ended }) => {
        if (this.#stopping.signal.aborted) return;
        this.#enter(ended ? "ended" : state);
        if (ended || state === "ready") this.#firstReady.resolve();
      },
    });
    this.#child = child;
    this.record.process = child.pid === undefined ? undefined : identify(child.pid);
    this.record.stopSignal = launch.stopSignal;
    this.#enter("starting");
    return child.exited;
  }

  #enter(state: ServiceState): void {
    this.record.state = state;
    this.#supervision.onChange();
  }

  #failure(how: string): PlatformError {
    const output = (this.#child?.recentLines ?? []).filter((line) => !/^\s*(at |$)/.test(line)).slice(-8);
    const lines = [`${this.label} ${how} while starting; its log is ${this.#log.path}`, ...output];
    return new PlatformError(lines.join("\n  "));
  }
}
