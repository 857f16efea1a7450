import { ParticipantService } from "@inverta/api/call/v1/participant";
import { GatewayService } from "@inverta/api/gateway/v1/gateway";
import { TransactionOutcome } from "@inverta/api/gateway/v1/transaction";
import { ControlService } from "@inverta/api/nucleus/v1/control";
import { NucleusService } from "@inverta/api/nucleus/v1/nucleus";
import { OperatorService } from "@inverta/api/nucleus/v1/operator";
import { connectTo } from "@inverta/service/client";
import { decodeLogBlock, readLogBlocks, readLogPositions } from "@inverta/store";
import { describe, expect, test } from "vitest";
import { AdatcpClient } from "../gateway/adatcp-client.ts";
import { testToken, waitFor } from "../support/index.ts";
import type { Pause, Point } from "./pauses.ts";
import { Bank, balanceOf, type DatabaseNumber, databases, type Teller, withEtData } from "./rig.ts";

const bank = await Bank.start({
  secondEdition: "mainframe",
  gatewayEnv: { INVERTA_GLOBAL_HOLD_WAIT_MS: "300" },
  nucleusEnv: { INVERTA_LEASE_MS: "60000" },
});
const { sql } = bank.catalogs[1];
const [unchanged, moved] = [
  [1000, 1000],
  [990, 1010],
];
const prepared: Point[] = ["after-prepare-1", "after-prepare-2"];
const decided: Point[] = ["before-complete-1", "before-complete-2"];

/** The kinds of entry that `work` adds to each log. */
async function logged(work: () => Promise<unknown>): Promise<unknown[][]> {
  const starts = await Promise.all(databases.map((number) => readLogPositions(sql, number)));
  await work();
  return Promise.all(
    databases.map(async (number, index) => {
      const rows = await readLogBlocks(sql, number, starts[index]?.end ?? 0, 1 << 20);
      return rows.flatMap(({ block }) => decodeLogBlock(block)).map(({ content }) => content.case);
    }),
  );
}

async function pausedTransfer(
  points: Point[],
  teller: Teller = bank.teller(),
): Promise<{ isn: number; id: string; pause: Pause; response: Promise<number> }> {
  const isn = await bank.newAccount();
  await teller.transfer(isn, 10);
  const pause = bank.pauses.at(teller.job, points);
  const response = teller.response("ET", 1, withEtData("paused"));
  await pause.reached();
  const { transactions } = await bank.transactions().listInDoubt({});
  return { isn, id: transactions.at(-1)?.id ?? "", pause, response };
}

function stop({ job }: Teller, number: DatabaseNumber): Promise<unknown> {
  return bank.api(ControlService, number).stopUsers({ selection: { job } });
}

