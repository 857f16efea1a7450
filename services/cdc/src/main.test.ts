import { Code } from "@connectrpc/connect";
import { ExtractService } from "@inverta/api/cdc/v1/extract";
import { SubscriptionService, WhenFull } from "@inverta/api/cdc/v1/subscription";
import { TraceService } from "@inverta/api/review/v1/trace";
import { openCatalog } from "@inverta/catalog";
import { consume } from "@inverta/client";
import { connectTo, createLogger, NatsLink } from "@inverta/service";
import { createTestPostgres, startService, startTestNats, waitFor } from "@inverta/test/support";
import { LoggedDatabase } from "@inverta/test/support/logged-database";
import { jetstream, jetstreamManager } from "@nats-io/jetstream";
import { afterAll, expect, test } from "vitest";

const [url, natsServer] = await Promise.all([createTestPostgres(), startTestNats(1024 * 1024)]);
const servers = { INVERTA_POSTGRES_URL: url, INVERTA_NATS_URL: natsServer.url };
const plog = await startService("plog", { ...servers, INVERTA_SEGMENT_BYTES: "20000" });
const cdc = await startService("cdc", { ...servers, INVERTA_PLOG_ADDRESS: plog.address });
const client = connectTo(SubscriptionService, cdc.address, cdc.token);
const catalog = openCatalog(url);
const link = new NatsLink({
  url: natsServer.url,
  name: "test",
  log: createLogger({ service: "test", level: "silent" }),
});
const nats = await link.connection();
const { streams } = await jetstreamManager(nats);
afterAll(() => Promise.all([catalog.close(), link.close()]));

let lastDatabase = 0;

/** Positions 1 to 3 define its files. */
async function newDatabase() {
  const log = await LoggedDatabase.create(catalog, ++lastDatabase);
  for (const file of [1, 2]) await log.define(file, "1,AA,20,A\n1,AB,4,P");
  await log.define(3, "1,AA,0,A,LA,MU");
  return { log, database: log.number };
}

const store = (isn, file = 1) => ({ file, isn, after: { AA: `record ${isn}`, AB: isn } });
const statusOf = async (name) =>
  (await client.listSubscriptions({})).subscriptions.find((each) => each.name === name);
const caughtUp = (name) => waitFor(async () => (await statusOf(name)).lag === 0n);
const stateOf = async (name) => (await streams.info(`INVERTA_CDC_${name}`)).state;
const isnsOf = async (name) => (await messagesOf(name)).map((message) => message.json().source.isn);
const summaryOf = async (name) =>
  (await messagesOf(name)).map((message) => message.json().notice ?? message.json().source.isn);
const readerOf = (name, database) => catalog.readers.find({ database, kind: "subscription", name });
const failure = (code, text) => ({ code, rawMessage: expect.stringContaining(text) });

async function messagesOf(name) {
  await caughtUp(name);
  await link.connection();
  const { messages: count } = await stateOf(name);
  const consumer = await jetstream(nats).consumers.get(`INVERTA_CDC_${name}`);
  return count === 0 ? [] : Array.fromAsync(await consumer.fetch({ max_messages: count }));
}

