import { Wakeup } from "./wakeup.ts";

/** A boolean state that any number of readers can follow, such as "ready" or "connected". */
export class Flag {
  #value = false;
  readonly #changed = new Wakeup();

  get value(): boolean {
    return this.#value;
  }

  set(value: boolean): void {
    if (value === this.#value) return;
    this.#value = value;
    this.#changed.notify();
  }

  /** Resolves once the flag has this value. Rejects with the signal's reason. */
  async until(value: boolean, signal?: AbortSignal): Promise<void> {
    while (this.#value !== value) await this.#changed.wait(signal);
  }
}
