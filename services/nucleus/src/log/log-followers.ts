import type { FollowLogResponse } from "@inverta/api/nucleus/v1/nucleus";
import { sleep, Wakeup } from "@inverta/service";
import type { LogBlockRow } from "@inverta/store";

interface Follower {
  rows: LogBlockRow[];
  bytes: number;
  lastPosition: number;
  readonly appended: Wakeup;
}

/** A follower with more waiting is told only the position, and reads the rest from the active log. */
const waitingBytesMax = 1024 * 1024;

/** Commits that follow closely share a message, which spares each service on their way to a consumer. */
const pauseMs = 2;

/** Hands durable blocks to those who follow the log. No commit ever waits for one of them. */
export class LogFollowers {
  readonly #history: string;
  readonly #followers = new Set<Follower>();
  #lastPosition: number;

  constructor(history: string, lastPosition: number) {
    this.#history = history;
    this.#lastPosition = lastPosition;
  }

  add(row: LogBlockRow): void {
    this.#lastPosition = row.lastPosition;
    for (const follower of this.#followers) {
      follower.lastPosition = row.lastPosition;
      follower.bytes += row.block.length;
      if (follower.bytes > waitingBytesMax) follower.rows = [];
      else follower.rows.push(row);
      follower.appended.notify();
    }
  }

  async *follow(signal: AbortSignal): AsyncGenerator<Omit<FollowLogResponse, "$typeName">> {
    const follower: Follower = {
      rows: [],
      bytes: 0,
      lastPosition: this.#lastPosition,
      appended: new Wakeup(),
    };
    this.#followers.add(follower);
    try {
      for (;;) {
        const { rows, lastPosition } = follower;
        follower.rows = [];
        follower.bytes = 0;
        yield {
          history: this.#history,
          lastPosition: BigInt(lastPosition),
          entryCount: rows[0] ? lastPosition - rows[0].firstPosition + 1 : 0,
          block: Buffer.concat(rows.map(({ block }) => block)),
        };
        await sleep(pauseMs, signal);
        await follower.appended.wait(signal);
      }
    } finally {
      this.#followers.delete(follower);
    }
  }
}
