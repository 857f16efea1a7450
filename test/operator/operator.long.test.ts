import { ControlService, FileLockKind } from "@inverta/api/nucleus/v1/control";
import { OperatorService } from "@inverta/api/nucleus/v1/operator";
import { connectTo } from "@inverta/service";
import { beforeAll, expect, test } from "vitest";
import { startNucleus, type TestNucleus, waitFor } from "../support/index.ts";

let nucleus: TestNucleus;
const operator = () => connectTo(OperatorService, nucleus.service.address, nucleus.service.token);
const control = () => connectTo(ControlService, nucleus.service.address, nucleus.service.token);

beforeAll(async () => {
  nucleus = await startNucleus({ env: { INVERTA_LEASE_MS: "1500" } });
});

function user(job, file) {
  const session = nucleus.client.session({ names: { job } });
  const reply = (command, more = {}) => session.call({ command, file, isn: 1, formatBuffer: "AA.", ...more });
  const call = async (command, more = {}) => (await reply(command, more)).response;
  const open = (recordBuffer, additions1 = "") => call("OP", { recordBuffer, additions1, isn: 0 });
  const value = async () => (await reply("L1")).recordBuffer.toString();
  return {
    call,
    open,
    value,
    change: (recordBuffer, more = {}) => call("A1", { option1: "H", recordBuffer, ...more }),
  };
}

async function fileWithRecords() {
  const file = await nucleus.defineFile("1,AA,2,A,DE");
  const session = user("SETUP", file);
  for (const recordBuffer of ["01", "02"]) await session.call("N1", { recordBuffer });
  await session.call("CL");
  return file;
}

const usersOf = async (selection) => (await operator().listUsers({ selection })).users;
const waits = (job, state) => waitFor(async () => (await usersOf({ job, running: true })).some(state));

test("the queues show who holds and who waits, and stopping the holder frees the waiter", async () => {
  const file = await fileWithRecords();
  const [holder, waiter, hasty] = ["HOLDER", "WAITER", "HASTY"].map((job) => user(job, file));
  await holder.open(`UPD=${file}.`, "U1");
  expect(await holder.change("XX")).toBe(0);
  const waiting = waiter.call("L4");
  await waits("WAITER", ({ summary }) => summary.wait?.isn === 1);
  expect(await hasty.call("L4", { option1: "R" })).toBe(145);

  expect(await usersOf({ file, holding: true })).toMatchObject([
    {
      summary: { job: "HOLDER", userId: "U1" },
      files: { [file]: "UPD" },
      heldRecords: 1,
      calls: 2n,
      token: "platform",
    },
  ]);
  expect(await usersOf({ running: true })).toMatchObject([
    { summary: { job: "WAITER", command: "L4" }, file },
  ]);
  expect((await operator().listHoldEvents({})).events).toMatchObject([
    { file, isn: 1, subcode: 2, affected: { job: "HASTY" }, causing: { job: "HOLDER" } },
  ]);

  await expect(control().stopUsers({ selection: { holding: true } })).rejects.toThrow(/say whom/);
  expect(await control().stopUsers({ selection: { job: "HOLDER" } })).toMatchObject({
    stopped: 1,
    backedOut: 1,
  });
  expect(await waiting).toBe(0);
  expect(await waiter.value()).toBe("01");
  expect(await hasty.open(".", "U1")).toBe(0);
  expect(await holder.call("ET")).toBe(9);
  await Promise.all([waiter.call("CL"), hasty.call("CL")]);
});

test("stopping a file's users ends a wait too, and spares one with EXF", async () => {
  const [file, own] = [await fileWithRecords(), await fileWithRecords()];
  const [holder, waiter, exclusive] = ["A", "B", "C"].map((job) => user(job, file));
  await exclusive.open(`EXF=${own},ACC=${file}.`);
  await holder.call("L4");
  const waiting = waiter.call("L4");
  await waits("B", ({ summary }) => summary.wait);
  expect(await control().stopUsers({ selection: { file } })).toMatchObject({ stopped: 2 });
  expect([await waiting, await holder.call("L1"), await exclusive.call("L1")]).toEqual([9, 9, 0]);
  await exclusive.call("CL");
});

