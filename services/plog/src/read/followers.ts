import type { LogId } from "@inverta/catalog";
import { Wakeup, withTraceparent } from "@inverta/service";
import { LogTail, type TailOptions } from "./log-tail.ts";

/** A reader that waits for a log to grow. */
export interface Follower extends Disposable {
  readonly appended: Wakeup;
  readonly tail: LogTail;
}

interface FollowedLog {
  readonly database: number;
  readonly tail: LogTail;
  readonly wakeups: Set<Wakeup>;
  readonly left: AbortController;
}

/** The followers of each history share one tail, which lasts as long as they do. */
export class Followers {
  readonly #options: TailOptions;
  readonly #logs = new Map<string, FollowedLog>();

  constructor(options: TailOptions) {
    this.#options = options;
  }

  add(id: LogId): Follower {
    const { tail, wakeups, left } = this.#logs.get(id.history) ?? this.#follow(id);
    const appended = new Wakeup();
    wakeups.add(appended);
    const leave = (): void => {
      wakeups.delete(appended);
      if (wakeups.size > 0) return;
      left.abort();
      this.#logs.delete(id.history);
    };
    return { appended, tail, [Symbol.dispose]: leave };
  }

  /** Undefined wakes all. */
  wake(database: number | undefined): void {
    for (const log of this.#logs.values()) {
      if (database === undefined || database === log.database)
        for (const wakeup of log.wakeups) wakeup.notify();
    }
  }

  #follow(id: LogId): FollowedLog {
    const { database, history } = id;
    const log = { database, tail: new LogTail(id), wakeups: new Set<Wakeup>(), left: new AbortController() };
    this.#logs.set(history, log);
    // It outlives the request that started it, so it is no part of that request's trace.
    void withTraceparent(undefined, () =>
      log.tail.run(this.#options, () => this.wake(database), log.left.signal),
    );
    return log;
  }
}
