import { setMaxListeners } from "node:events";
import { watchDependency } from "./dependency.ts";
import { Flag } from "./flag.ts";
import type { Logger } from "./log.ts";
import { settlesWithin } from "./loop.ts";

type Details = Readonly<Record<string, string | number>>;

/** What a service sends over its IPC channel, if it has one, whenever its state changes. */
export interface StateMessage {
  readonly type: "state";
  readonly state: "ready" | "unready";
  /** The `host:port` of the service's listener. */
  readonly address: string;
  readonly [detail: string]: string | number;
}

/** The readiness of a process and the order in which it stops. */
export class Lifecycle {
  readonly readiness = new Flag();
  readonly #stopping = new AbortController();
  readonly #hooks: { name: string; stop: () => unknown }[] = [];
  readonly #log: Logger;
  /** Whether each server that the service needs answers; undefined until it first has. */
  readonly dependencies = new Map<string, boolean | undefined>();
  #address: string | undefined;
  #details: Details = {};
  #wantsReady: boolean | undefined;
  #announced = "";

  constructor(log: Logger) {
    this.#log = log;
    setMaxListeners(0, this.signal);
  }

  get signal(): AbortSignal {
    return this.#stopping.signal;
  }

  onStop(name: string, stop: () => unknown): void {
    this.#hooks.push({ name, stop });
  }

  setReady(ready: boolean, details: Details = {}): void {
    this.#wantsReady = ready;
    this.#details = { ...this.#details, ...details };
    this.#announce();
  }

  dependsOn(name: string, check: () => Promise<unknown>): void {
    this.dependencies.set(name, undefined);
    const onOutcome = (answers: boolean): void => {
      const answered = this.dependencies.get(name);
      if (answers === (answered ?? false) || this.signal.aborted) return;
      if (!answers) this.#log.warn(`${name} is out of reach`);
      this.dependencies.set(name, answers);
      this.#announce();
    };
    // Stopping does not wait for it, since a check may hang.
    watchDependency(check, onOutcome, this.signal).catch(() => {});
  }

  listening(address: string): void {
    this.#address = address;
    this.#announce();
  }

  /** A service that has not spoken about its readiness is ready once it has started. */
  started(): void {
    this.setReady(this.#wantsReady ?? true);
  }

  /**
   * Goes unready, aborts the signal, lets a start in progress end, and runs the hooks, last registered
   * first. Returns whether all of them succeeded in time.
   */
  async stop(starting: Promise<unknown>, timeoutMs: number): Promise<boolean> {
    this.setReady(false);
    // Health watchers get a turn to pass that on before their streams end.
    await new Promise(setImmediate);
    this.#stopping.abort();

    let current = "start";
    let succeeded = true;
    const runHooks = async (): Promise<void> => {
      await starting.catch(() => {});
      for (let hook = this.#hooks.pop(); hook; hook = this.#hooks.pop()) {
        current = hook.name;
        try {
          await hook.stop();
        } catch (error) {
          succeeded = false;
          this.#log.error({ err: error }, `${hook.name} failed to stop`);
        }
      }
    };
    if (await settlesWithin(timeoutMs, runHooks())) return succeeded;
    this.#log.error(`gave up waiting for ${current} after ${timeoutMs} ms`);
    return false;
  }

  #announce(): void {
    const address = this.#address;
    if (address === undefined || this.#wantsReady === undefined || this.signal.aborted) return;
    const answers = [...this.dependencies.values()];
    // It is still starting.
    if (this.#wantsReady && answers.includes(undefined)) return;
    const ready = this.#wantsReady && !answers.includes(false);
    const state = ready ? "ready" : "unready";
    const message: StateMessage = { ...this.#details, type: "state", state, address };
    if (JSON.stringify(message) === this.#announced) return;
    this.#announced = JSON.stringify(message);
    this.readiness.set(ready);
    this.#log.info({ ...this.#details, address }, state);
    // The callback takes the error of a channel that has just closed, which stops the service anyway.
    if (process.connected) process.send?.(message, () => {});
  }
}
