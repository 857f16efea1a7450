// Transfers between two databases, with a process killed while one of them stands at each step of the commit.
import { TransactionOutcome } from "@inverta/api/gateway/v1/transaction";
import { NucleusService } from "@inverta/api/nucleus/v1/nucleus";
import { OperatorService } from "@inverta/api/nucleus/v1/operator";
import { trimLog } from "@inverta/store";
import { beforeAll, describe, expect, test, vi } from "vitest";
import { plantBug, startReplica, stopEverything, type TestService, waitFor } from "../support/index.ts";
import type { Pause, Point } from "../transactions/pauses.ts";
import { Bank, type DatabaseNumber, databases, openingBalance, withEtData } from "../transactions/rig.ts";

// Some start several processes in turn, which a busy machine makes slow.
vi.setConfig({ testTimeout: 180_000 });

interface Step {
  points: Point[];
  /** The databases whose preparation the gateway has heard of. */
  heard: DatabaseNumber[];
  isDecided: boolean;
}

const undecided = (heard: DatabaseNumber[], ...points: Point[]): Step => ({
  points,
  heard,
  isDecided: false,
});
const decided = (...points: Point[]): Step => ({ points, heard: [1, 2], isDecided: true });
const steps = [
  undecided([], "before-prepare-1", "before-prepare-2"),
  undecided([1], "after-prepare-1", "before-prepare-2"),
  undecided([2], "before-prepare-1", "after-prepare-2"),
  undecided([], "logged-prepare-1", "logged-prepare-2"),
  undecided([1, 2], "after-prepare-1", "after-prepare-2"),
  decided("before-complete-1", "before-complete-2"),
  decided("after-complete-1", "before-complete-2"),
  decided("before-complete-1", "after-complete-2"),
  decided("logged-complete-1", "logged-complete-2"),
  decided("after-complete-1", "after-complete-2"),
];
const amount = 10;

interface Transfer {
  step: Step;
  isn: number;
  userId: string;
  pause: Pause;
  response: Promise<number>;
}

/** Resolves once each step has a transfer standing at it. */
async function transfersAt(bank: Bank, chosen: Step[] = steps, gateway?: TestService): Promise<Transfer[]> {
  return Promise.all(
    chosen.map(async (step) => {
      const [isn, teller] = [await bank.newAccount(), bank.teller(gateway)];
      const userId = teller.job;
      await teller.must("OP", 1, { additions1: userId, recordBuffer: "." });
      await teller.transfer(isn, amount);
      const pause = bank.pauses.at(teller.job, step.points);
      const response = teller.response("ET", 1, withEtData("done"));
      await pause.reached();
      return { step, isn, userId, pause, response };
    }),
  );
}

function release(transfers: Transfer[]): Promise<number[]> {
  for (const { pause } of transfers) pause.release();
  return Promise.all(transfers.map(({ response }) => response));
}

/** What a program that starts again is told. It may ask while its transaction is still in doubt. */
async function toldTo(bank: Bank, { userId }: Transfer, gateway?: TestService): Promise<boolean> {
  const teller = bank.teller(gateway);
  // The gateway may not have found a restarted nucleus yet.
  const { commandId, recordBuffer } = await waitFor(() =>
    teller.must("RE", 1, { option1: "I", additions1: userId, recordBufferSize: 4 }),
  );
  const committed = commandId.readUInt32LE() === 1;
  expect(String(recordBuffer)).toBe(committed ? "done" : "    ");
  return committed;
}

/** Throws unless each transfer is whole or absent, as `commits` says. */
async function check(
  bank: Bank,
  transfers: Transfer[],
  commits: (step: Step) => boolean,
  gateway?: TestService,
): Promise<void> {
  const told = await Promise.all(transfers.map((transfer) => toldTo(bank, transfer, gateway)));
  await bank.nothingInDoubt(gateway);
  for (const [index, { step, isn }] of transfers.entries()) {
    // A part that was not prepared goes when its nucleus notices that the session has ended.
    const [from = 0, to = 0] = await waitFor(() => bank.balances(isn));
    const name = step.points.join(" and ");
    if (from + to !== 2 * openingBalance) throw new Error(`at ${name}, the sum became ${from + to}`);
    expect([to - openingBalance, told[index]], name).toEqual([commits(step) ? amount : 0, commits(step)]);
  }
}

