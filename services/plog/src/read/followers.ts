import { Wakeup } from "@inverta/service";

/** The readers that wait for a log to grow. */
export class Followers {
  readonly #databases = new Map<Wakeup, number>();

  add(database: number): Wakeup {
    const wakeup = new Wakeup();
    this.#databases.set(wakeup, database);
    return wakeup;
  }

  remove(wakeup: Wakeup): void {
    this.#databases.delete(wakeup);
  }

  /** Undefined wakes all. */
  wake(database: number | undefined): void {
    for (const [wakeup, followed] of this.#databases) {
      if (database === undefined || database === followed) wakeup.notify();
    }
  }
}
