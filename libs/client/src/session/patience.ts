import { setTimeout } from "node:timers/promises";

const firstPauseMs = 20;
const pauseMsMax = 500;

/** Paces the attempts to reach a database. The time counts from the first failure. */
export class Patience {
  readonly #limitMs: number;
  #deadlineMs: number | undefined;
  #pauseMs = firstPauseMs;

  constructor(limitMs: number) {
    this.#limitMs = limitMs;
  }

  /** False once the time is up. */
  async pause(): Promise<boolean> {
    this.#deadlineMs ??= performance.now() + this.#limitMs;
    const leftMs = this.#deadlineMs - performance.now();
    if (leftMs <= 0) return false;
    // The spread keeps the sessions of a restarted nucleus from all coming back at once.
    await setTimeout(Math.min(leftMs, this.#pauseMs * (0.5 + Math.random() / 2)));
    this.#pauseMs = Math.min(2 * this.#pauseMs, pauseMsMax);
    return true;
  }
}
