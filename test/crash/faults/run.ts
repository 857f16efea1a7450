import { setTimeout } from "node:timers/promises";
import { type Client, connect } from "@inverta/client";
import { Random, testToken, waitFor } from "../../support/index.ts";
import { track } from "../../support/resources.ts";
import { accountCount, accounts, Bank, openingBalance } from "./bank.ts";
import type { Evidence } from "./checker.ts";
import { faults } from "./faults.ts";
import { collect, runProfile, startReaders } from "./readers.ts";
import { patience, type Rig, startRig } from "./rig.ts";

export interface FaultRun {
  seed: number;
  count: number;
  /** Told of each fault that struck. */
  onFault?(kind: string, target: string): void;
}

export interface OpenBank {
  rig: Rig;
  bank: Bank;
  client: Client;
  /** Waits until so many more transfers have committed. */
  commits(count: number): Promise<unknown>;
}

/** Most users know both nuclei. Some know only one, and so stay with it even when it has been deposed. */
export async function openBank(seed: number, nucleusEnv?: NodeJS.ProcessEnv): Promise<OpenBank> {
  const rig = await startRig(nucleusEnv);
  await startReaders(rig);
  const clientOf = (address: string, reconnectMs: number): Client => {
    const made = connect({ address, token: testToken, reconnectMs });
    track({ stop: () => Promise.race([made.close(), setTimeout(1000)]) });
    return made;
  };
  const addresses = rig.nuclei.map(({ fromClients }) => `127.0.0.1:${fromClients.port}`);
  const client = clientOf(addresses.join(), patience.timeoutMs);
  await using session = client.session();
  await session.transaction(async () => {
    for (let count = 0; count < accountCount; count++)
      await session.file(accounts).store({ BA: openingBalance });
  });
  const bank = new Bank(
    [[client, 8], ...addresses.map((address): [Client, number] => [clientOf(address, 500), 2])],
    seed,
  );
  track({ stop: async () => void bank.close().catch(() => {}) });
  const commits = (count: number): Promise<unknown> => {
    const wanted = bank.commitCount + count;
    return waitFor(() => bank.commitCount >= wanted, patience);
  };
  return { rig, bank, client, commits };
}

/** The seed fixes the faults and the users' choices. How they interleave differs from run to run. */
export async function runFaults({ seed, count, onFault }: FaultRun): Promise<Evidence> {
  const { rig, bank, client, commits } = await openBank(seed);
  const random = new Random(seed);
  const kinds = Object.entries(faults);
  const ended = new AbortController();
  const extracting = (async (): Promise<void> => {
    while (!ended.signal.aborted) {
      await setTimeout(4000, undefined, ended).catch(() => {});
      await runProfile(rig, AbortSignal.any([ended.signal, AbortSignal.timeout(30_000)])).catch(() => {});
    }
  })();
  try {
    for (let struck = 0, turn = 0; struck < count; turn++) {
      // The kinds take turns, with kills twice, so that a short run has them all.
      const [kind, targets] = kinds[struck % (kinds.length + 1)] ?? (kinds[0] as (typeof kinds)[number]);
      const [target, strike] = random.pick(Object.entries(targets));
      // A third of the faults do not wait for the database to recover from the last.
      if (random.chance(2 / 3)) await commits(5);
      if (!(await strike(rig, Random.forKey(seed * 10_000 + turn)))) continue;
      struck++;
      onFault?.(kind, target);
      // Faults may spoil every run of the loop above, and a lone Delta would not show that runs follow each other.
      if (struck === Math.ceil(count / 2)) {
        await commits(5);
        await waitFor(() => runProfile(rig, AbortSignal.timeout(30_000)).then(() => true), patience);
      }
    }
    await commits(20);
  } finally {
    ended.abort();
  }
  await Promise.all([bank.close(), extracting]);
  return { attempts: bank.attempts, ...(await collect(rig, client)) };
}
