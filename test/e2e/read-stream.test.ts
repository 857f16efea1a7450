import { connectNats, readStream, streamNameOf } from "@inverta/events";
import { jetstreamManager } from "@nats-io/jetstream";
import { expect, onTestFinished, test } from "vitest";
import { startTestNats } from "../support/index.ts";

test.each([
  ["small", 350, 10],
  ["large", 20, 900_000],
])("a backlog of %s messages is read through one consumer", async (subscription, count, bytes) => {
  await using connection = await connectNats((await startTestNats()).url);
  const manager = await jetstreamManager(connection);
  await manager.streams.add({ name: streamNameOf(subscription), subjects: [subscription] });
  for (let sent = 0; sent < count; sent++)
    await manager.jetstream().publish(subscription, Buffer.alloc(bytes));

  const read = [];
  const { signal } = new AbortController();
  const options = { subscription, owner: undefined, afterSequence: 0, reconnectMs: 10_000, signal };
  for await (const { message } of readStream(connection, options))
    if (read.push(message.info) === count) break;

  expect(read.map(({ streamSequence }) => streamSequence)).toEqual(read.map((_, index) => index + 1));
  expect(new Set(read.map(({ consumer }) => consumer)).size).toBe(1);
});

test("a fetch does not outlast its connection, since its consumer may never answer again", async () => {
  const nats = await startTestNats();
  const connection = await connectNats(nats.url);
  onTestFinished(() => connection.close());
  const manager = await jetstreamManager(connection);
  await manager.streams.add({ name: streamNameOf("gone"), subjects: ["gone"] });
  await manager.jetstream().publish("gone");
  const { signal } = new AbortController();
  const reading = readStream(connection, {
    subscription: "gone",
    owner: undefined,
    afterSequence: 0,
    reconnectMs: 0,
    signal,
  });
  await reading.next();
  await nats.kill();
  await expect(reading.next()).rejects.toThrow(/timeout|disconnected/);
});