describe("ET", () => {
  test("commits two databases in two phases, and forgets its decision", async () => {
    const [isn, teller] = [await bank.newAccount(), bank.teller()];
    await teller.transfer(isn, 10);
    const both = ["preparation", "transaction"];
    expect(await logged(() => teller.must("ET"))).toEqual([both, both]);
    expect(await bank.balances(isn)).toEqual(moved);
    await waitFor(async () => (await sql`select from inverta.decisions`).length === 0);
  });

  test("takes one entry if one database has changes, and frees the other's holds", async () => {
    const [isn, teller] = [await bank.newAccount(), bank.teller()];
    await teller.must("HI", 1, { isn });
    await teller.add(2, isn, 5);
    expect(await logged(() => teller.must("ET"))).toEqual([[], ["transaction"]]);
    expect(await bank.balances(isn)).toEqual([1000, 1005]);
  });

  test("counts a user ID's commits and keeps its ET data at home, wherever the changes are", async () => {
    const [isn, teller] = [await bank.newAccount(), bank.teller()];
    await teller.must("OP", 1, { additions1: "HOME", recordBuffer: "." });
    for (const [index, options] of [withEtData("first"), {}].entries()) {
      await teller.add(2, isn, 5);
      expect((await teller.must("ET", 1, options)).commandId.readUInt32LE()).toBe(index + 1);
    }
    const stored = await bank
      .teller()
      .must("RE", 1, { option1: "I", additions1: "HOME", recordBufferSize: 5 });
    expect([stored.commandId.readUInt32LE(), String(stored.recordBuffer)]).toEqual([2, "first"]);

    await teller.transfer(isn, 10);
    await teller.must("CL");
    expect(await bank.balances(isn)).toEqual([990, 1020]);
    const opened = await bank.teller().must("OP", 1, { additions1: "HOME", recordBuffer: "." });
    expect(opened.commandId.readUInt32LE()).toBe(0);
  });

  test("over ADATCP commits two databases too", async () => {
    const management = connectTo(GatewayService, bank.gateway.address, testToken);
    const { listener } = await management.addListener({ listener: { role: "writer" } });
    const [isn, client] = [await bank.newAccount(), await AdatcpClient.open(`127.0.0.1:${listener?.port}`)];
    for (const db of databases) {
      const buffers = [
        { type: "F", data: "BA." },
        { type: "R", data: String(moved[db - 1]).padStart(8, "0") },
      ];
      const operands = buffers.map(({ type, data }) => ({
        type,
        data: Buffer.from(data),
        size: data.length,
      }));
      expect((await client.call("A1", { db, file: 1, isn, options: "H" }, operands)).rsp).toBe(0);
    }
    const both = ["preparation", "transaction"];
    expect(await logged(async () => expect((await client.call("ET", { db: 2 })).rsp).toBe(0))).toEqual([
      both,
      both,
    ]);
    client.socket.destroy();
    expect(await bank.balances(isn)).toEqual(moved);
  });

  test("keeps the holds that option H asks for", async () => {
    const [isn, teller] = [await bank.newAccount(), bank.teller()];
    await teller.transfer(isn, 10);
    await teller.must("ET", 1, { option3: "H" });
    for (const number of databases)
      expect(await bank.teller().response("HI", number, { isn, option1: "R" })).toBe(145);
    await teller.must("BT");
    expect(await bank.balances(isn)).toEqual(moved);
  });

  test("backs all out if one database refuses to prepare", async () => {
    const [isn, teller] = [await bank.newAccount(), bank.teller()];
    // With savepoints, a duplicate is found only by the ET.
    await teller.must("OP", 2, { option1: "S", recordBuffer: "." });
    await teller.transfer(isn, 10);
    for (const _ of [1, 2]) await teller.must("N1", 2, { formatBuffer: "KY.", recordBuffer: "TWICE   " });
    const entries = await logged(async () =>
      expect(await teller.call("ET")).toMatchObject({
        response: 9,
        message: expect.stringContaining("response 198"),
      }),
    );
    expect(entries).toEqual([["preparation", "preparedBackout"], []]);
    expect(await bank.balances(isn)).toEqual(unchanged);
    expect(await teller.response("ET")).toBe(0);
  });

  test("has savepoints that span databases", async () => {
    const [isn, teller] = [await bank.newAccount(), bank.teller()];
    for (const number of databases) await teller.must("OP", number, { option1: "S", recordBuffer: "." });
    const save = async (): Promise<Buffer> => (await teller.must("ET", 1, { option1: "S" })).commandId;
    await teller.add(1, isn, 1);
    const first = await save();
    await teller.transfer(isn, 10);
    const second = await save();
    await teller.transfer(isn, 100);
    await teller.must("BT", 1, { option1: "S", commandId: second });
    const read = async (number: number): Promise<number> =>
      Number(String((await teller.must("L1", number, { isn, formatBuffer: "BA." })).recordBuffer));
    expect([await read(1), await read(2)]).toEqual([991, 1010]);
    await teller.must("BT", 1, { option1: "S", commandId: first });
    expect(await teller.response("BT", 1, { option1: "S", commandId: second })).toBe(21);
    await teller.must("ET");
    expect(await bank.balances(isn)).toEqual([1001, 1000]);
  });
});

