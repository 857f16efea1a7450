import { setMaxListeners } from "node:events";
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
    const state = this.#wantsReady ? "ready" : "unready";
    const message: StateMessage = { ...this.#details, type: "state", state, address };
    if (JSON.stringify(message) === this.#announced) return;
    this.#announced = JSON.stringify(message);
    this.readiness.set(this.#wantsReady);
    this.#log.info({ ...this.#details, address }, state);
    // The callback takes the error of a channel that has just closed, which stops the service anyway.
    if (process.connected) process.send?.(message, () => {});
  }
}