test("a store, an update and a delete arrive with their images, places and IDs", async () => {
  const { log, database } = await newDatabase();
  await log.commit([[store(9)]]);
  const { subscription } = await client.subscribe({ name: "shape", database, files: [1] });
  expect(subscription.startPosition).toBe(4n);
  expect((await stateOf("shape")).messages).toBe(0);
  const [first, second] = [
    { AA: "MÜLLER", AB: -5 },
    { AA: "SMITH", AB: 7 },
  ];
  await log.commit([
    [{ file: 1, isn: 1, after: first }, store(1, 2), { file: 1, isn: 1, before: first, after: second }],
    [{ file: 1, isn: 1, before: second }],
  ]);

  const messages = await messagesOf("shape");
  const { history } = subscription;
  expect(messages.map((message) => [message.subject, message.headers.get("Nats-Msg-Id")])).toEqual(
    ["5:0", "5:2", "6:0"].map((id) => [`inverta.cdc.shape.${database}.1`, `${history}:${id}`]),
  );
  const events = messages.map((message) => message.json());
  expect(events[1]).toEqual({
    op: "u",
    before: { ISN: 1, ...first },
    after: { ISN: 1, ...second },
    source: {
      ...{ db: database, file: 1, isn: 1, position: "5", index: 2, history, fdtVersion: 1 },
      commitTime: new Date(Number(log.entries[4].timeMicros / 1000n)).toISOString().replace("Z", "000Z"),
      user: "USER",
      session: "session",
    },
    transaction: { id: `${history}:5`, place: 2, count: 2 },
    traceparent: null,
  });
  expect(events).toMatchObject([{ op: "c", before: null }, {}, { op: "d", after: null }]);

  await log.commit([[store(2, 2)]]);
  await waitFor(async () => (await catalog.subscriptions.find("shape")).position === 7);
});

test("subscribing again is harmless, and bad requests are refused", async () => {
  const { log, database } = await newDatabase();
  const request = { name: "again", database, files: [2, 1] };
  const twins = await Promise.all([client.subscribe(request), client.subscribe(request)]);
  expect(twins.map(({ created }) => created).sort()).toEqual([false, true]);
  await log.commit([[store(1)]]);
  expect(await client.subscribe({ ...request, files: [1, 2, 2] })).toMatchObject({
    subscription: { startPosition: 3n },
  });
  await streams.add({ name: "INVERTA_CDC_taken", subjects: ["elsewhere"] });
  for (const [change, code, text] of [
    [{ files: [1] }, Code.AlreadyExists, "for file 1, 2"],
    [{ name: "AGAIN" }, Code.AlreadyExists, "again already exists"],
    [{ name: "taken" }, Code.AlreadyExists, "already has a stream"],
    [{ files: [] }, Code.InvalidArgument, "at least one file"],
    [{ files: [1, 4] }, Code.NotFound, "no file 4"],
    [{ database: 999 }, Code.NotFound, "no database 999"],
    ...["", "a.b", "a b", ">", "../a", "a\n", "a".repeat(65)].map((name) => [
      { name },
      Code.InvalidArgument,
      "cannot name",
    ]),
  ]) {
    await expect(client.subscribe({ ...request, ...change })).rejects.toMatchObject(failure(code, text));
  }

  await client.unsubscribe({ name: "again" });
  await expect(stateOf("again")).rejects.toThrow("stream not found");
  await expect(client.unsubscribe({ name: "again" })).rejects.toMatchObject({ code: Code.NotFound });
  expect(await client.subscribe(request)).toMatchObject({
    created: true,
    subscription: { startPosition: 4n },
  });
});

test("a sampled commit continues through plog and cdc into the message", async () => {
  const review = await startService("review", { INVERTA_NATS_URL: natsServer.url });
  const { log, database } = await newDatabase();
  await client.subscribe({ name: "traced", database, files: [1] });
  const [traceId, commitSpanId] = ["ab".repeat(16), "cd".repeat(8)];
  await log.commit([[store(1)]], `00-${traceId}-${commitSpanId}-01`);
  const [message] = await messagesOf("traced");
  const traces = connectTo(TraceService, review.address, review.token);
  const spans = await waitFor(async () => {
    const { spans } = await traces.getTrace({ traceId });
    return spans.length === 2 && Object.fromEntries(spans.map((span) => [span.service, span]));
  });
  expect(spans.plog.parentSpanId).toBe(commitSpanId);
  expect(spans.cdc.parentSpanId).toBe(spans.plog.spanId);
  expect(message.headers.get("traceparent")).toBe(`00-${traceId}-${spans.cdc.spanId}-01`);
  expect(message.json().traceparent).toBe(message.headers.get("traceparent"));
  await review.stop();
});

