import { setImmediate } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { intel, machines } from "../compat/raw-caller.ts";
import { Stage } from "../compat/scenario.ts";
import { Random, startNucleus, waitFor } from "../support/index.ts";
import { AdatcpClient } from "./adatcp-client.ts";
import { startGateway } from "./rig.ts";

const nucleus = await startNucleus();
const [{ adatcp, service }, { file }] = await Promise.all([
  startGateway(nucleus, { INVERTA_ADATCP_FRAME_MS: "3000", INVERTA_ADATCP_BYTES_MAX: String(2 ** 20) }),
  Stage.loaded(nucleus),
]);
const bystander = await AdatcpClient.open(adatcp);
const open = (machine = intel) => AdatcpClient.open(adatcp, machine);
const reading = (format = "AA.", size = 4) => [
  { type: "F", data: format },
  { type: "R", size },
];
const typeOf = (frame) => frame.readUInt32BE(12);
const expectUnnoticed = async () =>
  expect(await bystander.call("L1", { file, isn: 1 }, reading())).toMatchObject({ rsp: 0, rb: "K001" });

test("connect and disconnect have their exact lengths, and a second connect keeps the ID", async () => {
  const client = await AdatcpClient.dial(adatcp);
  const reply = await client.exchange(client.connectFrame());
  expect([reply.toString("latin1", 0, 8), reply.length, typeOf(reply), reply.readUInt32BE(32)]).toEqual([
    "ADATCP01",
    112,
    2,
    0,
  ]);
  expect(reply.toString("latin1", 36, 40)).toBe("C\0\0\0");
  const id = reply.subarray(16, 32);
  expect(id).not.toEqual(bystander.id);
  expect((await client.exchange(client.connectFrame())).subarray(16, 32)).toEqual(id);
  client.id = id;
  const farewell = await client.exchange(client.frame(4, Buffer.alloc(8)));
  expect([farewell.length, typeOf(farewell)]).toEqual([48, 5]);
});

test.each(machines)("a caller in $name gets its own order and characters back", async (machine) => {
  const client = await open(machine);
  const found = await client.call("S1", { file, db: 77 }, [
    ...reading("AA,AC,2,F.", 6),
    { type: "S", data: "AB." },
    { type: "V", data: "ADAMS " },
    { type: "I", size: 12 },
  ]);
  expect(found).toMatchObject({ rsp: 0, isn: 1, isq: 2 });
  expect(found.of("R")).toEqual(machine.bytes("K001", machine.integers(2, 120)));
  expect(found.of("I")).toEqual(machine.integers(4, 1, 5));
  // The port chooses the database.
  expect(machine.integerAt(found.acbx, 16, 4)).toBe(77);
  expect(machine.integerAt(found.frame, 52, 4)).toBe(2);
});

test("a read of 28 bytes takes 367, or 395 with the record buffer sent, and its reply 380", async () => {
  const client = await open();
  for (const [record, bytes] of [
    [{ size: 28 }, 367],
    [{ data: Buffer.alloc(28) }, 395],
  ]) {
    const request = client.callFrame("L1", { file, isn: 1 }, [
      { type: "F", data: "AA,8,A,AB,20,A." },
      { type: "R", ...record },
    ]);
    expect([request.length, (await client.exchange(request)).length]).toEqual([bytes, 380]);
  }
});

test.each([
  ["a success", "AA.", 0, 0],
  ["the nucleus's refusal", "AA,XX.", 41, 4],
])("after %s every ABD comes back, with only the bytes received changed", async (_, format, rsp, subcode) => {
  const client = await open();
  const raw = intel.acbx("L1", { file, isn: 1 }, [
    ...reading(format),
    { type: "S", size: 0 },
    { type: "M", size: 20 },
  ]);
  for (const { description } of raw.describedBuffers) description.copy(description, 32, 16, 24);
  raw.describedBuffers[0].description.write(" ", 6);
  const answer = client.read(await client.exchange(client.dataFrame(raw)));
  const received = [0, rsp ? 0 : 4, 0, 0];
  expect(answer.abds).toEqual(
    raw.describedBuffers.map(({ description }, index) =>
      Buffer.concat([description.subarray(0, 32), intel.integers(8, received[index], 0)]),
    ),
  );
  expect([answer.rsp, answer.subcode, answer.acbx.readUInt16LE(66)]).toEqual([rsp, subcode, subcode]);
});

