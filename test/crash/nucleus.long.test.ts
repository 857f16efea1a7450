import { create } from "@bufbuild/protobuf";
import { LogEntrySchema } from "@inverta/api/plog/v1/log_entry";
import { connect } from "@inverta/client";
import {
  appendLogBlock,
  Definitions,
  decodeLogBlock,
  encodeLogBlock,
  FencedError,
  flushEntries,
  readLogBlocks,
} from "@inverta/store";
import { expect, test } from "vitest";
import { Stage } from "../compat/scenario.ts";
import {
  createTestPostgres,
  startNucleus,
  startProxy,
  startService,
  startTestPostgresServer,
  type TestNucleus,
  waitFor,
} from "../support/index.ts";

const neverFlush = { INVERTA_FLUSH_DELAY_MS: "3600000" };
const shortLease = { INVERTA_LEASE_MS: "1500" };
const fb = "AA,AB.";

async function logOf({ catalog }: TestNucleus) {
  const rows = await readLogBlocks(catalog.sql, 1, 0, 2 ** 30);
  return { rows, entries: rows.flatMap(({ block }) => decodeLogBlock(block)) };
}

async function behindProxy(env = {}) {
  const postgresUrl = await createTestPostgres();
  const url = new URL(postgresUrl);
  const proxy = await startProxy(Number(url.port));
  url.port = String(proxy.port);
  return {
    proxy,
    nucleus: await startNucleus({ postgresUrl, env: { ...env, INVERTA_POSTGRES_URL: url.href } }),
  };
}

test("after kill -9, a commit that was never flushed is there and an open transaction is not", async () => {
  const nucleus = await startNucleus({ env: { ...neverFlush, ...shortLease } });
  const stage = await Stage.loaded(nucleus);
  await stage.play([
    ["V A1", { isn: 2, op1: "H", fb: "AB.", rb: "OPEN  " }],
    ["OP", { add1: "CLERK", rb: "." }],
    ["A1", { isn: 1, op1: "H", fb: "AB.", rb: "CLARK " }],
    ["N1", { fb, rb: "K006DAVIS " }, { isn: 6 }],
    ["E1", { isn: 6 }],
    ["ET", { op2: "E", rb: "STEP1" }],
  ]);
  const { logPosition, flushPosition } = await nucleus.management.getStatus({});
  expect(flushPosition).toBeLessThan(logPosition);
  await nucleus.service.kill("SIGKILL");
  await stage.play([["W L1", { isn: 1, fb }, { rsp: expect.toBeOneOf([148, 149]) }]]);
  await nucleus.service.restart();
  await stage.play([
    ["V ET", {}, { rsp: 9 }],
    ["W S1", { sb: "AB.", vb: "CLARK ", fb }, { isq: 1, rb: "K001CLARK " }],
    ["W S1", { sb: "AB.", vb: "OPEN  " }, { isq: 0 }],
    ["W L4", { isn: 2, op1: "R", fb }, { rb: "K002BAKER " }],
    ["W N1", { fb, rb: "K006DAVIS " }, { isn: 7 }],
    ["OP", { add1: "CLERK", op2: "E", rb: "." }, { cid: 1, rb: expect.stringMatching(/^STEP1/) }],
  ]);
});

test("commits that are ready together share one append, and backed-out work is never logged", async () => {
  const nucleus = await startNucleus();
  const stage = await Stage.loaded(nucleus);
  const users = [..."ABCDEFGH"];
  await Promise.all(users.map((user) => stage.play([[`${user} N1`, { fb: "AA.", rb: `NEW${user}` }]])));
  await stage.play([["E1", { isn: 1 }], ["BT"], ["ET"]]);
  await Promise.all(users.map((user) => stage.play([[`${user} ET`]])));
  const { rows, entries } = await logOf(nucleus);
  expect(entries.map(({ position }) => Number(position))).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9, 10]);
  expect(rows.at(-1)).toMatchObject({ firstPosition: 3, lastPosition: 10 });
});

test("ET waits while the flush is too far behind", async () => {
  const nucleus = await startNucleus({ env: { INVERTA_UNFLUSHED_BYTES_MAX: "1" } });
  const stage = await Stage.loaded(nucleus);
  let second: Promise<unknown> | undefined;
  await nucleus.catalog.sql.begin(async (sql) => {
    await sql`select from inverta.flush_positions for update`;
    await stage.play([["E1", { isn: 1 }], ["ET"], ["E1", { isn: 2 }]]);
    second = stage.play([["ET"]]);
    await waitFor(async () => (await stage.call("V L1", { isn: 3, fb })).rsp === 0);
    await waitFor(async () => (await nucleus.catalog.sql`select from pg_locks where not granted`).length > 0);
    expect(await nucleus.management.getStatus({})).toMatchObject({ logPosition: 3n, heldRecords: 1 });
  });
  await second;
  expect(await nucleus.management.getStatus({})).toMatchObject({ logPosition: 4n, heldRecords: 0 });
});

