import { type Client, connect } from "@inverta/client";
import { afterEach, beforeAll, beforeEach, expect, test } from "vitest";
import {
  startNucleus,
  startProxy,
  type TestNucleus,
  type TestProxy,
  temporaryFolder,
  waitFor,
} from "../support/index.ts";

let nucleus: TestNucleus;
let proxy: TestProxy;
let client: Client;
let number: number;
let users = 0;

/** The command code as the control block's first field. */
const isCall = (command) => (bytes) => bytes.includes(`\x0a\x02${command}`);
const newUser = () => client.session({ userId: `USER${++users}` });
const stored = async () =>
  (await nucleus.client.session().file(number).readAll().toArray()).map(({ AA }) => AA);
const settled = () => waitFor(async () => (await nucleus.management.getStatus({})).heldRecords === 0);

function dropConnections() {
  proxy.cut();
  proxy.mend();
}

async function crash() {
  await nucleus.service.kill("SIGKILL");
  await nucleus.service.restart();
}

beforeAll(async () => {
  nucleus = await startNucleus({ env: { INVERTA_LEASE_MS: "1500" } });
  proxy = await startProxy(Number(nucleus.service.callAddress.split(":")[1]));
});

beforeEach(async () => {
  number = await nucleus.defineFile("1,AA,4,A,DE");
  client = connect({ address: `127.0.0.1:${proxy.port}` });
});

afterEach(() => {
  proxy.mend();
  return client.close();
});

test("calls of many sessions share a message", async () => {
  const read = () => client.session().call({ command: "L1", file: number, isn: 1, formatBuffer: "AA." });
  await read();
  let most = 0;
  void proxy.loseReplyTo((bytes) => {
    most = Math.max(most, bytes.toString("latin1").split("\x0a\x02L1").length - 1);
    return false;
  });
  const replies = await Promise.all(Array.from({ length: 50 }, read));
  expect(replies.map(({ response }) => response)).toEqual(Array(50).fill(113));
  expect(most).toBe(50);
});

test("a read whose reply was lost is repeated", async () => {
  const session = newUser();
  const file = session.file(number);
  await session.transaction(() => file.store({ AA: "ONE" }));
  const [record] = await Promise.all([file.read(1), proxy.loseReplyTo(isCall("L1"))]);
  expect(record).toEqual({ ISN: 1, AA: "ONE" });
});

test("an update whose reply was lost is not repeated, and dooms its transaction", async () => {
  const session = newUser();
  const file = session.file(number);
  void proxy.loseReplyTo(isCall("N1"));
  const outcome = session.transaction(async () => {
    await expect(file.store({ AA: "ONE" })).rejects.toMatchObject({
      code: "backed-out",
      response: 149,
      message: expect.stringContaining("not repeated"),
    });
    await expect(file.store({ AA: "TWO" })).rejects.toThrow("backed out earlier");
  });
  await expect(outcome).rejects.toThrow("cannot commit: the transaction was backed out earlier");
  await settled();
  await session.transaction(() => file.store({ AA: "NEXT" }));
  expect(await stored()).toEqual(["NEXT"]);
});

test("with a user ID, an ET whose reply was lost is found to have committed", async () => {
  const session = newUser();
  const file = session.file(number);
  for (const AA of ["ONE", "TWO"]) {
    const [isn] = await Promise.all([
      session.transaction(() => file.store({ AA })),
      proxy.loseReplyTo(isCall("ET")),
    ]);
    expect(await file.read(isn)).toMatchObject({ AA });
  }
  expect(await stored()).toEqual(["ONE", "TWO"]);
});

test("without one, its outcome is unknown", async () => {
  const session = client.session();
  void proxy.loseReplyTo(isCall("ET"));
  await expect(session.transaction(() => session.file(number).store({ AA: "ONE" }))).rejects.toMatchObject({
    code: "outcome-unknown",
    response: 149,
  });
});

test("so it is if the database stays away", async () => {
  const impatient = connect({ address: `127.0.0.1:${proxy.port}`, reconnectMs: 100 });
  const session = impatient.session({ userId: "HASTY" });
  void proxy.loseReplyTo(isCall("ET")).then(proxy.cut);
  const file = session.file(number);
  await expect(session.transaction(() => file.store({ AA: "ONE" }))).rejects.toMatchObject({
    code: "outcome-unknown",
  });
  await expect(file.read(1)).rejects.toMatchObject({ code: "unavailable", response: 148 });
  await impatient.close();
});

