import { startTestNats, type TestServer, waitFor } from "@inverta/test/support";
import { beforeAll, expect, onTestFinished, test } from "vitest";
import { createLogger } from "./log.ts";
import { NatsLink } from "./nats-link.ts";

let nats: TestServer;
beforeAll(async () => {
  nats = await startTestNats();
});

function open() {
  const link = new NatsLink({
    url: nats.url,
    name: "x",
    log: createLogger({ service: "x", level: "silent" }),
  });
  onTestFinished(() => link.close());
  return link;
}

test("it drops while NATS is down, connects when it comes, and keeps subscriptions over a crash", async () => {
  await nats.stop();
  const link = open();
  expect(link.publish("a", Uint8Array.of(1))).toBe(false);

  await nats.restart();
  const received = [];
  (await link.connection()).subscribe("a", { callback: (_, { data }) => void received.push(data[0]) });
  expect(link.publish("a", Uint8Array.of(2))).toBe(true);
  await waitFor(() => received.length === 1);

  await nats.kill();
  await waitFor(() => !link.isConnected);
  expect(link.publish("a", Uint8Array.of(3))).toBe(false);

  await nats.restart();
  await link.connection();
  expect(link.publish("a", Uint8Array.of(4))).toBe(true);
  await waitFor(() => received.length === 2);
  expect(received).toEqual([2, 4]);
});

test("a payload above the server's limit is dropped", async () => {
  const link = open();
  const { info } = await link.connection();
  expect(link.publish("a", new Uint8Array(info.max_payload + 1))).toBe(false);
});

test("a stalled server cannot make the buffer grow without limit", async () => {
  const link = open();
  await link.connection();
  const halfMegabyte = new Uint8Array(512 * 1024);
  await nats.kill("SIGSTOP");
  const accepted = Array.from({ length: 100 }, () => link.publish("a", halfMegabyte)).filter(Boolean);
  await nats.kill("SIGCONT");
  expect(accepted).toHaveLength(33);
  await waitFor(() => link.publish("a", halfMegabyte));
});