test("each lock keeps out whom it should, and outlasts a restart", async () => {
  const file = await fileWithRecords();
  const [early, late] = ["EARLY", "LATE"].map((job) => user(job, file));
  const lock = (kind) => control().setFileLock({ file, kind });
  await early.change("XX");
  await lock(FileLockKind.ADVANCE);
  await expect(lock(FileLockKind.ADVANCE)).rejects.toThrow(/locked already/);
  expect([await late.call("L1"), await early.change("YY", { isn: 2 })]).toEqual([17, 0]);

  expect(await lock(FileLockKind.NON_EXCLUSIVE)).toMatchObject({ backedOut: 1 });
  expect([await early.call("ET"), await early.call("L1"), await late.open(`UPD=${file}.`)]).toEqual([
    9, 17, 48,
  ]);
  expect(await late.open(`EXU=${file}.`)).toBe(0);
  expect(await early.value()).toBe("01");
  await late.call("CL");

  await lock(FileLockKind.ALL);
  await expect(nucleus.management.refreshFile({ file })).rejects.toThrow(/locked file .* utilities too/);
  await nucleus.service.kill();
  await nucleus.service.restart();
  expect((await control().listFileLocks({})).locks).toEqual({ [file]: FileLockKind.ALL });
  await waitFor(async () => (await user("NEW", file).call("L1")) === 17);
  await lock(FileLockKind.USERS);
  await nucleus.management.refreshFile({ file });
  expect((await control().listFileLocks({})).locks).toEqual({});
});

test("a suspension lets open transactions finish, holds new ones, and serves reads", async () => {
  const file = await fileWithRecords();
  const [open, fresh, stopped] = ["OPEN", "FRESH", "STOPPED"].map((job) => user(job, file));
  await open.change("XX");
  // Whichever comes second is refused, which shows that the first has begun.
  const attempts = [control().suspendTransactions({}), control().suspendTransactions({})];
  await expect(Promise.race(attempts)).rejects.toThrow(/suspended already/);
  const suspending = Promise.any(attempts);
  const [changing, ending] = [fresh.change("YY", { isn: 2 }), stopped.call("L4")];
  for (const job of ["FRESH", "STOPPED"]) await waits(job, ({ suspended }) => suspended);
  expect([await open.change("ZZ"), await open.call("ET")]).toEqual([0, 0]);

  const { position, backedOut } = await suspending;
  expect(backedOut).toBe(0);
  expect(await open.value()).toBe("ZZ");
  await control().stopUsers({ selection: { job: "STOPPED" } });
  expect(await ending).toBe(9);
  expect(await nucleus.management.getStatus({})).toMatchObject({
    logPosition: position,
    flushPosition: position,
    heldRecords: 0,
  });
  expect(await control().resumeTransactions({})).toMatchObject({ position: position + 1n });
  expect(await changing).toBe(0);

  expect(await control().suspendTransactions({ waitSeconds: 1, resumeSeconds: 1 })).toMatchObject({
    backedOut: 1,
  });
  expect([await fresh.call("ET"), await fresh.change("YY"), await fresh.call("ET")]).toEqual([9, 0, 0]);
  await expect(control().resumeTransactions({})).rejects.toThrow(/not to be trusted/);
});

