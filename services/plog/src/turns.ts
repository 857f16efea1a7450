import { ConnectError } from "@connectrpc/connect";
import { messageOf } from "@inverta/service";

/** Runs a loop's rounds and those that callers ask for one at a time. */
export class Turns {
  /** Why the last round failed. */
  problem = "";
  #last: Promise<unknown> = Promise.resolve();

  take<Result>(round: () => Promise<Result>, signal: AbortSignal): Promise<Result> {
    const turn = this.#last.then(round);
    this.#last = turn.then(
      () => {
        this.problem = "";
      },
      (error: unknown) => {
        if (!signal.aborted)
          this.problem = error instanceof ConnectError ? error.rawMessage : messageOf(error);
      },
    );
    return turn;
  }
}
