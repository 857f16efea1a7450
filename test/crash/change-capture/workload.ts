import { setTimeout } from "node:timers/promises";
import { type Client, InvertaError, type RecordFile, type Session } from "@inverta/client";
import { Random } from "../../support/index.ts";

export type Row = { ISN: number } & Record<string, unknown>;

export interface Step {
  isn: number;
  before: Row | null;
  after: Row | null;
}

/** A transaction whose ET was acknowledged. */
export interface Commit {
  user: string;
  steps: Step[];
  /** When ET was sent and when it was answered, on a counter that all users share. */
  sentAt: number;
  answeredAt: number;
}

export interface History {
  commits: Commit[];
  backouts: number;
}

export interface WorkloadOptions {
  client: Client;
  file: number;
  seed: number;
  users: number;
  /** The ISNs that the file has. */
  isns: number[];
  /** Fields for a store. `serial` never repeats, so it can make a unique key. */
  newRecord(random: Random, serial: number): object;
  /** Fields for an update. */
  newValues(random: Random, serial: number): object;
}

const stepsMax = 8;
const backoutChance = 0.2;
/** Half of the choices fall on so few records, so that users meet. */
const hotRecords = 20;
/** Leaves the services their share of a small machine. */
const pauseMs = 20;

class Backout extends Error {}

/** Several users who store, update, delete and back out. What they did is read back from the nucleus, not the log. */
export class Workload {
  readonly #options: WorkloadOptions;
  readonly #isns: number[];
  readonly #history: History = { commits: [], backouts: 0 };
  readonly #users: Promise<unknown>;
  #isStopping = false;
  #clock = 0;
  #serial = 0;

  constructor(options: WorkloadOptions) {
    this.#options = options;
    this.#isns = [...options.isns];
    this.#users = Promise.all(Array.from({ length: options.users }, (_, number) => this.#runUser(number)));
    // Reported by `stop`.
    this.#users.catch(() => {});
  }

  async stop(): Promise<History> {
    this.#isStopping = true;
    await this.#users;
    return this.#history;
  }

  async #runUser(number: number): Promise<void> {
    const user = `USER${number}`;
    const random = Random.forKey(this.#options.seed * 100 + number);
    await using session = this.#options.client.session({ userId: user });
    while (!this.#isStopping) {
      await this.#transact(session, user, random);
      await setTimeout(pauseMs);
    }
  }

  async #transact(session: Session, user: string, random: Random): Promise<void> {
    const steps: Step[] = [];
    let sentAt = 0;
    try {
      await session.transaction(async () => {
        const records = session.file(this.#options.file);
        for (let left = 1 + random.below(stepsMax); left > 0; left--) {
          const step = await this.#step(records, random);
          if (step) steps.push(step);
        }
        if (random.chance(backoutChance)) throw new Backout();
        sentAt = ++this.#clock;
      });
    } catch (error) {
      if (!(error instanceof Backout)) throw error;
      this.#history.backouts++;
      return;
    }
    if (steps.length > 0) this.#history.commits.push({ user, steps, sentAt, answeredAt: ++this.#clock });
  }

  /** Undefined if the record that it chose is gone, or held by another user. */
  async #step(records: RecordFile, random: Random): Promise<Step | undefined> {
    const { newRecord, newValues } = this.#options;
    const read = async (isn: number): Promise<Row | null> =>
      (await records.read(isn, { hold: true, wait: false })) ?? null;
    const kind = random.pick(["store", "update", "update", "update", "delete"] as const);
    if (kind === "store") {
      const isn = await records.store(newRecord(random, ++this.#serial));
      this.#isns.push(isn);
      return { isn, before: null, after: await read(isn) };
    }
    const isn = random.pick(
      kind === "update" && random.chance(0.5) ? this.#isns.slice(-hotRecords) : this.#isns,
    );
    const before = await read(isn).catch((error) => {
      if (error instanceof InvertaError && error.code === "held") return null;
      throw error;
    });
    if (!before) return undefined;
    if (kind === "delete") await records.delete(isn);
    else await records.update(isn, newValues(random, ++this.#serial));
    return { isn, before, after: kind === "delete" ? null : await read(isn) };
  }
}
