import { create, toBinary } from "@bufbuild/protobuf";
import {
  type CollectionDemand,
  CollectionDemandSchema,
  type CommandLogBatch,
} from "@inverta/api/review/v1/command_log";
import { type NatsLink, sleep } from "@inverta/service";
import { planOf } from "../reports/definition/plan.ts";
import type { Hub, Start } from "./hub.ts";

const SUBJECT_PREFIX = "inverta.review.demand.";
const RENEW_MS = 10_000;
const VALID_MS = 3 * RENEW_MS;
const ANSWER_MS_MAX = 1000;

/** Tells each nucleus which buffers and measurements the active reports need. */
export class DemandLink {
  readonly #hub: Hub;
  readonly #nats: NatsLink;
  /** Reports about to start, whose first commands must already bring their buffers. */
  readonly #starting = new Set<Start>();
  /** By database, the run last heard from. */
  readonly #runs = new Map<number, bigint>();

  constructor(hub: Hub, nats: NatsLink) {
    this.#hub = hub;
    this.#nats = nats;
    hub.observe({ batch: (batch) => this.#greet(batch) });
  }

  /**
   * Sends the demand. When it returns, the calls that the database (0 is all) had answered are counted,
   * unless its nucleus is away or slow. That is no failure: nothing may depend on a nucleus.
   */
  async barrier(database: number): Promise<void> {
    // An idle nucleus may not have been heard from yet, and most platforms have only the first.
    const databases = database === 0 ? new Set([1, ...this.#hub.databases]) : [database];
    await Promise.all([...databases].map((each) => this.#send(each)));
  }

  /** Runs `start` once earlier calls are in, and later ones bring what the report needs. */
  async before<Result>(report: Start, start: () => Promise<Result>): Promise<Result> {
    this.#starting.add(report);
    try {
      await this.barrier(report.database);
      return await start();
    } finally {
      this.#starting.delete(report);
    }
  }

  async renew(signal: AbortSignal): Promise<void> {
    while (!signal.aborted) {
      await this.#nats.connection(signal);
      await this.barrier(0);
      await sleep(RENEW_MS, signal);
    }
  }

  #demandOf(database: number): CollectionDemand {
    const demand = create(CollectionDemandSchema, { validMs: VALID_MS });
    const active = this.#hub.started
      .filter((started) => started.counts(database))
      .map(({ report }) => report);
    const starting = [...this.#starting]
      .filter((start) => start.database === 0 || start.database === database)
      .map(({ definition }) => ({ definition, plan: planOf(definition) }));
    for (const { definition, plan } of [...active, ...starting]) {
      demand.clientTiming ||= definition.client;
      for (const [kind, bytes] of plan.bufferBytes)
        demand[`${kind}Bytes`] = Math.max(demand[`${kind}Bytes`], bytes);
    }
    return demand;
  }

  #greet({ database, nucleus }: CommandLogBatch): void {
    if (this.#runs.get(database) === nucleus) return;
    this.#runs.set(database, nucleus);
    void this.#send(database);
  }

  async #send(database: number): Promise<void> {
    if (!this.#nats.isConnected) return;
    try {
      const connection = await this.#nats.connection();
      const payload = toBinary(CollectionDemandSchema, this.#demandOf(database));
      await connection.request(SUBJECT_PREFIX + database, payload, { timeout: ANSWER_MS_MAX });
    } catch {
      // The next renewal tries again.
    }
  }
}
