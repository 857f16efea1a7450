// Users who move money between accounts, and book each transfer under a unique key.
import { setTimeout } from "node:timers/promises";
import { type Client, InvertaError, type Session } from "@inverta/client";
import { Random } from "../../support/index.ts";

export const [accounts, bookings] = [1, 2];
export const accountCount = 40;
export const openingBalance = 1000;
export const definitions = [
  { file: accounts, name: "ACCOUNTS", fdt: "1,BA,6,P,DE" },
  { file: bookings, name: "BOOKINGS", fdt: "1,KY,8,U,DE,UQ\n1,ID,12,A,DE\n1,FR,4,U,DE\n1,TO,4,U\n1,AM,4,U" },
];

/** Its key, its own name, the two accounts' ISNs and the amount. */
export type Booking = { KY: number; ID: string; FR: number; TO: number; AM: number };

export interface Attempt {
  booking: Booking;
  /** As the user was told. */
  outcome: "committed" | "backed out" | "unknown";
}

const pauseMs = 60;
const expected = ["backed-out", "unavailable", "duplicate", "held", "outcome-unknown"];

class Withdrawn extends Error {}

export class Bank {
  readonly attempts: Attempt[] = [];
  /** By the client's index. */
  readonly commitCounts: number[];
  readonly #users: Promise<unknown>;
  #lastKey = 0;
  #isClosing = false;
  #pause: Promise<unknown> | undefined;
  readonly #transfers = new Set<Promise<unknown>>();

  /** Each client gets these many users. Every other user has an ID, by which it finds out about a lost reply. */
  constructor(clients: [client: Client, users: number][], seed: number) {
    this.commitCounts = clients.map(() => 0);
    const all = clients.flatMap(([client, users], index) =>
      Array<[Client, number]>(users).fill([client, index]),
    );
    this.#users = Promise.all(
      all.map(([client, index], number) =>
        this.#work(client, index, number, Random.forKey(seed * 100 + number)),
      ),
    );
    // Reported by `close`.
    this.#users.catch(() => {});
  }

  get commitCount(): number {
    return this.commitCounts.reduce((sum, count) => sum + count);
  }

  /** Runs `work` while no transfer is under way, until that calls `resume`. */
  async paused(work: (resume: () => void) => Promise<unknown>): Promise<void> {
    const { promise, resolve } = Promise.withResolvers<void>();
    this.#pause = promise;
    await Promise.all(this.#transfers);
    await work(resolve).finally(resolve);
  }

  async close(): Promise<void> {
    this.#isClosing = true;
    await this.#users;
  }

  async #work(client: Client, index: number, number: number, random: Random): Promise<void> {
    const session = client.session({ userId: number % 2 === 0 ? `USER${number}` : undefined });
    for (let serial = 1; !this.#isClosing; serial++) {
      const from = 1 + random.below(accountCount);
      const booking = {
        // Now and then users compete for a key.
        KY: random.chance(0.1) ? Math.max(this.#lastKey, 1) : ++this.#lastKey,
        ID: `${number}-${serial}`,
        FR: from,
        TO: 1 + ((from + random.below(accountCount - 1)) % accountCount),
        AM: 1 + random.below(99),
      };
      await this.#pause;
      const running = transfer(session, booking, random.chance(0.05));
      this.#transfers.add(running);
      const outcome = await running;
      this.#transfers.delete(running);
      this.attempts.push({ booking, outcome });
      if (outcome === "committed") this.commitCounts[index] = (this.commitCounts[index] ?? 0) + 1;
      await setTimeout(random.below(2 * pauseMs));
    }
    session.abandon();
  }
}

async function transfer(session: Session, booking: Booking, withdraws: boolean): Promise<Attempt["outcome"]> {
  const file = session.file<{ BA: number }>(accounts);
  try {
    await session.transaction(async () => {
      for (const [isn, sign] of [
        [booking.FR, -1],
        [booking.TO, 1],
      ] as const) {
        const account = await file.read(isn, { hold: true });
        if (!account) throw new Error(`account ${isn} is gone`);
        await file.update(isn, { BA: account.BA + sign * booking.AM });
      }
      await session.file(bookings).store(booking);
      if (withdraws) throw new Withdrawn();
    });
    return "committed";
  } catch (error) {
    if (error instanceof Withdrawn) return "backed out";
    if (!(error instanceof InvertaError && expected.includes(error.code))) throw error;
    return error.code === "outcome-unknown" ? "unknown" : "backed out";
  }
}
