import { connect, constants } from "node:http2";
import { BufferType } from "@inverta/api/call/v1/direct_call";
import { invertedListTable } from "@inverta/store";
import { beforeAll, expect, onTestFinished, test } from "vitest";
import { startNucleus, type TestNucleus, waitFor } from "../support/index.ts";
import { batchOf, newClient, RudeStream } from "./rig.ts";

const mebibyte = 1024 * 1024;
const connectionsMax = 20;

let nucleus: TestNucleus;

beforeAll(async () => {
  nucleus = await startNucleus({
    env: {
      INVERTA_CONNECTIONS_MAX: String(connectionsMax),
      INVERTA_ARRIVING_BYTES_MAX: String(80 * mebibyte),
    },
  });
});

/** Undefined if the nucleus closes it. */
function open() {
  const session = connect(`http://${nucleus.service.callAddress}`).on("error", () => {});
  onTestFinished(() => session.destroy());
  return new Promise((resolve) =>
    session.once("remoteSettings", () => resolve(session)).once("close", () => resolve(undefined)),
  );
}

/** Announces a message, and sends none of it. */
function announce(session, method, bytes) {
  const rpc = session.request({
    ":method": "POST",
    ":path": `/inverta.call.v1.DirectCallService/${method}`,
    "content-type": "application/grpc",
    authorization: `Bearer ${nucleus.service.token}`,
  });
  const header = Buffer.alloc(5);
  header.writeUInt32BE(bytes, 1);
  rpc
    .on("error", () => {})
    .resume()
    .write(header);
  const refusal = new Promise((resolve) => {
    for (const event of ["response", "trailers"])
      rpc.on(
        event,
        (found) =>
          found["grpc-status"] &&
          resolve(decodeURIComponent(`${found["grpc-status"]} ${found["grpc-message"]}`)),
      );
  });
  return { rpc, refusal };
}

async function sendLarge(): Promise<string> {
  const buffers = [{ type: BufferType.VALUE, data: Buffer.alloc(15 * mebibyte) }];
  using stream = new RudeStream(nucleus)
    .read()
    .send(batchOf({ controlBlock: { command: "RC" }, buffers }, 1), 6);
  let ending = "";
  void stream.status.then(({ details }) => {
    ending = details;
  });
  return await waitFor(() => (stream.replies === 6 ? "answered" : ending));
}

test.each([
  ["CallStream", expect.stringContaining("for arriving messages")],
  ["Call", "answered"],
])("messages that are arriving for %s have a total, which small ones pass", async (method, meanwhile) => {
  const session = await open();
  const rpcs = [announce(session, method, 60 * mebibyte), announce(session, method, 60 * mebibyte)];
  expect(await Promise.race(rpcs.map(({ refusal }) => refusal))).toMatch(
    /^8 .* bytes for arriving messages are in use/,
  );
  expect(await nucleus.client.session().call({ command: "RC" })).toMatchObject({ response: 0 });
  expect(await sendLarge()).toEqual(meanwhile);
  for (const { rpc } of rpcs) rpc.close(constants.NGHTTP2_CANCEL);
  await waitFor(async () => (await sendLarge()) === "answered");
});

test("one client's searches leave connections for another's", async () => {
  const [slow, quick] = [await nucleus.defineFile("1,AA,1,A,DE"), await nucleus.defineFile("1,AA,1,A,DE")];
  const { generation } = (await nucleus.catalog.files.list(1)).find(({ file }) => file === slow);
  const find = (client, file) =>
    client.session().call({ command: "S1", file, searchBuffer: "AA.", valueBuffer: "x" });
  const [flooder, other] = [newClient(nucleus), newClient(nucleus)];
  let flood = [];
  await nucleus.catalog.sql.begin(async (sql) => {
    await sql.unsafe(`lock table ${invertedListTable(generation)}`);
    flood = Array.from({ length: 50 }, () => find(flooder, slow));
    await waitFor(
      async () =>
        (
          await sql`select from pg_locks where not granted and relation = ${invertedListTable(generation)}::regclass`
        ).length >= 4,
    );
    const replies = await Promise.all(Array.from({ length: 20 }, () => find(other, quick)));
    expect(replies.map(({ response }) => response)).toEqual(Array(20).fill(0));
  });
  expect((await Promise.all(flood)).map(({ response }) => response)).toEqual(Array(50).fill(0));
  await Promise.all([flooder.close(), other.close()]);
});

test("connections beyond the limit are closed, and the open ones go on", async () => {
  const session = nucleus.client.session();
  await session.call({ command: "RC" });
  const opened = (await Promise.all(Array.from({ length: connectionsMax }, open))).filter(Boolean);
  expect(opened.length).toBeLessThan(connectionsMax);
  await waitFor(() => nucleus.service.logs().includes("INVERTA_CONNECTIONS_MAX"));
  expect(await session.call({ command: "RC" })).toMatchObject({ response: 0 });
  opened[0].destroy();
  await waitFor(open);
});
