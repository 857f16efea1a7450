import { Code, ConnectError } from "@connectrpc/connect";
import { BufferType, DirectCallService } from "@inverta/api/call/v1/direct_call";
import { DirectoryService } from "@inverta/api/directory/v1/directory";
import { Health } from "@inverta/api/grpc/health/v1/health";
import { NucleusService } from "@inverta/api/nucleus/v1/nucleus";
import { connectTo } from "@inverta/service/client";
import { startNucleus, type TestNucleus, waitFor } from "@inverta/test/support";
import { beforeAll, expect, test } from "vitest";

let nucleus: TestNucleus;
beforeAll(async () => {
  nucleus = await startNucleus();
});

async function unary(session: string, command: string, file = 0, record = "") {
  const buffers = [
    { type: BufferType.FORMAT, data: Buffer.from("AA.") },
    { type: BufferType.RECORD, data: Buffer.from(record), size: 10 },
  ];
  const response = await connectTo(
    DirectCallService,
    nucleus.service.callAddress,
    nucleus.service.token,
  ).call({
    session,
    call: { controlBlock: { command, file, isn: 1n, additions3: Buffer.from("SECRET") }, buffers },
  });
  const block = response.reply?.controlBlock;
  expect(block?.additions3).toHaveLength(0);
  return {
    session: response.session,
    response: block?.response,
    record: Buffer.from(response.reply?.buffers[0]?.data ?? []).toString(),
  };
}

const failureOf = (call: Promise<unknown>) => call.then(() => undefined, ConnectError.from);

test("a unary session lasts as long as there is something to remember", async () => {
  const file = await nucleus.defineFile("1,AA,4,A");
  const { session } = await unary("", "N1", file, "ABCD");
  expect(session).not.toBe("");
  expect(await unary("", "L1", file)).toEqual({ session: "", response: 0, record: "ABCD" });
  expect(await unary(session, "ET")).toMatchObject({ session: "", response: 0 });
  expect((await nucleus.management.getStatus({})).sessions).toBe(0);
});

test("a unary session from before a restart gets response 9, not an empty commit", async () => {
  const file = await nucleus.defineFile("1,AA,4,A");
  const { session } = await unary("", "N1", file, "ABCD");
  await nucleus.service.restart();
  expect(await unary(session, "ET")).toMatchObject({ session: "", response: 9 });
  expect(await unary("", "L1", file)).toMatchObject({ response: 113 });
});

test("both listeners offer health without a token, and the directory with one", async () => {
  const { address, callAddress } = nucleus.service;
  await nucleus.catalog.databases.create({ number: 7 });
  for (const at of [address, callAddress]) {
    expect(await connectTo(Health, at, "").check({})).toMatchObject({ status: 1 });
    const directory = connectTo(DirectoryService, at, nucleus.service.token);
    expect((await directory.listDatabases({})).locations).toMatchObject([
      { database: 1, active: true, callAddress, managementAddress: address },
      { database: 7, active: false, callAddress: "" },
    ]);
    expect(await failureOf(directory.findDatabase({ database: 2 ** 32 - 1 }))).toMatchObject({
      code: Code.NotFound,
    });
  }
  expect(await failureOf(connectTo(NucleusService, address, "wrong").listFiles({}))).toMatchObject({
    code: Code.Unauthenticated,
  });
});

test("a faulty definition is refused by line and field, and stores nothing", async () => {
  const define = (request: object) =>
    failureOf(nucleus.management.defineFile({ file: 90, name: "F", fdt: "1,AA,4,A", ...request }));
  const { logPosition } = await nucleus.management.getStatus({});
  expect((await define({ fdt: "1,AA,4,A\n1,AB,4,Q" }))?.rawMessage).toMatch(/line 2, field AB/);
  for (const request of [{ name: "a; drop" }, { file: 0 }, { codePage: 12345 }]) {
    expect(await define(request)).toMatchObject({ code: Code.InvalidArgument });
  }
  expect(await nucleus.management.getStatus({})).toMatchObject({ logPosition });
  const twice = await Promise.all([define({}), define({})]);
  expect(twice.filter(Boolean)).toMatchObject([{ code: Code.AlreadyExists }]);
  expect(await nucleus.catalog.files.findVersion(1, 90, 1)).toMatchObject({ name: "F", codePage: 819 });
});

test("a utility's lock waits for open transactions, refuses new ones, and ends with its caller", async () => {
  const file = await nucleus.defineFile("1,AA,4,A");
  const [early, late] = [nucleus.client.session(), nucleus.client.session()];
  const store = { command: "N1", file, formatBuffer: "AA.", recordBuffer: "ABCD" };
  await early.call(store);
  const utility = new AbortController();
  const locked = nucleus.management
    .lockFile({ file }, { signal: utility.signal })
    [Symbol.asyncIterator]()
    .next();
  await waitFor(
    async () => (await late.call({ command: "L4", file, isn: 9, formatBuffer: "." })).response === 17,
  );
  expect(await early.call(store)).toMatchObject({ response: 0 });
  await early.call({ command: "ET" });
  const { value: lock } = await locked;
  expect(lock.file.topIsn).toBe(2n);
  expect(await early.call(store)).toMatchObject({ response: 17 });
  expect(await late.call({ command: "L1", file, isn: 2, formatBuffer: "AA." })).toMatchObject({
    response: 0,
  });

  utility.abort();
  await waitFor(async () => (await late.call(store)).response === 0);
  const switching = nucleus.management.switchGeneration({ file, generation: lock.nextGeneration });
  expect(await failureOf(switching)).toMatchObject({ code: Code.FailedPrecondition });
  await waitFor(async () => (await nucleus.catalog.files.unusedGenerations(1)).length === 0);
});