test("parameters take effect at once, all or none, and stay unless told otherwise", async () => {
  const file = await fileWithRecords();
  const session = user("P", file);
  const set = (values, untilStop = false) => control().setParameters({ values, untilStop });
  const values = async () =>
    Object.fromEntries(
      (await control().listParameters({})).parameters.map(({ name, value }) => [name, value]),
    );
  await expect(set({ READONLY: "YES", TT: "0" })).rejects.toThrow(
    "TT must be a whole number from 1 to 1000000",
  );
  await expect(set({ TTT: "1" })).rejects.toThrow(/no parameter "TTT"/);
  expect(await session.change("XX")).toBe(0);

  expect(await set({ tt: "1", LBP: "4M" }, true)).toMatchObject({ ignored: ["LBP"] });
  await waitFor(async () => (await usersOf({ job: "P", holding: true })).length === 0);
  expect(await session.call("ET")).toBe(9);
  await set({ UTIONLY: "yes" });
  expect(await session.call("L1")).toBe(148);
  await set({ UTIONLY: "default", READONLY: "ON", TLSCMD: "7" });
  expect([await session.change("XX"), await session.call("L4"), await session.change("XX")]).toEqual([
    22, 0, 22,
  ]);
  await expect(nucleus.management.refreshFile({ file })).rejects.toThrow(/read-only/);
  await session.call("CL");

  await nucleus.service.kill();
  await nucleus.service.restart();
  expect(await values()).toMatchObject({ TT: "900", READONLY: "YES", UTIONLY: "NO", TLSCMD: "7" });
  await set({ READONLY: "NO" });
  await waitFor(async () => (await user("NEW", file).call("L1")) === 0);
});

test("new files get the database's code page, and a utility's change ends an advance lock", async () => {
  await expect(control().setParameters({ values: { FACODE: "12" } })).rejects.toThrow(/code page/);
  await control().setParameters({ values: { FACODE: "273" } });
  const file = await fileWithRecords();
  await control().setParameters({ values: { FACODE: "default" } });
  await control().setFileLock({ file, kind: FileLockKind.ADVANCE });
  const { definition } = await nucleus.management.addFields({ file, fields: "1,AB,1,A" });
  expect([definition.codePage, await user("AFTER", file).value()]).toEqual([273, "01"]);
});

test("statistics count calls by command and file until they are reset", async () => {
  const file = await fileWithRecords();
  const session = user("S", file);
  await operator().resetStatistics({});
  for (const command of ["L1", "L1", "L4", "BT"]) await session.call(command);
  const { statistics } = await operator().resetStatistics({ parts: ["commands", "pools"] });
  expect(statistics).toMatchObject({
    commands: { L1: { calls: 2n }, L4: { calls: 1n }, BT: { calls: 1n } },
    files: { [file]: { calls: 3n } },
    counters: { userCommands: 4n },
  });
  const holdQueue = ({ pools }) => pools.find(({ name }) => name === "holdQueue");
  expect(holdQueue(statistics)).toMatchObject({ used: 0n, peak: 1n });
  const after = await operator().getStatistics({});
  expect([after.commands, after.counters.userCommands, holdQueue(after).peak]).toEqual([{}, 4n, 0n]);
});

test("a profile limits its user ID, and takes the ET data with it when deleted", async () => {
  const file = await fileWithRecords();
  const session = user("PROFILE", file);
  await control().putUserProfile({ profile: { userId: "LIM1", holdsMax: 1 } });
  await session.open(".", "LIM1");
  expect([await session.call("L4"), await session.call("L4", { isn: 2 })]).toEqual([0, 47]);
  await session.call("ET", { option2: "E", recordBuffer: "RESTART" });
  await expect(control().deleteUserProfiles({ userId: "LIM*" })).rejects.toThrow(/LIM1 has session/);
  await session.call("CL");
  expect(await control().listUserProfiles({})).toMatchObject({
    profiles: [{ userId: "LIM1", holdsMax: 1 }],
    withEtData: ["LIM1"],
  });
  expect(await control().deleteUserProfiles({ userId: "LIM*" })).toMatchObject({ deleted: 1 });
  expect((await control().listUserProfiles({})).profiles).toEqual([]);
});