test("an event that NATS cannot take travels by reference, for as long as the stream has its stand-in", async () => {
  const { log, database } = await newDatabase();
  const name = "overflow";
  await client.subscribe({ name, database, files: [1, 3] });
  // JSON needs six bytes for each of these characters.
  const AA = Array(Math.ceil(nats.info.max_payload / 96_000)).fill("\u0001".repeat(16_000));
  await log.commit([[store(1)], [{ file: 3, isn: 2, after: { AA } }], [store(3)]]);
  expect(await isnsOf(name)).toEqual([1, 2, 3]);
  const { overflow, ...standIn } = (await messagesOf(name))[1].json();
  expect(standIn).toMatchObject({ op: "c", after: null });
  const fetchWhole = async () =>
    Buffer.concat(await Array.fromAsync(client.readOverflow({ name, id: overflow.id }), ({ data }) => data));
  const whole = await fetchWhole();
  expect(whole).toHaveLength(overflow.bytes);
  expect(JSON.parse(whole.toString())).toEqual({ ...standIn, after: { ISN: 2, AA } });

  expect(await readerOf(name, database)).toMatchObject({ objectsPosition: 3 });
  await streams.purge(`INVERTA_CDC_${name}`, { seq: 3 });
  // Any request starts the publisher anew, which then looks at the stream's start without delay.
  await client.changeSubscription({ name, paused: false });
  await waitFor(() =>
    fetchWhole().then(
      () => false,
      ({ code }) => code === Code.NotFound,
    ),
  );
  expect(await readerOf(name, database)).toMatchObject({ position: 6, objectsPosition: 5 });
  await client.replay({ name, from: { case: "afterPosition", value: 3n } });
  await caughtUp(name);
  await client.changeSubscription({ name, paused: false });
  expect(await readerOf(name, database)).toMatchObject({ objectsPosition: 3 });
  await client.unsubscribe({ name });
  expect(await readerOf(name, database)).toBeUndefined();
});

test("a change applies after its position, however far behind the subscription is, also across a crash", async () => {
  const { log, database } = await newDatabase();
  const name = "changed";
  await client.subscribe({ name, database, files: [1], selections: [{ filter: "AB < 3" }] });
  await streams.update(`INVERTA_CDC_${name}`, { max_msgs: 1 });
  await log.commit([[store(1), store(2), store(3), store(1, 2)], [store(4)]]);
  await waitFor(async () => (await statusOf(name)).problem.includes("full"));
  const selections = [{ file: 1, filter: "AB > 5", fields: "AB" }];
  expect(await client.changeSubscription({ name, addFiles: [2], selections })).toMatchObject({
    position: 5n,
    subscription: { files: [1, 2], changePosition: 5n },
  });
  await log.commit([[store(5), store(6), store(2, 2)]]);
  // An empty stream leaves only the count of its messages to resume by.
  await cdc.kill();
  await streams.purge(`INVERTA_CDC_${name}`);
  await streams.update(`INVERTA_CDC_${name}`, { max_msgs: -1 });
  await cdc.restart();
  const messages = (await messagesOf(name)).map((message) => message.json());
  expect(messages).toMatchObject([
    { source: { isn: 2 }, transaction: { place: 2, count: 2 } },
    { notice: "subscription-changed", position: "5", files: [1, 2] },
    { source: { file: 1, index: 1 }, transaction: { place: 1, count: 2 } },
    { source: { file: 2, isn: 2 }, transaction: { place: 2, count: 2 } },
  ]);
  expect(messages[2].after).toEqual({ ISN: 6, AB: 6 });

  for (const [change, code, text] of [
    [{ selections: [{ filter: "AB = 1 or" }] }, Code.InvalidArgument, "the filter of file 1, column 10"],
    [{ selections: [{ file: 2, fields: "AA,ZZ" }] }, Code.InvalidArgument, "the fields of file 2, column 4"],
    [{ selections: [{ file: 3, fields: "AA" }] }, Code.InvalidArgument, "file 3 is not among"],
    [{ removeFiles: [1, 2] }, Code.InvalidArgument, "at least one file"],
    [{ addFiles: [9] }, Code.NotFound, "no file 9"],
    [{ limits: { bytesMax: 5n } }, Code.InvalidArgument, "1 MiB"],
  ]) {
    await expect(client.changeSubscription({ name, ...change })).rejects.toMatchObject(failure(code, text));
  }
  await log.commit([[store(7)]]);
  expect(await messagesOf(name)).toHaveLength(5);
});

