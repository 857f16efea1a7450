/**
 * Wakes a loop when there may be work for it. Notifications coalesce, and one that comes while the
 * loop is busy is kept for its next `wait`, so "look for work, then wait" misses nothing.
 * That holds for one loop: give each its own Wakeup.
 */
export class Wakeup {
  #pending = false;
  readonly #waiters = new Set<() => void>();

  notify(): void {
    this.#pending = this.#waiters.size === 0;
    for (const wake of this.#waiters) wake();
  }

  /** Resolves on a notification, or after `timeoutMs` if given. Rejects with the signal's reason. */
  wait(signal?: AbortSignal, timeoutMs?: number): Promise<void> {
    if (signal?.aborted) return Promise.reject(signal.reason);
    if (this.#pending) {
      this.#pending = false;
      return Promise.resolve();
    }
    return new Promise((resolve, reject) => {
      const finish = (): void => {
        clearTimeout(timer);
        this.#waiters.delete(finish);
        signal?.removeEventListener("abort", finish);
        if (signal?.aborted) reject(signal.reason);
        else resolve();
      };
      const timer = timeoutMs === undefined ? undefined : setTimeout(finish, timeoutMs);
      this.#waiters.add(finish);
      signal?.addEventListener("abort", finish);
    });
  }
}
