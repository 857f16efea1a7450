import { timestampMs } from "@bufbuild/protobuf/wkt";
import type { ListPreparedResponse, PreparedTransaction } from "@inverta/api/call/v1/participant";
import type { Catalog, Decision, GlobalTransactionId } from "@inverta/catalog";
import { type Logger, sleep } from "@inverta/service";
import { committedWithin } from "@inverta/store";
import { LRUCache } from "lru-cache";
import { DECISION_QUERY_MS } from "./decision-writer.ts";
import { transactionId } from "./ids.ts";
import { countRecovered, suspects } from "./metrics.ts";
import type { Participants } from "./participants.ts";

const LOOK_MS = 2000;
/** A lone database has prepared nothing, unless there were more until just now. */
const LONE_LOOK_MS = 60_000;
/** By then a commit's own gateway has forgotten it, if all went well. */
const UNFINISHED_MS = 5000;

interface RecoveryOptions {
  catalog: Catalog;
  participants: Participants;
  coordinator: string;
  /** After this, a prepared transaction is taken from a gateway that still has its session. */
  preparedMs: number;
  log: Logger;
}

/**
 * Finishes the transactions that any gateway of this catalog has left. All gateways do so at once, and need no
 * leader: the first row under a transaction's ID decides, and completing a part twice does nothing.
 */
export class Recovery {
  readonly #options: RecoveryOptions;
  /** Each database goes by itself, so that one that hangs delays no other. */
  readonly #busy = new Set<number>();
  /** Those that this gateway has given up. One that drops out waits for its age instead. */
  readonly #left = new LRUCache<string, true>({ max: 10_000 });

  constructor(options: RecoveryOptions) {
    this.#options = options;
  }

  takeOver(id: string, databases: readonly number[]): void {
    this.#left.set(id, true);
    for (const database of databases) void this.#recover(database);
  }

  async run(signal: AbortSignal): Promise<void> {
    for (let dueMs = 0; ; await sleep(LOOK_MS, signal)) {
      const { databases } = this.#options.participants;
      if (databases.length < 2 && performance.now() < dueMs) continue;
      dueMs = performance.now() + LONE_LOOK_MS;
      for (const database of databases) void this.#recover(database);
    }
  }

  /** Gives the decision that stands. */
  propose(transaction: GlobalTransactionId, wanted: Decision): Promise<Decision> {
    return committedWithin(DECISION_QUERY_MS, () =>
      this.#options.catalog.decisions.propose(transaction, wanted),
    );
  }

  /** Marks the commits that no database needs any more. */
  async finishDecisions(): Promise<void> {
    const { catalog, participants } = this.#options;
    // Read before the lists: all parts were prepared by then, so one that a list lacks has ended.
    const unfinished = await catalog.decisions.unfinished(new Date(Date.now() - UNFINISHED_MS));
    const lists = new Map<number, ListPreparedResponse | undefined>();
    await Promise.all(
      [...new Set(unfinished.flatMap(({ databases }) => databases))].map(async (database) =>
        lists.set(database, await participants.list(database).catch(() => undefined)),
      ),
    );
    const finished = unfinished.filter(({ id, databases }) =>
      databases.every((database) => lists.get(database)?.transactions.every((each) => each.id !== id)),
    );
    for (const { id, databases, startedAt } of finished) {
      const restored = databases.find((database) => {
        const time = lists.get(database)?.restoreTime;
        return time && timestampMs(time) > startedAt.getTime();
      });
      if (restored === undefined) continue;
      const cause = `database ${restored} was restored before it was known to have committed its part`;
      await catalog.decisions.addSuspect({
        id,
        databases,
        decision: "commit",
        cause,
        forcedBy: "",
        userId: "",
      });
      suspects.add();
    }
    if (finished.length > 0) await catalog.decisions.finish(finished.map(({ id }) => id));
  }

  async #recover(database: number): Promise<void> {
    if (this.#busy.has(database)) return;
    this.#busy.add(database);
    // That a nucleus is down is no news. It is asked again in the next round.
    const list = await this.#options.participants.list(database).catch(() => undefined);
    const due = list?.transactions.filter((prepared) => this.#isDue(prepared)) ?? [];
    const outcomes = await Promise.allSettled(due.map((prepared) => this.#finish(database, prepared)));
    const failure = outcomes.find((outcome) => outcome.status === "rejected");
    if (failure) this.#options.log.warn({ err: failure.reason, database }, "a transaction stays in doubt");
    this.#busy.delete(database);
  }

  #isDue({ id, coordinator, orphaned, ageMs }: PreparedTransaction): boolean {
    if (coordinator !== this.#options.coordinator) return false;
    return orphaned || ageMs >= this.#options.preparedMs || this.#left.has(id);
  }

  async #finish(database: number, { id, databases }: PreparedTransaction): Promise<void> {
    const { participants, log } = this.#options;
    // Recorded first, so that a gateway that is only slow cannot commit the other parts afterwards.
    const decision = await this.propose(transactionId(id, databases), "back out");
    if (!(await participants.complete(database, id, decision))) return;
    countRecovered(decision);
    log.info({ transaction: id, database, decision }, "finished a transaction that was in doubt");
  }
}