describe.each([
  ["on one PostgreSQL", false],
  ["with database 2 attached", true],
])("%s", (_, attached) => {
  let bank: Bank;
  beforeAll(async () => {
    await stopEverything();
    bank = await Bank.start({ attached });
  });

  test.each(attached ? ([2] as const) : databases)("nucleus %i is killed at every step", async (number) => {
    const transfers = await transfersAt(bank);
    await bank.nuclei[number].kill();
    const commits = ({ heard }: Step): boolean => heard.includes(number);
    expect(await release(transfers)).toEqual(steps.map((step) => (commits(step) ? 0 : 9)));
    await bank.nuclei[number].restart();
    await check(bank, transfers, commits);
  });

  test("the gateway is killed at every step, and another finishes", async () => {
    const killed = bank.gateway;
    bank.gateway = await bank.startGateway();
    const transfers = await transfersAt(bank, steps, killed);
    await killed.kill();
    expect(await release(transfers)).toEqual(steps.map(() => 149));
    await check(bank, transfers, ({ isDecided }) => isDecided);
  });

  if (attached) {
    test("the gateways of the attached platform leave it alone, but its operator can force it", async () => {
      const own = await bank.startGateway({ INVERTA_POSTGRES_URL: bank.urls[2] });
      const transfers = await transfersAt(bank, [decided("after-complete-1", "before-complete-2")]);
      await bank.gateway.kill();
      // Its recovery has met the orphan by the time that it has finished one of its own.
      await bank.catalogs[2].databases.create({ number: 3 });
      const third = await startReplica("nucleus", { ...bank.nucleusEnv(2), INVERTA_DATABASE: "3" });
      await waitFor(() => third.state === "ready");
      const teller = bank.teller(own);
      await teller.add(2, await bank.newAccount(), 1);
      const pause = bank.pauses.at(teller.job, ["after-prepare-2"]);
      const response = teller.response("ET", 3, withEtData("own"));
      await pause.reached();
      await own.kill();
      expect(await response).toBe(149);
      await own.restart();
      const [left] = await waitFor(async () => {
        const { transactions, unreachable } = await bank.transactions(own).listInDoubt({});
        return unreachable.length === 0 && transactions.every(({ foreign }) => foreign) && transactions;
      });
      expect(left).toMatchObject({ foreign: true, databases: [1, 2], parts: [{ database: 2 }] });
      await bank.transactions(own).forceTransaction({ id: left?.id, outcome: TransactionOutcome.COMMIT });
      expect((await bank.transactions(own).listSuspects({})).suspects).toMatchObject([{ id: left?.id }]);
      await check(bank, transfers, () => true, await bank.startGateway());
    });
    return;
  }

  test("the gateway is killed and both nuclei are stopped or killed at every step", async () => {
    const transfers = await transfersAt(bank);
    await bank.gateway.kill();
    await Promise.all([bank.nuclei[1].kill("SIGTERM"), bank.nuclei[2].kill()]);
    await release(transfers);
    await Promise.all([bank.gateway, bank.nuclei[1], bank.nuclei[2]].map((service) => service.restart()));
    await check(bank, transfers, ({ isDecided }) => isDecided);
  });

  test("a part that is lost behind a partition that is not critical costs the rest", async () => {
    const partitions = databases.map((id) => ({
      id,
      database: id,
      file: 1,
      access: "full" as const,
      critical: false,
    }));
    const partitioning = { field: "", edition: "open" as const, isnBits: 24, home: 1, partitions };
    await bank.catalogs[1].routing.change((_, changes) =>
      changes.putFile({ database: 10, file: 1, partitioning }),
    );
    const [isn, teller] = [await bank.newAccount(), bank.teller()];
    const search = { searchBuffer: "KY.", valueBuffer: "NONE    " };
    await teller.must("S1", 10, search);
    await teller.transfer(isn, amount);
    await bank.nuclei[2].kill();
    expect(await teller.response("S1", 10, search)).toBe(0);
    expect(await teller.response("ET", 10)).toBe(9);
    await bank.nuclei[2].restart();
    await bank.nothingInDoubt();
    expect(await bank.balances(isn)).toEqual([openingBalance, openingBalance]);
  });

  test("a gateway that stalls loses its transactions to another, and tells the truth afterwards", async () => {
    const transfers = await transfersAt(bank, steps.slice(1));
    const impatient = await bank.startGateway({ INVERTA_PREPARED_MS: "100" });
    await bank.nothingInDoubt();
    await impatient.stop();
    expect(await release(transfers)).toEqual(transfers.map(({ step }) => (step.isDecided ? 0 : 9)));
    await check(bank, transfers, ({ isDecided }) => isDecided);
  });

  test("without a confirmed decision the ET gets 149, and the transaction still ends as one", async () => {
    const transfers = await transfersAt(bank, [undecided([1, 2], "after-prepare-1", "after-prepare-2")]);
    await bank.catalogs[1].sql.begin(async (sql) => {
      await sql`lock table inverta.decisions`;
      expect(await release(transfers)).toEqual([149]);
    });
    const committed = await toldTo(bank, transfers[0] as Transfer);
    await check(bank, transfers, () => committed);
  });

  test("a standby takes over holds, unique values, the top ISN and large objects, though the log is trimmed", async () => {
    const standby = await startReplica("nucleus", bank.nucleusEnv(2));
    const [isn, held, teller] = [await bank.newAccount(), await bank.newAccount(), bank.teller()];
    const key = (text: string) => ({ formatBuffer: "KY.", recordBuffer: text.padEnd(8) });
    await teller.must("A1", 2, { isn, option1: "H", ...key("OLD") });
    await teller.must("ET", 2);
    await teller.transfer(isn, amount);
    await teller.must("A1", 2, { isn, ...key("NEW") });
    await teller.must("HI", 2, { isn: held, option3: "S" });
    const large = Buffer.alloc(600_000, "large object ");
    const formatBuffer = `LO(1,${large.length}).`;
    const stored = await teller.must("N1", 2, { formatBuffer, recordBuffer: large });
    const pause = bank.pauses.at(teller.job, ["before-complete-2"]);
    const response = teller.response("ET");
    await pause.reached();
    const { position } = await bank.api(NucleusService, 2).flushBuffers({});
    await trimLog(bank.catalogs[2].sql, 2, Number(position));
    expect(await bank.catalogs[2].sql`select from inverta.active_log where database = 2`).toHaveLength(0);

    // With no gateway, it stays in doubt.
    await Promise.all([bank.gateway.kill(), bank.nuclei[2].kill()]);
    expect(await response).toBe(149);
    bank.nuclei[2] = standby;
    await waitFor(() => standby.state === "ready");
    expect((await bank.api(OperatorService, 2).listHolds({ all: true })).heldRecords).toBe(3);
    await bank.direct(2, async (other) => {
      for (const each of [isn, held, stored.isn])
        expect(await other.response("HI", 2, { isn: each, option1: "R" })).toBe(145);
      await other.must("HI", 2, { isn: held, option1: "R", option3: "S" });
      for (const text of ["OLD", "NEW"])
        expect(await other.call("N1", 2, key(text))).toMatchObject({ response: 98, subcode: 2 });
      expect((await other.must("N1", 2, key("OTHER"))).isn).toBe(stored.isn + 1);
    });

    await bank.gateway.restart();
    await bank.nothingInDoubt();
    expect(await bank.balances(isn)).toEqual([openingBalance - amount, openingBalance + amount]);
    await standby.restart();
    await bank.direct(2, async (other) => {
      const read = await other.must("L1", 2, {
        isn: stored.isn,
        formatBuffer,
        recordBufferSize: large.length,
      });
      expect(read.recordBuffer.equals(large)).toBe(true);
      await other.must("N1", 2, key("OLD"));
      expect(await other.call("N1", 2, key("NEW"))).toMatchObject({ response: 98, subcode: 1 });
    });
  });

  test("no decision stays unfinished, and nothing is left in the in-doubt table", async () => {
    const { sql } = bank.catalogs[1];
    await waitFor(async () => (await sql`select from inverta.decisions where not finished`).length === 0);
    for (const number of databases) await bank.api(NucleusService, number).flushBuffers({});
    expect(await sql`select id from inverta.prepared_transactions`).toHaveLength(0);
    expect((await bank.transactions().listSuspects({})).suspects).toEqual([]);
  });

  test("the check catches a recovery that backs out without looking at the decision", async () => {
    const transfers = await transfersAt(bank, [decided("after-complete-1", "before-complete-2")]);
    await bank.gateway.kill();
    await bank.gateway.restart(
      plantBug(
        "services/gateway/src/transactions/recovery.ts",
        'await this.propose(transactionId(id, databases), "back out")',
        '"back out"',
      ),
    );
    await expect(check(bank, transfers, () => true)).rejects.toThrow("the sum became 1990");
  });
});
