import { connectNats, readStream, streamNameOf } from "@inverta/events";
import { jetstreamManager } from "@nats-io/jetstream";
import { expect, test } from "vitest";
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