test("an ET that a killed nucleus never ran is found not to have committed", async () => {
  const session = newUser();
  const file = session.file(number);
  await session.transaction(() => file.store({ AA: "KEPT" }));
  const sent = Promise.withResolvers();
  void proxy.loseReplyTo((bytes) => {
    if (isCall("ET")(bytes)) sent.resolve();
    return false;
  });
  const outcome = session
    .transaction(async () => {
      await file.store({ AA: "LOST" });
      await nucleus.service.kill("SIGSTOP");
    })
    .catch((error) => error);
  await sent.promise;
  await crash();
  expect(await outcome).toMatchObject({ code: "backed-out", response: 149 });
  expect(await stored()).toEqual(["KEPT"]);
});

test("one that it committed just before the kill is found too", async () => {
  const session = newUser();
  const lost = proxy.loseReplyTo(isCall("ET")).then(proxy.cut);
  const outcome = session.transaction(() => session.file(number).store({ AA: "KEPT" }));
  await lost;
  await crash();
  proxy.mend();
  expect(await outcome).toBe(1);
  expect(await stored()).toEqual(["KEPT"]);
});

test("a kill costs open transactions and places in lists, and nothing else", async () => {
  const [idle, busy, reader] = [newUser(), client.session(), client.session()];
  await idle.transaction(() => Promise.all(["A", "B"].map((AA) => idle.file(number).store({ AA }))));
  const ordered = reader.file(number).readBy("AA", { batchSize: 1 })[Symbol.asyncIterator]();
  const physical = reader.file(number).readAll({ batchSize: 1 })[Symbol.asyncIterator]();
  await Promise.all([ordered.next(), physical.next()]);

  let restarted: Promise<unknown> | undefined;
  const lost = busy.transaction(async () => {
    await busy.file(number).store({ AA: "LOST" });
    await nucleus.service.kill("SIGKILL");
    restarted = nucleus.service.restart();
    await busy.file(number).store({ AA: "HALF" });
  });
  await expect(lost).rejects.toMatchObject({ code: "backed-out" });
  await idle.transaction(() => idle.file(number).store({ AA: "C" }));
  await restarted;
  expect((await physical.next()).value).toEqual({ ISN: 2, AA: "B" });
  await expect(ordered.next()).rejects.toThrow("the place of this read");
  expect(await stored()).toEqual(["A", "B", "C"]);
});

test("direct calls hear of a loss that the record API got over", async () => {
  const session = client.session();
  await session.call({ command: "OP" });
  dropConnections();
  expect(await session.file(number).read(1)).toBeUndefined();
  expect((await session.call({ command: "RC" })).response).toBe(9);
  expect((await session.call({ command: "RC" })).response).toBe(0);
});

test("the victim of a deadlock is backed out, and its loop outside the transaction goes on", async () => {
  const [winner, victim] = [newUser(), newUser()];
  const [mine, theirs] = [winner.file(number), victim.file(number)];
  await winner.transaction(() => Promise.all(["A", "B"].map((AA) => mine.store({ AA }))));
  const loop = theirs.readBy("AA", { batchSize: 1 })[Symbol.asyncIterator]();
  await loop.next();
  await winner.transaction(async () => {
    await mine.read(1, { hold: true });
    let waiting: Promise<unknown> | undefined;
    const lost = victim.transaction(async () => {
      await theirs.update(2, { AA: "LOST" });
      waiting = mine.read(2, { hold: true });
      await waitFor(async () => (await nucleus.management.getStatus({})).waitingCalls === 1);
      await theirs.delete(1);
    });
    await expect(lost).rejects.toMatchObject({ code: "backed-out", response: 9, subcode: 6 });
    expect(await waiting).toMatchObject({ AA: "B" });
  });
  expect((await loop.next()).value).toMatchObject({ AA: "B" });
});

test("closing a session commits nothing, and frees its user ID", async () => {
  const [first, second] = [client.session({ userId: "SHARED" }), client.session({ userId: "SHARED" })];
  const outcome = first.transaction(async () => {
    await first.file(number).store({ AA: "OPEN" });
    await expect(second.file(number).read(1)).rejects.toThrow("another session has the user ID SHARED");
    await first.close();
  });
  await expect(outcome).rejects.toThrow("the session has ended");
  expect(await second.file(number).read(1)).toBeUndefined();
});

test("a database that has never answered is not waited for", async () => {
  proxy.cut();
  await expect(client.session().file(number).read(1)).rejects.toThrow(
    `no nucleus answers at 127.0.0.1:${proxy.port}`,
  );
  const home = temporaryFolder();
  await expect(connect({ home }).session().file(1).read(1)).rejects.toThrow(
    `no platform is running in ${home}`,
  );
});
