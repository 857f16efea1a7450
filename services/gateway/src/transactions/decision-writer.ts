import type { Catalog, Decision, GlobalTransactionId } from "@inverta/catalog";
import { type Logger, retry } from "@inverta/service";
import { committedWithin } from "@inverta/store";

/** For each statement. */
export const DECISION_QUERY_MS = 4000;
/** So long an ET waits for PostgreSQL to confirm its decision. */
const CONFIRM_MS = 10_000;
const BATCH_MAX = 1000;

interface Request {
  transaction: GlobalTransactionId;
  resolve(decision: Decision | undefined): void;
}

/** Records commits. One statement is in flight, and the next takes all that became ready meanwhile. */
export class DecisionWriter {
  readonly #catalog: Catalog;
  readonly #log: Logger;
  readonly #waiting = new Set<Request>();
  #forgettable: string[] = [];
  #isWriting = false;

  constructor(catalog: Catalog, log: Logger) {
    this.#catalog = catalog;
    this.#log = log;
  }

  /** Gives the decision that stands, which is a backout if recovery came first, or undefined if that is not known. */
  commit(transaction: GlobalTransactionId): Promise<Decision | undefined> {
    return new Promise((resolve) => {
      const timer = setTimeout(() => request.resolve(undefined), CONFIRM_MS);
      const request: Request = {
        transaction,
        resolve: (decision) => {
          clearTimeout(timer);
          this.#waiting.delete(request);
          resolve(decision);
        },
      };
      this.#waiting.add(request);
      if (!this.#isWriting) void this.#write();
    });
  }

  /** Every database has committed it. */
  forget(id: string): void {
    this.#forgettable.push(id);
  }

  /** What a failure leaves behind, recovery finds. */
  async deleteForgotten(): Promise<void> {
    const ids = this.#forgettable;
    this.#forgettable = [];
    if (ids.length > 0) await this.#catalog.decisions.forget(ids);
  }

  async #write(): Promise<void> {
    this.#isWriting = true;
    const options = {
      name: "recording commits",
      log: this.#log,
      signal: new AbortController().signal,
      delayMsMax: 500,
    };
    while (this.#waiting.size > 0) {
      // An attempt that failed may have been recorded all the same. The next one then reads that row.
      await retry(options, async () => {
        const batch = [...this.#waiting.values().take(BATCH_MAX)];
        if (batch.length === 0) return;
        const transactions = batch.map(({ transaction }) => transaction);
        const decided = await committedWithin(DECISION_QUERY_MS, () =>
          this.#catalog.decisions.commit(transactions),
        );
        for (const { transaction, resolve } of batch) resolve(decided.get(transaction.id));
      });
    }
    this.#isWriting = false;
  }
}