test("a paused subscription holds its place, and a replay sends changes again under new IDs", async () => {
  const { log, database } = await newDatabase();
  const name = "replayed";
  await client.subscribe({ name, database, files: [1] });
  await client.subscribe({ name: "witness", database, files: [1] });
  await log.commit([[store(1)]]);
  await caughtUp(name);
  await client.changeSubscription({ name, paused: true });
  await log.commit([[store(2)]]);
  await caughtUp("witness");
  expect(await statusOf(name)).toMatchObject({ paused: true, position: 4n, lag: 1n });
  expect((await stateOf(name)).messages).toBe(1);
  await client.changeSubscription({ name, paused: false });
  await caughtUp(name);

  const micros = log.entries[4].timeMicros;
  const time = { seconds: micros / 1_000_000n, nanos: Number(micros % 1_000_000n) * 1000 };
  expect(await client.replay({ name, from: { case: "time", value: time } })).toMatchObject({ position: 4n });
  await caughtUp(name);
  await client.replay({ name, from: { case: "afterPosition", value: 2n } });
  expect(await summaryOf(name)).toEqual([1, 2, "replay", 2, "replay", 1, 2]);
  await expect(client.replay({ name, from: { case: "afterPosition", value: 6n } })).rejects.toMatchObject(
    failure(Code.FailedPrecondition, "past the end"),
  );
});

test("a subscription that retention has given up says so, and a replay starts it anew", async () => {
  const { log, database } = await newDatabase();
  const name = "abandoned";
  await client.subscribe({ name, database, files: [1] });
  await catalog.readers.giveUp({ database, kind: "subscription", name }, "over the cap");
  await waitFor(async () => (await statusOf(name)).problem.includes("over the cap"));
  await log.commit([[store(1)]]);
  await client.replay({ name, from: { case: "now", value: true } });
  await log.commit([[store(2)]]);
  expect(await summaryOf(name)).toEqual(["replay", 2]);
  expect(await statusOf(name)).toMatchObject({
    problem: "",
    warning: expect.stringContaining("skipped the changes at positions 4 to 4"),
  });
});

test("a replay that skips changes sends a copy's initial state again", async () => {
  const { log, database } = await newDatabase();
  const name = "skipping";
  await client.subscribe({ name, database, files: [1], initialState: true });
  await waitFor(async () => (await statusOf(name)).initialStates.length === 0);
  await client.changeSubscription({ name, paused: true });
  await log.commit([[store(1)]]);
  await log.flush();
  await client.replay({ name, from: { case: "now", value: true } });
  await client.changeSubscription({ name, paused: false });
  await waitFor(async () => (await stateOf(name)).messages === 6);
  expect((await messagesOf(name)).slice(2).map((message) => message.json())).toMatchObject([
    { notice: "replay", cause: "skipped" },
    { notice: "initial-state-started", cause: "skipped" },
    { op: "r", after: { ISN: 1 } },
    { notice: "initial-state-ended" },
  ]);
});

