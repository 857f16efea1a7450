import { execFile } from "node:child_process";
import { copyFileSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { promisify } from "node:util";
import { fromBinary } from "@bufbuild/protobuf";
import { ChangeEventSchema } from "@inverta/api/cdc/v1/change_event";
import { Encoding, SubscriptionService, WhenFull } from "@inverta/api/cdc/v1/subscription";
import { consume } from "@inverta/client";
import { connectNats } from "@inverta/events";
import { recordFromJson } from "@inverta/record";
import { connectTo } from "@inverta/service/client";
import { buildGeneration, compileDefinition, definitionFromMessage } from "@inverta/store";
import { jetstreamManager } from "@nats-io/jetstream";
import { afterAll, expect, test } from "vitest";
import { startNucleus, startService, startTestNats, temporaryFolder, waitFor } from "../support/index.ts";

const [nucleus, nats] = await Promise.all([
  startNucleus({ edition: "mainframe", env: { INVERTA_FLUSH_DELAY_MS: "10" } }),
  startTestNats(256 * 1024),
]);
const { client, management, catalog } = nucleus;
const servers = { INVERTA_POSTGRES_URL: nucleus.postgresUrl, INVERTA_NATS_URL: nats.url };
const plog = await startService("plog", servers);
const cdc = await startService("cdc", {
  ...servers,
  INVERTA_PLOG_ADDRESS: plog.address,
  INVERTA_CHUNK_RECORDS_MAX: "4",
});
const subscriptions = connectTo(SubscriptionService, cdc.address, cdc.token);
const connection = await connectNats(nats.url);
const { streams, consumers } = await jetstreamManager(connection);
afterAll(() => connection.close());

const session = client.session();
const commit = (file, work) => session.transaction(async () => work(session.file(file)));
const consumerOf = (subscription, options = {}) =>
  consume({ subscription, name: "test", natsUrl: nats.url, cdc, ...options });
const statusOf = async (name) => (await subscriptions.getSubscription({ name })).subscription;
const limitMessages = (name, max_msgs) => streams.update(`INVERTA_CDC_${name}`, { max_msgs });
const range = (first, last) => Array.from({ length: last - first + 1 }, (_, at) => first + at);
const numbered = (isn) => ({ AA: `R${isn}`, AB: isn });

async function load(file, isns) {
  const ended = new AbortController();
  const { value: lock } = await management.lockFile({ file }, ended)[Symbol.asyncIterator]().next();
  const { layout } = compileDefinition(definitionFromMessage(lock.file.definition));
  const plan = {
    database: 1,
    file,
    layout,
    current: Number(lock.currentGeneration),
    next: Number(lock.nextGeneration),
  };
  const records = async function* () {
    yield isns.map((isn) => ({ isn, record: recordFromJson(layout, numbered(isn)), origin: isn }));
  };
  await buildGeneration(catalog, plan, records());
  const topIsn = BigInt(Math.max(...isns));
  await management.switchGeneration({
    file,
    generation: lock.nextGeneration,
    topIsn,
    recordsLoaded: BigInt(isns.length),
  });
  ended.abort();
}

async function loadedFile(isns) {
  const file = await nucleus.defineFile("1,AA,8,A\n1,AB,4,U");
  await load(file, isns);
  return file;
}

/** All that the subscription has published and consumer `test` has not read, once it has caught up. */
async function drain(name, options = {}) {
  await waitFor(async () => {
    const { lag, initialStates, changePosition } = await statusOf(name);
    return lag === 0n && initialStates.length === 0 && changePosition === undefined;
  });
  await using consumer = consumerOf(name, options);
  const transactions = [];
  for await (const transaction of consumer) {
    transactions.push(transaction);
    await transaction.acknowledge();
    if ((await subscriptions.getSubscription({ name })).stream.consumers[0].lag === 0n) break;
  }
  return transactions;
}

function summaryOf(transactions) {
  return transactions.map(({ notice, changes }) =>
    notice
      ? [notice.notice, notice.cause ?? []].flat().join(" ")
      : changes.map(({ op, isn }) => op + isn).join(" "),
  );
}

/** Subscribes, and leaves an initial state stalled in its first chunk. */
async function stallInInitialState(name, file, request = {}) {
  await subscriptions.subscribe({ name, database: 1, files: [file], ...request });
  await limitMessages(name, 3);
  await subscriptions.sendInitialState({ name });
  await waitFor(async () => (await statusOf(name)).problem.includes("full"));
}

async function release(name) {
  await management.flushBuffers({});
  await limitMessages(name, -1);
  return drain(name);
}

test("an initial state is merged with the changes, and follows an added field, also across a crash", async () => {
  const file = await loadedFile(range(1, 10));
  await stallInInitialState("merged", file);
  await commit(file, async (records) => {
    await records.update(3, { AB: 33 });
    await records.update(6, { AB: 66 });
    await records.delete(7);
    await records.store(numbered(11));
  });
  await management.addFields({ file, fields: "1,AC,2,U,NC" });
  await cdc.kill();
  await cdc.restart();
  const transactions = await release("merged");
  expect(summaryOf(transactions)).toEqual([
    "initial-state-started request",
    "r1 r2 r3 r4",
    "u3 u6 d7 c11",
    "fields-added",
    "r5 r6 r8 r9",
    "r10",
    "initial-state-ended",
  ]);
  // The interrupted chunk is completed as it was read, before the update.
  expect(transactions[1].changes[2].after).toEqual({ ISN: 3, AA: "R3", AB: 3 });
  expect(transactions[4].changes[1]).toMatchObject({
    after: { AB: 66, AC: null },
    source: { fdtVersion: 2 },
  });
  expect(transactions[3].notice).toMatchObject({ file, fdtVersion: 2, fdt: expect.stringContaining("AC") });
  expect(transactions[6].notice).toMatchObject({ file, fromIsn: 1, records: 9 });

  await using later = client.session();
  await later.transaction(() => later.file(file).delete(1));
  await subscriptions.sendInitialState({ name: "merged", file, fromIsn: 3, toIsn: 5 });
  const more = await drain("merged");
  expect(summaryOf(more)).toEqual(["d1", "initial-state-started request", "r3 r4 r5", "initial-state-ended"]);
  expect(more[0].changes[0].before).toEqual({ ISN: 1, AA: "R1", AB: 1, AC: null });
});

test("a load starts an initial state again, and a refresh or a delete empties the file", async () => {
  const files = [await loadedFile(range(2, 7)), await loadedFile(range(1, 6)), await loadedFile(range(1, 6))];
  const names = ["loaded", "refreshed", "deleted"];
  for (const [at, name] of names.entries()) await stallInInitialState(name, files[at]);
  await load(files[0], [1]);
  await management.refreshFile({ file: files[1] });
  await commit(files[1], (records) => records.store(numbered(1)));
  await management.deleteFile({ file: files[2] });
  const [loaded, refreshed, deleted] = await Promise.all(names.map(release));
  expect(summaryOf(loaded).slice(1)).toEqual([
    "r2 r3 r4 r5",
    "loaded",
    "initial-state-ended restarted",
    "initial-state-started load",
    "r1 r2 r3 r4",
    "r5 r6 r7",
    "initial-state-ended",
  ]);
  expect(summaryOf(refreshed).slice(1)).toEqual(["r1 r2 r3 r4", "t0", "c1", "initial-state-ended"]);
  expect(summaryOf(deleted).slice(1)).toEqual(["r1 r2 r3 r4", "t0", "initial-state-ended"]);
  expect([refreshed, deleted].map((each) => each[2].changes[0].cause)).toEqual(["refresh", "file-delete"]);

  await management.defineFile({ file: files[2], name: "AGAIN", fdt: "1,ZZ,1,A" });
  await using writer = client.session({ userId: "WRITER" });
  const reply = await writer.call({
    command: "C5",
    option1: "R",
    file: files[2],
    recordBuffer: Buffer.from("MARK"),
  });
  expect(reply.response).toBe(0);
  expect((await drain("deleted")).map(({ notice }) => notice)).toMatchObject([
    { notice: "defined", fdtVersion: 2 },
    { notice: "user-data", file: files[2], data: btoa("MARK") },
  ]);
});

test("a filter and chosen fields apply to the initial state, and to records that enter and leave", async () => {
  const file = await loadedFile(range(1, 9));
  const selections = [{ filter: "AB in (2, 3) or AB > 8", fields: "AB" }];
  await subscriptions.subscribe({
    name: "chosen",
    database: 1,
    files: [file],
    selections,
    initialState: true,
  });
  expect(summaryOf(await drain("chosen")).slice(1, -1)).toEqual(["r2 r3", "r9"]);
  await commit(file, async (records) => {
    for (const [isn, AB] of [
      [1, 50],
      [2, 4],
      [4, 5],
      [9, 90],
    ])
      await records.update(isn, { AB });
  });
  const [{ changes }] = await drain("chosen");
  expect(
    changes.map(({ op, before, after, cause, transaction }) => [op, before, after, cause, transaction.count]),
  ).toEqual([
    ["c", null, { ISN: 1, AB: 50 }, "filter", 3],
    ["d", { ISN: 2, AB: 2 }, null, "filter", 3],
    ["u", { ISN: 9, AB: 9 }, { ISN: 9, AB: 90 }, undefined, 3],
  ]);
  await subscriptions.changeSubscription({ name: "chosen", selections: [{ filter: "AB = 4" }] });
  expect(summaryOf(await drain("chosen"))).toEqual([
    "subscription-changed",
    "initial-state-started subscription-changed",
    "r2",
    "initial-state-ended",
  ]);
});

test("both encodings give the same exact values, and large ones come by reference", async () => {
  const file = 100;
  const fdt =
    "1,AA,15,P\n1,AB,4,P\n1,AC,4,P\n1,AD,8,G\n1,AE,2,U,NC\n1,AF,PE\n2,AG,4,F,MU\n1,AH,0,A,LB\n1,AI,0,A,LA,MU";
  const ddm = `DB: 001 FILE: 100  - FEES
T L DB Name                              F Leng  S D Remark
- - -- --------------------------------  - ----  - - ------
  1 AB AMOUNT                            P  5.2
  1 AC PAID                              D
`;
  await management.defineFile({ file, name: "FEES", fdt, ddm });
  const encodings = { plain: Encoding.JSON, packed: Encoding.PROTOBUF };
  for (const [name, encoding] of Object.entries(encodings))
    await subscriptions.subscribe({ name, database: 1, files: [file], encoding, initialState: true });
  for (const name of Object.keys(encodings)) await drain(name);
  const exact = {
    AA: "-12345678901234567890123456789",
    AMOUNT: "10.50",
    PAID: "2024-02-29",
    AD: 2,
    AE: null,
    AF: [{ AG: [-7] }],
  };
  const [text, wide] = ["Grüße ".repeat(100_000).trim(), Array(10).fill("é".repeat(16_000))];
  await commit(file, async (records) => {
    await records.store({ ...exact, AH: text });
    await records.store({ AI: wide });
  });
  await management.addFields({ file, fields: "1,AJ,1,A" });
  const [plain, packed] = await Promise.all(Object.keys(encodings).map((name) => drain(name)));
  const contents = (transactions) => transactions.map(({ changes, notice }) => ({ changes, notice }));
  expect(contents(packed)).toEqual(contents(plain));
  expect(packed[0].changes.map(({ after }) => after)).toMatchObject([exact, { AI: wide }]);

  const [first, second] = await Promise.all(
    [3, 4].map(async (seq) =>
      fromBinary(ChangeEventSchema, (await streams.getMessage("INVERTA_CDC_packed", { seq })).data),
    ),
  );
  expect(first.after.fields.map(({ value }) => value.kind.case).join()).toBe(
    "integer,decimal,decimal,date,real,,list,largeObject,list",
  );
  expect(second.overflow.bytes).toBeGreaterThan(256 * 1024);

  await commit(file, (records) => records.delete(1));
  await using consumer = consumerOf("packed");
  const reference = packed[0].changes[0].after.AH;
  expect(Buffer.concat(await Array.fromAsync(consumer.readLarge(file, "AH", reference))).toString()).toBe(
    text,
  );
  const unknown = { largeObject: { ...reference.largeObject, id: "0".repeat(32) } };
  await expect(Array.fromAsync(consumer.readLarge(file, "AH", unknown))).rejects.toMatchObject({
    code: "not-found",
  });
});

test("a consumer goes on after what it has acknowledged, in whole transactions, and alone", async () => {
  const file = await loadedFile([1]);
  await subscriptions.subscribe({ name: "acks", database: 1, files: [file] });
  const storeTwo = () => commit(file, async (records) => [await records.store({}), await records.store({})]);
  for (const _ of range(1, 3)) await storeTwo();
  const loop = (options = {}) => {
    const consumer = consumerOf("acks", options);
    const transactions = consumer[Symbol.asyncIterator]();
    const next = async () => summaryOf([(await transactions.next()).value])[0];
    return { next, transactions, close: consumer.close, [Symbol.asyncDispose]: consumer.close };
  };
  await using first = loop();
  expect([await first.next(), await first.next()]).toEqual(["c2 c3", "c4 c5"]);
  await using second = loop();
  expect(await second.next()).toBe("c4 c5");
  await expect(first.next()).rejects.toThrow("now runs elsewhere");
  expect(await second.next()).toBe("c6 c7");

  // A consumer of JetStream's own keeps the stream full, in the middle of a transaction. A new one starts there.
  await consumers.add("INVERTA_CDC_acks", { durable_name: "idle", ack_policy: "explicit" });
  await limitMessages("acks", 7);
  await storeTwo();
  await waitFor(async () => (await statusOf("acks")).problem.includes("full"));
  await using latecomer = loop({ name: "late", from: "now" });
  const waiting = [second.next(), latecomer.next()];
  await waitFor(
    async () => (await subscriptions.getSubscription({ name: "acks" })).stream.consumers.length === 3,
  );
  await limitMessages("acks", -1);
  await storeTwo();
  expect(await Promise.all(waiting)).toEqual(["c8 c9", "c10 c11"]);

  const idle = latecomer.transactions.next();
  await latecomer.close();
  expect(await idle).toMatchObject({ done: true });
  await expect(loop({ transactionBytesMax: 500 }).next()).rejects.toThrow("exceeds transactionBytesMax");
  await expect(loop({ subscription: "nothing" }).next()).rejects.toMatchObject({ code: "not-found" });
  expect(() => consumerOf("acks", { name: "a.b" })).toThrow("cannot name a consumer");
});

test("a consumer is told when limits have dropped what it had not read", async () => {
  const file = await loadedFile([1]);
  await subscriptions.subscribe({
    name: "short",
    database: 1,
    files: [file],
    limits: { whenFull: WhenFull.DROP },
  });
  await limitMessages("short", 3);
  for (const _ of range(1, 2))
    await commit(file, async (records) => [await records.store({}), await records.store({})]);
  await expect(drain("short")).rejects.toMatchObject({
    code: "events-lost",
    message: expect.stringContaining("1 to 1"),
  });
  expect(summaryOf(await drain("short", { acceptLoss: true }))).toEqual(["events-lost", "c4 c5"]);
});

test("the example reads transactions with a plain NATS client", async () => {
  const file = await loadedFile([1]);
  await subscriptions.subscribe({ name: "example", database: 1, files: [file], initialState: true });
  const folder = temporaryFolder();
  for (const name of ["read-changes.js", "package.json"])
    copyFileSync(resolve(import.meta.dirname, "../../examples/nats", name), join(folder, name));
  symlinkSync(resolve(import.meta.dirname, "../node_modules"), join(folder, "node_modules"));
  const { stdout } = await promisify(execFile)(
    process.execPath,
    ["read-changes.js", nats.url, "example", "1"],
    { cwd: folder },
  );
  expect(stdout).toMatch(
    /^notice: initial-state-started\ntransaction at \d+\n {2}r \d+\/1 {"ISN":1,"AA":"R1","AB":1}\n$/,
  );
});
