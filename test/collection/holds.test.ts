import { DirectCallService } from "@inverta/api/call/v1/direct_call";
import { OperatorService } from "@inverta/api/nucleus/v1/operator";
import type { Session } from "@inverta/client";
import { connectTo, withTraceparent } from "@inverta/service/client";
import { afterEach, beforeAll, expect, test } from "vitest";
import { waitFor } from "../support/index.ts";
import { attributesOf, newTrace, Rig } from "./rig.ts";

let rig: Rig;
let file: number;
const sessions: Session[] = [];
beforeAll(async () => {
  rig = await Rig.start();
  file = await rig.nucleus.defineFile("1,AA,4,A,DE");
  const loader = user("loader");
  for (const recordBuffer of ["K001", "K002", "K003"])
    await loader.call({ command: "N1", file, formatBuffer: "AA.", recordBuffer });
  await loader.call({ command: "ET" });
});
afterEach(async () => {
  for (const session of sessions.splice(0)) session.abandon();
  await waitFor(async () => (await listHolds()).heldRecords === 0);
});

function user(name: string, userId?: string): Session {
  const session = rig.nucleus.client.session({
    userId,
    names: { user: name, job: "JOB", application: "APP", program: "PROG" },
  });
  sessions.push(session);
  return session;
}

const hold = (session: Session, isn: number, more = {}) =>
  session.call({ command: "HI", file, isn, ...more });
const waiting = (count: number) => waitFor(async () => (await listHolds()).waitingCalls === count);

function listHolds(request = {}) {
  const { address, token } = rig.nucleus.service;
  return connectTo(OperatorService, address, token).listHolds(request);
}

test("a chain of waits is listed with its root, and each wait is an event, a span and a metric", async () => {
  const [root, middle, last] = [user("root", "ROOT"), user("middle"), user("last")];
  const [rootTrace, middleTrace] = [newTrace(), newTrace()];
  const { events, before, after } = await rig.collect(async () => {
    await hold(root, 1, rootTrace);
    await hold(root, 3);
    await hold(middle, 2);
    const first = hold(middle, 1, middleTrace);
    await waiting(1);
    const second = hold(last, 2, { option3: "S" });
    await waiting(2);
    await hold(user("hasty"), 1, { option1: "R" });

    const blocker = {
      user: "root",
      userId: "ROOT",
      job: "JOB",
      application: "APP",
      program: "PROG",
      command: "HI",
      running: false,
    };
    const holds = await listHolds();
    expect(holds).toMatchObject({
      heldRecords: 3,
      matchingRecords: 2,
      records: [
        {
          ...{ file, fileName: `FILE-${file}`, isn: 1, exclusive: true },
          holders: [{ ...blocker, traceId: rootTrace.traceId }],
          waiters: [
            { user: "middle", running: true, idleMicros: 0n, traceId: middleTrace.traceId, wait: { isn: 1 } },
          ],
          rootBlockers: [blocker],
        },
        {
          isn: 2,
          holders: [{ user: "middle", wait: { file, isn: 1, exclusive: true } }],
          waiters: [{ user: "last", traceId: "", wait: { isn: 2, exclusive: false } }],
          rootBlockers: [blocker],
        },
      ],
    });
    const { holders: [holder] = [], waiters: [waiter] = [] } = holds.records[0] ?? {};
    expect(holder?.transactionMicros).toBeGreaterThan(holder?.idleMicros ?? 0n);
    expect(holder?.idleMicros).toBeGreaterThan(waiter?.wait?.micros ?? 0n);
    expect((await listHolds({ all: true, file })).records.map(({ isn }) => isn)).toEqual([1, 2, 3]);
    expect(await rig.metric("inverta_hold_waiters")).toBe(2);
    expect(await rig.metric("inverta_pool_entries", 'pool="hold_queue"')).toBe(3);
    expect(await rig.metric("inverta_hold_longest_wait_seconds")).toBeGreaterThan(
      Number(waiter?.wait?.micros) / 1e6,
    );

    await root.call({ command: "BT" });
    await first;
    await middle.call({ command: "BT" });
    await second;
  });

  const conflicts = events.filter(({ holdConflict }) => holdConflict);
  expect(
    conflicts.map(({ by, holder, response, holdConflict }) => [
      ...[by?.names?.user, holder?.names?.user, response, holdConflict?.file, holdConflict?.isn],
      (holdConflict?.waitMicros ?? 0) > 0,
    ]),
  ).toEqual([
    ["hasty", "root", 145, file, 1, false],
    ["middle", "root", 0, file, 1, true],
    ["last", "middle", 0, file, 2, true],
  ]);
  expect(conflicts[1]?.traceId).toBe(middleTrace.traceId);
  expect(after.throwbacks - before.throwbacks).toBe(2n);
  expect(await rig.metric("inverta_hold_wait_seconds_count")).toBe(2);

  const span = await rig.span(middleTrace.traceId, "hold wait");
  expect(span.parentSpanId).toBe((await rig.span(middleTrace.traceId, "HI")).spanId);
  expect(span.error).toBeUndefined();
  expect(span.links).toMatchObject([{ traceId: rootTrace.traceId }]);
  expect(attributesOf(span)).toMatchObject({
    "inverta.file": file,
    "inverta.isn": 1,
    "inverta.holder.session": conflicts[1]?.holder?.session,
    "inverta.holder.etid": "ROOT",
    "inverta.holder.user": "root",
  });
});

