import { readFileSync } from "node:fs";
import { BufferType, DirectCallService } from "@inverta/api/call/v1/direct_call";
import { connectTo } from "@inverta/service/client";
import { afterEach, beforeAll, expect, test, vi } from "vitest";
import { startNucleus, type TestNucleus, waitFor } from "../support/index.ts";
import { batchOf, newClient, RudeStream, readCall } from "./rig.ts";

// A flood takes several times as long on a busy machine.
vi.setConfig({ testTimeout: 300_000 });
const patience = { timeoutMs: 110_000 };

const mebibyte = 1024 * 1024;
/** Buffers lie outside the heap, so its cap does not cover them. */
const residentBytesMax = 900 * mebibyte;
/** Gives about a megabyte. */
const longFormat = `${Array(64).fill("LA,16000")}.`;

let nucleus: TestNucleus;
let file: number;

beforeAll(async () => {
  nucleus = await startNucleus({
    env: {
      NODE_OPTIONS: "--max-old-space-size=256",
      INVERTA_CALL_BYTES_MAX: String(128 * mebibyte),
      INVERTA_SESSIONS_MAX: "20000",
      INVERTA_LEASE_MS: "120000",
    },
  });
  file = await nucleus.defineFile("1,AA,4,A\n1,LA,0,A,LA");
  await othersWork();
});

/** A new client commits. Each of its calls takes a turn of the nucleus, which a flood has too. */
async function othersWork(transactions = 20): Promise<void> {
  const client = newClient(nucleus);
  const session = client.session();
  for (let count = 0; count < transactions; count++) {
    const store = { command: "N1", file, formatBuffer: "AA.", recordBuffer: "GOOD" };
    expect(await session.call(store)).toMatchObject({ response: 0 });
    expect(await session.call({ command: "ET" })).toMatchObject({ response: 0 });
  }
  await client.close();
}

async function sessions(): Promise<number> {
  return (await nucleus.management.getStatus({})).sessions;
}

afterEach(async () => {
  await waitFor(async () => (await sessions()) === 0, patience);
  if (process.platform !== "linux") return;
  const peak = /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${nucleus.service.pid}/status`, "utf8"))?.[1];
  expect(Number(peak) * 1024).toBeLessThan(residentBytesMax);
});

test("a client that reads no replies gets no more calls started, until it does", async () => {
  using rude = new RudeStream(nucleus).send(batchOf(readCall(file, longFormat, mebibyte), 1000));
  await waitFor(sessions, patience);
  await othersWork(100);
  expect(await sessions()).toBeLessThan(200);
  rude.read();
  await waitFor(() => rude.replies > 200, patience);
  expect(rude.responses).toEqual({ 0: rude.replies });
});

test("nor are its large messages taken in meanwhile", async () => {
  const buffers = [{ type: BufferType.VALUE, data: Buffer.alloc(15 * mebibyte) }];
  using rude = new RudeStream(nucleus).send(batchOf(readCall(file, longFormat, mebibyte), 1000));
  rude.send(batchOf({ controlBlock: { command: "RC" }, buffers }, 4, 2000), 10);
  await waitFor(sessions, patience);
  await othersWork(100);
});

test("a flood of large calls is worked off", async () => {
  const buffers = [{ type: BufferType.VALUE, data: Buffer.alloc(15 * mebibyte) }];
  using rude = new RudeStream(nucleus)
    .read()
    .send(batchOf({ controlBlock: { command: "RC" }, buffers }, 1), 20);
  await othersWork();
  await waitFor(() => rude.replies === 20, patience);
  expect(rude.responses[0]).toBeGreaterThan(0);
});

test("a flood of tiny calls is worked off", async () => {
  const batch = batchOf(readCall(file, "AA.", 4), 1000);
  using rude = new RudeStream(nucleus).read().send(Buffer.concat(Array(20).fill(batch)), 10);
  await othersWork();
  await waitFor(() => rude.replies === 200_000, patience);
});

test("millions of empty calls, or buffers, in one message are refused before they are decoded", async () => {
  using rude = new RudeStream(nucleus).read().send(Buffer.alloc(60 * mebibyte, batchOf(undefined, 1, 0)));
  expect((await rude.status).details).toContain("a message may have 250000 parts");
  const { callAddress, token } = nucleus.service;
  const unary = connectTo(DirectCallService, callAddress, token).call({
    call: { buffers: Array(300_000).fill({}) },
  });
  await expect(unary).rejects.toThrow("a message may have 250000 parts");
  await othersWork();
});

test("a client that opens sessions without end leaves room for others", async () => {
  using first = new RudeStream(nucleus).read().send(batchOf({ controlBlock: { command: "OP" } }, 30_000));
  await waitFor(() => first.replies === 30_000, patience);
  expect(first.responses).toEqual({ 0: 18_000, 72: 12_000 });
  using second = new RudeStream(nucleus).read().send(batchOf({ controlBlock: { command: "OP" } }, 5000));
  await waitFor(() => second.replies === 5000, patience);
  expect(second.responses).toEqual({ 0: 1000, 72: 4000 });
  await othersWork();
});

test("calls that wait for a hold keep no room for their replies", async () => {
  const client = newClient(nucleus);
  const holder = client.session();
  await holder.call({ command: "HI", file, isn: 1 });
  const read = {
    command: "L4",
    file,
    isn: 1,
    option3: "S",
    formatBuffer: "AA.",
    recordBufferSize: 2 * mebibyte,
  };
  const waiting = Array.from({ length: 500 }, () => client.session().call(read));
  await waitFor(async () => (await sessions()) === 501, patience);
  await holder.call({ command: "ET" });
  expect(new Set((await Promise.all(waiting)).map(({ response }) => response))).toEqual(new Set([0]));
  await client.close();
});

test("unary calls give back their room", async () => {
  const calls = connectTo(DirectCallService, nucleus.service.callAddress, nucleus.service.token);
  const replies = await Promise.all(
    Array.from({ length: 200 }, () => calls.call({ call: readCall(file, "AA.", 16 * mebibyte) })),
  );
  expect(new Set(replies.map(({ reply }) => reply?.controlBlock?.response))).toEqual(new Set([0]));
});