test("a filter whose file was defined anew gets a warning", async () => {
  const { log, database } = await newDatabase();
  const name = "outdated";
  await client.subscribe({ name, database, files: [1], selections: [{ filter: "AB > 0" }] });
  await log.define(1, "1,AA,20,A\n1,AB,4,P\n1,AC,1,A", 2);
  expect((await statusOf(name)).warning).toBe("");
  await log.define(1, "1,AA,5,U\n1,AB,5,A", 3);
  expect((await statusOf(name)).warning).toMatch(/^file 1 has other fields/);
});

test("a full stream drops its oldest messages, or stalls alone until its consumers have acknowledged", async () => {
  const { log, database } = await newDatabase();
  const bytesMax = 2n ** 20n;
  for (const [name, limits] of Object.entries({
    drops: { bytesMax, whenFull: WhenFull.DROP },
    stalls: { bytesMax },
    ages: { ageSecondsMax: 1 },
  }))
    await client.subscribe({ name, database, files: [3], limits });
  const isns = Array.from({ length: 30 }, (_, at) => at + 1);
  await log.commit(isns.map((isn) => [{ file: 3, isn, after: { AA: Array(6).fill("x".repeat(16_000)) } }]));
  expect(await isnsOf("drops")).toEqual(isns.slice(20));
  await waitFor(async () => (await statusOf("stalls")).problem.includes("its stream is full"));

  await using consumer = consume({ subscription: "stalls", name: "slow", natsUrl: natsServer.url });
  const seen = [];
  for await (const { changes } of consumer) if (seen.push(changes[0].isn) === isns.length) break;
  expect(seen).toEqual(isns);
  expect((await client.getSubscription({ name: "stalls" })).stream.consumers).toMatchObject([
    { name: "slow", lag: 1n },
  ]);
  await client.dropConsumer({ name: "stalls", consumer: "slow" });
  expect((await client.getSubscription({ name: "stalls" })).stream.consumers).toEqual([]);
  await waitFor(async () => (await stateOf("ages")).first_seq === 31);
});

test("when NATS has lost the messages of a step, the stream says so and the changes come again", async () => {
  const { log, database } = await newDatabase();
  const name = "powercut";
  await client.subscribe({ name, database, files: [1] });
  await log.commit([[store(1)]]);
  await caughtUp(name);
  await client.changeSubscription({ name, paused: true });
  await log.commit([[store(2)]]);
  const checkpoint = { step: 1, position: 5, sequence: 3 };
  await catalog.subscriptions.update(await catalog.subscriptions.find(name), checkpoint);
  await client.changeSubscription({ name, paused: false });
  expect(await summaryOf(name)).toEqual([1, "replay", 1, 2]);
  expect((await statusOf(name)).warning).toContain("after position 3 were sent again");
});

test("a deleted stream is created again with a warning, and a stranger's message leaves no hole", async () => {
  const { log, database } = await newDatabase();
  await client.subscribe({ name: "lost", database, files: [1] });
  await log.commit([[store(1), store(2)]]);
  await caughtUp("lost");
  await streams.delete("INVERTA_CDC_lost");
  await waitFor(() => stateOf("lost"));
  expect((await statusOf("lost")).warning).toContain("lacks the events up to position 4");
  await log.commit([[store(3)]]);
  expect((await messagesOf("lost")).map((message) => [message.seq, message.json().source.isn])).toEqual([
    [3, 3],
  ]);

  await jetstream(nats).publish("inverta.cdc.lost.x", JSON.stringify({ source: { isn: "stranger" } }));
  await log.commit([[store(4), store(5), store(6)]]);
  expect(await isnsOf("lost")).toEqual([3, "stranger", 4, 5, 6]);
});

