import { fromJson } from "@bufbuild/protobuf";
import { Code } from "@connectrpc/connect";
import { ChangeEventSchema } from "@inverta/api/cdc/v1/change_event";
import { ExtractService } from "@inverta/api/cdc/v1/extract";
import { SubscriptionService } from "@inverta/api/cdc/v1/subscription";
import { TraceService } from "@inverta/api/review/v1/trace";
import { openCatalog } from "@inverta/catalog";
import { connectTo, createLogger, NatsLink } from "@inverta/service";
import { createTestPostgres, startService, startTestNats, waitFor } from "@inverta/test/support";
import { LoggedDatabase } from "@inverta/test/support/logged-database";
import { jetstream, jetstreamManager } from "@nats-io/jetstream";
import * as fc from "fast-check";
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
  expect(events.map((event) => fromJson(ChangeEventSchema, event).source.position)).toEqual([5n, 5n, 6n]);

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

test("an event that NATS cannot take stalls its own subscription alone, and is not skipped", async () => {
  const { log, database } = await newDatabase();
  await client.subscribe({ name: "stuck", database, files: [1, 3] });
  await client.subscribe({ name: "free", database, files: [1] });
  // JSON needs six bytes for each of these characters.
  const AA = Array(Math.ceil(nats.info.max_payload / 96_000)).fill("\u0001".repeat(16_000));
  await log.commit([[store(1)], [{ file: 3, isn: 2, after: { AA } }], [store(3)]]);
  expect(await waitFor(async () => (await statusOf("stuck")).problem)).toMatch(/:5:0 needs .* max_payload/);
  expect(await isnsOf("free")).toEqual([1, 3]);
  expect((await stateOf("stuck")).messages).toBe(1);
  await client.unsubscribe({ name: "stuck" });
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
  await catalog.subscriptions.saveProgress((await catalog.subscriptions.find("ahead")).id, {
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

test("with cdc, plog and NATS killed in mid-stream, the stream equals the committed history", {
  timeout: 120_000,
}, async () => {
  const { log, database } = await newDatabase();
  await client.subscribe({ name: "crash", database, files: [1] });
  const step = fc.record({
    file: fc.constantFrom(1, 1, 1, 2),
    isn: fc.integer({ min: 1, max: 300 }),
    remove: fc.boolean(),
  });
  const victims = [cdc, plog, natsServer, cdc, natsServer, plog];
  const plans = await fc.sample(fc.array(step, { minLength: 1, maxLength: 120, size: "max" }), {
    seed: 20,
    numRuns: victims.length * 40,
  });
  const records = new Map();
  const expected = [];
  const applyStep = ({ file, isn, remove }) => {
    const before = records.get(`${file}/${isn}`);
    const after = before && remove ? undefined : { ISN: isn, AA: `file ${file}`, AB: expected.length };
    records.set(`${file}/${isn}`, after);
    if (file === 1) expected.push([String(log.entries.length + 1), before ?? null, after ?? null]);
    return { file, isn, before, after };
  };

  let killsInMidStream = 0;
  for (const victim of victims) {
    const published = expected.length;
    // Paused, cdc builds up a backlog, in which the kill then lands.
    await cdc.kill("SIGSTOP");
    for (const plan of plans.splice(0, 40)) await log.commit([plan.map(applyStep)]);
    await log.flush();
    await link.connection();
    await cdc.kill("SIGCONT");
    const seen = await waitFor(
      async () => {
        const { messages } = await stateOf("crash");
        return messages > published && messages;
      },
      { intervalMs: 1 },
    );
    await victim.kill();
    if (seen < expected.length) killsInMidStream++;
    await victim.restart();
  }
  expect(killsInMidStream).toBeGreaterThan(0);

  const events = (await messagesOf("crash")).map((message) => message.json());
  expect(events.map(({ source, before, after }) => [source.position, before, after])).toEqual(expected);
  for (const members of Map.groupBy(events, ({ transaction }) => transaction.id).values()) {
    expect(members.map(({ transaction }) => [transaction.place, transaction.count])).toEqual(
      members.map((_, at) => [at + 1, members.length]),
    );
  }
});