test("an append whose reply is lost is found in the log, and not made twice", async () => {
  const { proxy, nucleus } = await behindProxy(neverFlush);
  const stage = await Stage.loaded(nucleus);
  const { epoch } = await nucleus.management.getStatus({});
  const lost = proxy.loseReplyTo((bytes) => bytes.includes(Buffer.from("UNSURE").toString("hex")));
  await stage.play([["N1", { fb, rb: "K006UNSURE" }], ["ET"], ["E1", { isn: 1 }], ["ET"]]);
  await lost;
  expect((await logOf(nucleus)).entries.map(({ position }) => Number(position))).toEqual([1, 2, 3, 4]);
  expect(await nucleus.management.getStatus({})).toMatchObject({ epoch: epoch + 1n });
  await nucleus.management.flushBuffers({});
  await stage.play([["S1", { sb: "AB.", vb: "UNSURE" }, { isq: 1 }]]);
});

test("cut off from PostgreSQL, a nucleus stops answering, even from memory, and resumes afterwards", async () => {
  const { proxy, nucleus } = await behindProxy(shortLease);
  const stage = await Stage.loaded(nucleus);
  await stage.play([
    ["V E1", { isn: 2 }],
    ["W E1", { isn: 3 }],
    ["L1", { isn: 1, fb }],
  ]);
  proxy.cut();
  const commit = stage.call("W ET");
  await waitFor(async () => (await stage.call("L1", { isn: 1, fb })).rsp === 148);
  await stage.play([["V L1", { isn: 1, fb }, { rsp: 148 }]]);
  await waitFor(() => nucleus.service.state === "unready");
  proxy.mend();
  expect(await commit).toMatchObject({ rsp: 0 });
  await waitFor(() => nucleus.service.state === "ready");
  await stage.play([
    ["V ET", {}, { rsp: 9 }],
    ["S1", { sb: "AA,GE.", vb: "K001", ibl: 40 }, { isns: [1, 2, 5] }],
  ]);
});

test("a frozen nucleus is replaced, and once woken can neither read nor commit", async () => {
  const nucleus = await startNucleus({ env: shortLease });
  const stage = await Stage.loaded(nucleus);
  await stage.play([["A1", { isn: 1, op1: "H", fb: "AB.", rb: "ZOMBIE" }]]);
  await nucleus.service.kill("SIGSTOP");
  const late = Promise.all([stage.call("ET"), stage.call("V L1", { isn: 1, fb })]);

  const service = await startService("nucleus", { INVERTA_POSTGRES_URL: nucleus.postgresUrl });
  await using client = connect({ address: service.callAddress });
  const successor = new Stage({ ...nucleus, service, client }, stage.file);
  await successor.play([["A1", { isn: 1, op1: "H", fb: "AB.", rb: "CLARK " }], ["ET"]]);
  await nucleus.service.kill("SIGCONT");
  for (const { rsp } of await late) expect(rsp).toBeOneOf([148, 149]);
  expect(await nucleus.service.exited).toBe("exited with code 1");
  expect((await logOf(nucleus)).entries).toHaveLength(3);
  expect((await nucleus.catalog.databases.find(1))?.nucleus?.callAddress).toBe(service.callAddress);
});

test("an old epoch can neither append nor flush", async () => {
  const nucleus = await startNucleus();
  const fence = { database: 1, epoch: Number((await nucleus.management.getStatus({})).epoch) };
  await nucleus.service.restart();
  const entries = [create(LogEntrySchema, { position: 1n, content: { case: "transaction", value: {} } })];
  const { catalog } = nucleus;
  await expect(appendLogBlock(catalog.sql, fence, encodeLogBlock(entries))).rejects.toThrow(FencedError);
  await expect(flushEntries(catalog, new Definitions(catalog, 1), fence, entries)).rejects.toThrow(
    FencedError,
  );
  expect((await logOf(nucleus)).entries).toEqual([]);
});

test("every acknowledged commit survives kill -9 of PostgreSQL under load", async () => {
  const postgres = await startTestPostgresServer();
  const nucleus = await startNucleus({ postgresUrl: postgres.url });
  const stage = await Stage.empty(nucleus, "1,AA,8,A,DE,UQ");
  const acknowledged: string[] = [];
  let target = Number.POSITIVE_INFINITY;
  const users = [..."ABCD"].map(async (user) => {
    for (let count = 0; acknowledged.length < target; count++) {
      const key = `${user}${count}`.padEnd(8);
      if ((await stage.call(`${user} N1`, { fb: "AA.", rb: key })).rsp !== 0) continue;
      if ((await stage.call(`${user} ET`)).rsp === 0) acknowledged.push(key);
    }
  });
  await waitFor(() => acknowledged.length >= 100);
  await postgres.kill("SIGKILL");
  await postgres.restart();
  target = acknowledged.length + 100;
  await Promise.all(users);
  await nucleus.service.restart();
  const { rb } = await stage.call("L3", { cid: "ALL", add1: "AA", op1: "M", fb: "AA.", mbl: 1e6, rbl: 1e6 });
  expect(rb).toBe(acknowledged.sort().join(""));
});