test("publishing resumes in mid-transaction, whatever the checkpoint says", async () => {
  const { log, database } = await newDatabase();
  const names = ["partial", "purged", "ahead"];
  for (const name of names) {
    await client.subscribe({ name, database, files: [1] });
    await streams.update(`INVERTA_CDC_${name}`, { max_msgs: 2 });
  }
  await log.commit([[store(1), store(2), store(3), store(4)]]);
  for (const name of names)
    await waitFor(async () => (await statusOf(name)).problem.includes("maximum messages"));
  await cdc.kill();
  for (const name of names) await streams.update(`INVERTA_CDC_${name}`, { max_msgs: -1 });
  await streams.purge("INVERTA_CDC_purged");
  // As after a power cut that cost NATS two confirmed messages.
  await catalog.subscriptions.update(await catalog.subscriptions.find("ahead"), {
    position: 4,
    sequence: 4,
  });
  await log.commit([[store(5)]]);
  await cdc.restart();
  expect(await isnsOf("partial")).toEqual([1, 2, 3, 4, 5]);
  expect(await isnsOf("purged")).toEqual([3, 4, 5]);
  expect(await isnsOf("ahead")).toEqual([1, 2, 3, 4, 5]);
  expect((await statusOf("partial")).problem).toBe("");
});

test("an extract names its stretch and sends definitions before changes", async () => {
  const { log, database } = await newDatabase();
  await log.commit([[store(1, 2), store(2)], [store(3, 2)], [store(4)]]);
  const extracts = connectTo(ExtractService, cdc.address, cdc.token);
  const extract = (request) => Array.fromAsync(extracts.extractChanges({ database, files: [1], ...request }));
  const [first, ...rest] = await extract({});
  expect(first).toMatchObject({
    range: { afterPosition: 0n, untilPosition: 6n },
    definitions: [{ file: 1 }],
  });
  expect(rest.flatMap(({ changes }) => changes)).toMatchObject([
    { position: 4n, index: 1, userId: "USER", change: { isn: 2n } },
    { position: 6n, index: 0, change: { isn: 4n } },
  ]);
  expect(await extract({ afterPosition: 4n, untilPosition: 5n })).toMatchObject([{ changes: [] }]);
  await expect(extract({ files: [7] })).rejects.toMatchObject(failure(Code.NotFound, "no file 7"));
  await expect(extract({ afterPosition: 7n })).rejects.toMatchObject(
    failure(Code.FailedPrecondition, "past the end"),
  );
});

test("a subscription made while NATS is down starts at that moment", async () => {
  const { log, database } = await newDatabase();
  await natsServer.kill();
  await waitFor(async () => (await statusOf("shape")).problem === "NATS is out of reach");
  const { subscription } = await client.subscribe({ name: "early", database, files: [1] });
  expect(subscription.problem).toBe("NATS is out of reach");
  await expect(client.unsubscribe({ name: "early" })).rejects.toMatchObject({ code: Code.Unavailable });
  await log.commit([[store(1)]]);
  await natsServer.restart();
  expect(await isnsOf("early")).toEqual([1]);
  expect(await statusOf("early")).toMatchObject({ problem: "", warning: "" });
});

test("a transaction of 32 MiB passes through a heap of 80", async () => {
  const { log, database } = await newDatabase();
  await log.commit([[store(1), { file: 3, isn: 1, after: { AA: ["x".repeat(16_000)] } }]]);
  const [short, long] = log.entries[3].content.value.changes;
  await cdc.restart({ NODE_OPTIONS: "--max-old-space-size=80" });
  const selections = [{ file: 1, filter: "ISN <= 3000" }];
  await client.subscribe({ name: "huge", database, files: [1, 3], selections });
  const copies = (change, length) => Array.from({ length }, (_, at) => ({ ...change, isn: BigInt(at + 1) }));
  await log.append([
    { case: "transaction", value: { changes: [...copies(short, 300_000), ...copies(long, 1200)] } },
  ]);
  await caughtUp("huge");
  const last = await streams.getMessage("INVERTA_CDC_huge", { seq: 4200 });
  expect(last.json()).toMatchObject({
    source: { index: 301_199 },
    transaction: { place: 4200, count: 4200 },
  });
});