describe("a part that is lost", () => {
  test.each([
    ["ET", 1],
    ["L1", 2],
  ])("costs the others when %s finds out", async (command, number) => {
    const [isn, teller] = [await bank.newAccount(), bank.teller()];
    await teller.transfer(isn, 10);
    await stop(teller, 2);
    expect(await teller.response(command, number, { isn, formatBuffer: "BA." })).toBe(9);
    expect(await teller.response("ET")).toBe(0);
    expect(await bank.balances(isn)).toEqual(unchanged);
  });

  test("costs the changes even if it had only a hold", async () => {
    const [isn, teller] = [await bank.newAccount(), bank.teller()];
    await teller.must("HI", 1, { isn });
    await teller.add(2, isn, 5);
    await stop(teller, 1);
    expect(await teller.response("ET", 2)).toBe(9);
    expect(await bank.balances(isn)).toEqual(unchanged);
  });

  test("frees the holds of an exclusive user too, who has no BT", async () => {
    const [isn, teller] = [await bank.newAccount(), bank.teller()];
    await bank.api(NucleusService, 1).defineFile({ file: 2, name: "OWN", fdt: "1,BA,8,U" });
    await teller.must("OP", 1, { recordBuffer: "EXU=2." });
    await teller.must("N1", 1, { file: 2, ...balanceOf(1) });
    await teller.must("HI", 1, { file: 2, isn: 1 });
    await teller.add(2, isn, 5);
    await stop(teller, 2);
    expect(await teller.response("L1", 2, { isn, formatBuffer: "BA." })).toBe(9);
    await teller.must("CL");
    expect(await bank.balances(isn)).toEqual(unchanged);
  });

  test("a BT that only one database takes leaves nothing to commit", async () => {
    const [isn, teller] = [await bank.newAccount(), bank.teller()];
    await teller.transfer(isn, 10);
    // Database 2 is of the mainframe edition, which refuses an option that means nothing.
    expect(await teller.response("BT", 1, { option1: "X" })).toBe(9);
    await teller.must("ET");
    expect(await bank.balances(isn)).toEqual(unchanged);
  });

  test("after a 148 from a database that had no part, the next call gets 9, once", async () => {
    const [isn, teller] = [await bank.newAccount(), bank.teller()];
    await teller.transfer(isn, 10);
    await bank.catalogs[1].databases.create({ number: 3 });
    expect(await teller.response("L1", 3, { isn })).toBe(148);
    expect(await bank.balances(isn)).toEqual(unchanged);
    expect(await teller.response("A1", 2, { isn, ...balanceOf(1) })).toBe(9);
    await teller.transfer(isn, 10);
    await teller.must("ET");
    expect(await bank.balances(isn)).toEqual(moved);
  });

  test("a deadlock across databases ends with response 9", async () => {
    const [isn, one, other] = [await bank.newAccount(), bank.teller(), bank.teller()];
    await one.add(1, isn, 1);
    await other.add(2, isn, 1);
    const replies = await Promise.all([one.call("HI", 2, { isn }), other.call("HI", 1, { isn })]);
    expect(replies).toContainEqual(
      expect.objectContaining({ response: 9, message: expect.stringContaining("waited too long") }),
    );
    for (const teller of [one, other]) await teller.must("ET");
    expect(await bank.balances(isn)).toEqual(replies.map(({ response }) => (response === 0 ? 1001 : 1000)));
  });
});