test("frames may come a byte at a time, or many at once", async () => {
  const client = await AdatcpClient.dial(adatcp);
  for (const byte of client.connectFrame()) await setImmediate(client.socket.write(Buffer.of(byte)));
  client.id = (await client.receive()).subarray(16, 32);
  const isns = Array.from({ length: 300 }, (_, index) => [1, 2, 3, 5][index % 4]);
  const all = Buffer.concat(isns.map((isn) => client.callFrame("L1", { file, isn }, reading())));
  const random = new Random(1);
  for (let at = 0, bytes = 0; at < all.length; at += bytes) {
    bytes = 1 + random.below(random.chance(0.5) ? 30 : 3000);
    await setImmediate(client.socket.write(all.subarray(at, at + bytes)));
  }
  for (const isn of isns) expect(client.read(await client.receive()).rb).toBe(`K00${isn}`);
});

test("a request for the node list is framed by its header alone", async () => {
  const client = await open();
  const reply = await client.exchange(
    client.frame(7, Buffer.from("DATA0001"), intel.integers(4, 65_560, 3, 0, 0)),
  );
  expect([typeOf(reply), reply.readUInt32LE(52), reply.toString("latin1", 64)]).toEqual([
    8,
    4,
    `1(adatcp://${adatcp})`,
  ]);
});

describe.each([
  ["a dropped socket", (client) => client.socket.destroy()],
  ["a reset", (client) => client.socket.resetAndDestroy()],
  ["a disconnect", (client) => client.exchange(client.frame(4, Buffer.alloc(8)))],
])("%s", (_, leave) => {
  test("backs out, and frees the holds", async () => {
    const [client, other] = await Promise.all([open(), open()]);
    await client.call("A1", { file, isn: 2, options: "H" }, [
      { type: "F", data: "AB." },
      { type: "R", data: "GHOST " },
    ]);
    const waiting = other.call("L4", { file, isn: 2 }, reading("AB.", 6));
    await leave(client);
    expect(await waiting).toMatchObject({ rsp: 0, rb: "BAKER " });
    await other.call("CL");
  });
});

test("a socket that is lost while its call waits for a hold frees what it held", async () => {
  const [holder, waiter] = await Promise.all([open(), open()]);
  await holder.call("HI", { file, isn: 1 });
  await waiter.call("HI", { file, isn: 2 });
  waiter.socket.write(waiter.callFrame("HI", { file, isn: 1 }));
  await waitFor(async () => (await nucleus.management.getStatus({})).waitingCalls === 1);
  waiter.socket.destroy();
  await waitFor(async () => (await nucleus.management.getStatus({})).heldRecords === 1);
  await holder.call("CL");
});