test("a sharer that wants the record for itself is blocked by the other sharers alone", async () => {
  const [first, second] = [user("first"), user("second")];
  for (const sharer of [first, second]) await hold(sharer, 1, { option3: "S" });
  void hold(first, 1);
  await waiting(1);
  expect((await listHolds()).records).toMatchObject([
    { exclusive: false, holderCount: 2, waiters: [{ user: "first" }], rootBlockers: [{ user: "second" }] },
  ]);
});

test("the list is bounded, and says what it leaves out", async () => {
  const holder = user("holder");
  for (const isn of [1, 2]) await hold(holder, isn);
  for (let count = 0; count < 120; count++) void hold(user("waiter"), 2);
  await waiting(120);
  const { records, matchingRecords } = await listHolds({ all: true, limit: 1 });
  expect([matchingRecords, records.length, records[0]?.waiters.length, records[0]?.waiterCount]).toEqual([
    2, 1, 100, 120,
  ]);
  await expect(listHolds({ limit: 1001 })).rejects.toThrow("1000 at most");
  await expect(listHolds({ file: 77 })).rejects.toThrow("no file 77");
  await expect(connectTo(OperatorService, rig.nucleus.service.address, "").listHolds({})).rejects.toThrow(
    "unauthenticated",
  );
});

test("a wait that ends in a backout is a failed span", async () => {
  const { traceId, traceparent } = newTrace();
  const waiter = user("waiter");
  await hold(user("holder"), 1);
  void hold(waiter, 1, { traceparent });
  await waiting(1);
  waiter.abandon();
  expect(await rig.span(traceId, "hold wait")).toMatchObject({ error: "response 9", links: [] });
  expect(attributesOf(await rig.span(traceId, "HI"))).toMatchObject({ "error.type": "9" });
});

test("a sampled call has the standard attributes, and spans for its reads and its commit", async () => {
  const { traceId, traceparent } = newTrace();
  const clerk = user("clerk");
  await clerk.call({ command: "S4", file, searchBuffer: "AA.", valueBuffer: "K003", traceparent });
  await clerk.call({ command: "A1", file, isn: 3, formatBuffer: "AA.", recordBuffer: "K004" });
  await clerk.call({ command: "ET", traceparent });
  const search = await rig.span(traceId, "S4");
  expect(attributesOf(search)).toMatchObject({
    "rpc.system.name": "grpc",
    "rpc.method": "inverta.call.v1.DirectCallService/CallStream",
    "db.system.name": "adabas",
    "db.namespace": "1",
    "db.operation.name": "S4",
    "db.collection.name": `${file}`,
    "db.response.status_code": "0",
    "inverta.user": "clerk",
  });
  const read = await rig.span(traceId, "read inverted list");
  expect([read.parentSpanId, attributesOf(read)["db.system.name"]]).toEqual([search.spanId, "postgresql"]);
  expect((await rig.span(traceId, "commit")).parentSpanId).toBe((await rig.span(traceId, "ET")).spanId);
  expect(await rig.metric("inverta_commit_duration_seconds_count")).toBe(2);
  expect(await rig.metric("inverta_command_duration_seconds_count", 'command="S4"')).toBe(1);
});

test("a call without trace context takes that of its RPC, unary or stream", async () => {
  const [ofRpc, own] = [newTrace(), newTrace()];
  const service = connectTo(DirectCallService, rig.nucleus.service.callAddress, rig.nucleus.service.token);
  await withTraceparent(ofRpc.traceparent, () => service.call({ call: { controlBlock: { command: "RE" } } }));
  async function* requests() {
    const calls = [
      { session: 1, call: { controlBlock: { command: "RC" }, traceparent: "malformed" } },
      { session: 2, call: { controlBlock: { command: "BT" }, traceparent: own.traceparent } },
    ];
    yield { calls };
  }
  await Array.fromAsync(service.callStream(requests(), { headers: { traceparent: ofRpc.traceparent } }));
  const spans = [rig.span(ofRpc.traceId, "RE"), rig.span(ofRpc.traceId, "RC"), rig.span(own.traceId, "BT")];
  expect(
    (await Promise.all(spans)).map((span) => `${attributesOf(span)["rpc.method"]}`.split("/")[1]),
  ).toEqual(["Call", "CallStream", "CallStream"]);
});

test("what is logged during a call names its trace, sampled or not", async () => {
  const { traceId } = newTrace();
  const { sql } = rig.nucleus.catalog;
  const reader = user("reader");
  await sql`alter table inverta.user_data rename to hidden`;
  const call = { command: "RE", option1: "A", traceparent: `00-${traceId}-00000000000000a1-00` };
  expect(await reader.call(call)).toMatchObject({ response: 99 });
  await sql`alter table inverta.hidden rename to user_data`;
  const line = await waitFor(() => /.*a call failed.*/.exec(rig.nucleus.service.logs())?.[0]);
  expect(line).toContain(`"traceId":"${traceId}"`);
});