describe("a prepared transaction", () => {
  test("is listed, outlasts a stop and a file lock, and keeps RE waiting for its outcome", async () => {
    const teller = bank.teller();
    await teller.must("OP", 1, { additions1: "DOUBT", recordBuffer: "." });
    const { isn, pause, response } = await pausedTransfer(decided, teller);
    expect((await bank.transactions().listInDoubt({})).transactions).toMatchObject([
      {
        databases: [1, 2],
        parts: databases.map((database) => ({ database, changes: 1, heldRecords: 1 })),
        decision: TransactionOutcome.COMMIT,
        userId: "DOUBT",
        foreign: false,
      },
    ]);
    await stop(teller, 2);
    await bank.api(ControlService, 2).setFileLock({ file: 1, lock: 1 });
    await bank.api(ControlService, 2).setFileLock({ file: 1 });
    const { records } = await bank.api(OperatorService, 2).listHolds({ all: true });
    expect(records).toMatchObject([{ isn, holders: [{ job: teller.job }] }]);

    const reader = bank.teller();
    const stored = reader.must("RE", 1, { option1: "I", additions1: "DOUBT", recordBufferSize: 6 });
    const selection = { job: reader.job, running: true };
    await waitFor(async () => (await bank.api(OperatorService, 1).listUsers({ selection })).matchingUsers);
    pause.release();
    expect(await response).toBe(0);
    expect(String((await stored).recordBuffer)).toBe("paused");
    expect(await bank.balances(isn)).toEqual(moved);
  });

  test("is in the in-doubt table once flushed, and a suspension waits for it", async () => {
    const { isn, id, pause, response } = await pausedTransfer(prepared);
    const rows = async (): Promise<unknown[]> => {
      await bank.api(NucleusService, 2).flushBuffers({});
      return [...(await sql`select id from inverta.prepared_transactions where database = 2`)];
    };
    expect(await rows()).toEqual([{ id }]);
    // The refusal of one shows that the other is under way.
    const suspensions = [1, 2].map(() => bank.api(ControlService, 2).suspendTransactions({}));
    await expect(Promise.race(suspensions)).rejects.toThrow("suspended already");
    pause.release();
    expect(await response).toBe(0);
    const { position } = await Promise.any(suspensions);
    const [last] = decodeLogBlock(
      (await readLogBlocks(sql, 2, Number(position) - 2, 1))[0]?.block as Uint8Array,
    );
    expect(last?.content).toMatchObject({ case: "transaction", value: { globalId: id } });
    await bank.api(ControlService, 2).resumeTransactions({});
    expect(await rows()).toEqual([]);
    expect(await bank.balances(isn)).toEqual(moved);
  });

  test.each([
    [TransactionOutcome.COMMIT, 0, moved],
    [TransactionOutcome.BACK_OUT, 9, unchanged],
  ])("can be forced to outcome %i, which its user then gets", async (outcome, wanted, balances) => {
    const { isn, id, pause, response } = await pausedTransfer(prepared);
    expect(await bank.transactions().forceTransaction({ id, outcome })).toMatchObject({ ended: [1, 2] });
    expect(await bank.balances(isn)).toEqual(balances);
    pause.release();
    expect(await response).toBe(wanted);
    expect((await bank.transactions().listSuspects({})).suspects).toMatchObject([
      { id, outcome, databases: [1, 2] },
    ]);
    await bank.transactions().forgetSuspect({ id });
  });

  test("cannot be forced against its decision, or ended past the gateways", async () => {
    const { isn, id, pause, response } = await pausedTransfer(decided);
    const force = (request: { id: string; outcome?: TransactionOutcome }): Promise<unknown> =>
      bank.transactions().forceTransaction(request);
    await expect(force({ id, outcome: TransactionOutcome.BACK_OUT })).rejects.toThrow("will commit it");
    await expect(force({ id })).rejects.toThrow("say whether");
    await expect(force({ id: "none", outcome: TransactionOutcome.COMMIT })).rejects.toThrow("in doubt");
    const participant = connectTo(ParticipantService, bank.nuclei[1].callAddress, testToken);
    await expect(participant.completePrepared({ id })).rejects.toThrow("only a gateway");
    pause.release();
    expect(await response).toBe(0);
    expect(await bank.balances(isn)).toEqual(moved);
    expect((await bank.transactions().listSuspects({})).suspects).toEqual([]);
  });

  test("outlasts the time limit, and a refresh of its file waits for it", async () => {
    const { isn, pause, response } = await pausedTransfer(prepared);
    const [younger, other] = [bank.teller(), await bank.newAccount()];
    await younger.must("HI", 2, { isn: other });
    const control = bank.api(ControlService, 2);
    await control.setParameters({ values: { TT: "1" }, untilStop: true });
    await waitFor(async () => (await younger.response("L1", 2, { isn, formatBuffer: "BA." })) === 9);
    const entries = await logged(async () => {
      const refreshed = bank.api(NucleusService, 2).refreshFile({ file: 1 });
      await waitFor(async () => (await younger.response("HI", 2, { isn, option1: "R" })) === 17);
      pause.release();
      expect(await response).toBe(0);
      await refreshed;
    });
    expect(entries).toEqual([["transaction"], ["transaction", "fileEvent"]]);
  });
});

test("a gateway that has slept for over an hour gets no commit, since its backout may be forgotten", async () => {
  const { decisions } = bank.catalogs[1];
  const ago = (id: string, hours: number) => ({
    id,
    databases: [1, 2],
    startedAt: new Date(Date.now() - hours * 3_600_000),
  });
  const [recent, old] = [ago("recent", 0.5), ago("old", 25)];
  for (const each of [recent, old]) await decisions.propose(each, "back out");
  await decisions.forgetOld();
  expect([...(await decisions.find(["recent", "old"])).keys()]).toEqual(["recent"]);
  expect(await decisions.commit([recent, old])).toEqual(new Map([["recent", "back out"]]));
});