describe("bad input", () => {
  const changed = (frame, change) => {
    change(frame);
    return frame;
  };
  const call = (client) => client.callFrame("L1", { file, isn: 1 }, reading());

  test.each([
    ["another protocol", () => Buffer.from("GET / HTTP/1.1\r\n"), 9, 64],
    ["a wrong magic", (client) => changed(client.connectFrame(), (frame) => frame.write("ADATCP02")), 3, 112],
    ["a connect of the wrong length", (client) => client.frame(1, Buffer.alloc(8)), 3, 112],
    [
      "an unknown byte order",
      (client) => changed(client.connectFrame(), (frame) => frame.writeUInt8(7, 104)),
      3,
      112,
    ],
    ["a disconnect of the wrong length", (client) => client.frame(4), 6, 48],
    ["an unknown type", (client) => client.frame(99), 9, 64],
    [
      "a length below the header's",
      (client) => changed(call(client), (frame) => frame.writeUInt32BE(3, 8)),
      9,
      64,
    ],
    ["a wrong eye-catcher", (client) => changed(call(client), (frame) => frame.write("DATA0002", 40)), 9, 64],
    [
      "a call without room for an ACBX",
      (client) => client.frame(7, Buffer.from("DATA0001"), intel.integers(4, 24, 1, 0, 0)),
      9,
      64,
    ],
    ["a frame that stalls", (client) => call(client).subarray(0, 300), 9, 64],
  ])("%s gets an error frame, and a reset", async (_, frameFor, type, bytes) => {
    const client = await open();
    client.socket.write(frameFor(client));
    await expectUnnoticed();
    const reply = await client.receive();
    expect([typeOf(reply), reply.length, reply.readUInt32BE(32) > 0]).toEqual([type, bytes, true]);
    expect(await client.closed).toBe("ECONNRESET");
  });

  test.each([
    ["another connection's ID", (frame) => bystander.id.copy(frame, 16), 149, 1039],
    ["more ABDs than the frame holds", (frame) => frame.writeUInt32LE(3, 56), 146, 0],
    ["fewer", (frame) => frame.writeUInt32LE(1, 56), 146, 0],
    ["four billion", (frame) => frame.writeUInt32LE(0xffff_ffff, 56), 253, 9],
    ["an ABD that sends more than came", (frame) => frame.writeBigUInt64LE(2n ** 60n, 256 + 24), 146, 0],
    ["an ABD of a huge size", (frame) => frame.writeBigUInt64LE(2n ** 60n, 304 + 16), 146, 2],
    ["an ABD of no known type", (frame) => frame.write("Z", 256 + 4), 253, 9],
    ["a block that is no ACBX", (frame) => frame.write("L1", 66), 22, 0],
  ])("%s gets a response, and the connection goes on", async (_, change, rsp, subcode) => {
    const client = await open();
    const reply = await client.exchange(changed(call(client), change));
    expect([typeOf(reply), reply.readUInt16LE(74)]).toEqual([8, rsp]);
    expect(client.read(reply).subcode).toBe(subcode);
    expect(client.read(await client.exchange(call(client))).rb).toBe("K001");
  });

  test("a call before the connect gets 149", async () => {
    expect((await (await AdatcpClient.dial(adatcp)).call("L1", { file, isn: 1 }, reading())).rsp).toBe(149);
  });

  test("a length of four gigabytes gets 146 at once", async () => {
    const client = await open();
    expect(
      client.read(
        await client.exchange(changed(call(client), (frame) => frame.writeUInt32BE(0xffff_ffff, 8))),
      ).rsp,
    ).toBe(146);
    expect(await client.closed).toBe("ECONNRESET");
  });

  test("a frame that there is no room for gets 255, and room is given back", async () => {
    const client = await open();
    const large = (bytes) =>
      client.call("L1", { file, isn: 1 }, [
        { type: "F", data: "AA." },
        { type: "R", data: Buffer.alloc(bytes) },
      ]);
    expect(await large(2_000_000)).toMatchObject({ rsp: 255, abds: { length: 2 } });
    for (let calls = 0; calls < 4; calls++)
      expect(await large(600_000)).toMatchObject({ rsp: 0, rb: "K001" });
  });

  test("changed frames get replies or error frames, and nothing else happens", async () => {
    const random = new Random(11);
    let client = await open();
    for (let round = 0; round < 1500; round++) {
      const frame = call(client);
      for (let changes = 1 + random.below(3); changes > 0; changes--)
        frame[12 + random.below(frame.length - 12)] = random.pick([0, 1, 255, random.below(256)]);
      const reply = await client.exchange(frame);
      if (typeOf(reply) === 8) continue;
      expect([3, 6, 9]).toContain(typeOf(reply));
      client = await open();
    }
    client.socket.destroy();
    await expectUnnoticed();
    expect(service.logs()).not.toMatch(/"level":(50|60|"error"|"fatal")/);
  });
});
