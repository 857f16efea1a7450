import { createLogger } from "@inverta/service";
import { expect, test } from "vitest";
import { batchOf, definitionOf } from "../reports/examples.ts";
import { Hub } from "./hub.ts";

const log = createLogger({ service: "test", level: "silent" });
const MINUTE_MS = 60_000;

function open() {
  const hub = new Hub({ reportBytesMax: 1_000_000, reportsMax: 8, timeZone: "UTC", log });
  const due = [];
  hub.observe({ rowsDue: ({ trigger, states }) => void due.push([trigger, states[0]?.rows[0]?.commands]) });
  let next = 1;
  const send = (count, skipped = 0) => {
    hub.add(batchOf(Array(count).fill({}), { firstSequence: BigInt(next + skipped) }));
    next += skipped + count;
  };
  const start = async (more, fields = "CMD COMMANDS") => {
    const { name } = await hub.save(definitionOf(fields, more), false);
    await hub.start(hub.prepare(name));
  };
  const counted = (name = "Test") => {
    const [counts] = hub.getStarted(name).report.counts();
    return { commands: counts?.rows[0]?.commands ?? 0, dropped: counts?.droppedCommands ?? 0 };
  };
  return { hub, due, send, start, counted };
}

test("a report counts commands and losses only while it is active", async () => {
  const { hub, due, send, start, counted } = open();
  send(1);
  send(1, 100);
  await start();
  send(2, 3);
  await hub.control("test", "suspend");
  send(1, 100);
  await hub.control("test", "resume");
  send(4);
  expect(counted()).toEqual({ commands: 6, dropped: 3 });
  await hub.control("test", "refresh");
  send(1);
  expect(counted()).toEqual({ commands: 1, dropped: 0 });
  await hub.control("test", "purge");
  expect(() => counted()).toThrow('start it with: inverta review start "Test"');
  expect(due).toEqual([]);
});

test("a close delivers the rows, and begins again as often as Max Restarts allows", async () => {
  const { hub, due, send, start } = open();
  await start({ options: { maxRestarts: 1 } });
  send(2);
  expect(await hub.control("Test", "close")).toMatchObject({ state: "active", restarts: 1 });
  send(3);
  expect(await hub.control("Test", "close")).toBeUndefined();
  expect(due).toEqual([
    ["close", 2],
    ["close", 3],
  ]);
});

test("intervals end on the clock, and the last one leaves its rows to be seen but delivers them once", async () => {
  const { hub, due, send, start, counted } = open();
  await start({ options: { intervalMinutes: 5, maxRestarts: 1 } });
  const endMs = (Math.floor(hub.getStarted("Test").sinceMs / (5 * MINUTE_MS)) + 1) * 5 * MINUTE_MS;
  send(2);
  await hub.tick(endMs - 1);
  send(1);
  await hub.tick(endMs);
  send(4);
  await hub.tick(endMs + 5 * MINUTE_MS);
  send(9);
  expect(hub.getStarted("Test").state).toBe("inactive");
  expect(counted().commands).toBe(4);
  await hub.shutdown();
  await hub.control("Test", "close");
  expect(due).toEqual([
    ["interval", 3],
    ["interval", 4],
  ]);
});

test("an edit reaches a report at its next start, and a name runs only once", async () => {
  const { hub, send, start, counted } = open();
  await start();
  await hub.save(definitionOf("CMD COMMANDS", { rules: "CMD=S1" }), true);
  send(1);
  expect(counted().commands).toBe(1);
  await expect(hub.start(hub.prepare("TEST"))).rejects.toThrow("already started");
  await hub.control("Test", "stop");
  await hub.start(hub.prepare("Test"));
  send(1);
  expect(counted().commands).toBe(0);
});

test("a report for one database ignores the others", async () => {
  const { send, start, counted } = open();
  await start({ database: "2" });
  send(1);
  expect(counted().commands).toBe(0);
});

test("the automatic reports start, and no more than the limit can", async () => {
  const { hub, start } = open();
  await hub.autoStart();
  expect(hub.started.map(({ definition }) => definition.name)).toEqual([
    "Commands by Hour",
    "Exceptional Response Codes",
    "Hold Conflicts by Holder",
    "Hold Waits",
    "Latency by Command",
    "Summary Report by File",
  ]);
  await start({ name: "A" });
  await start({ name: "B" });
  await expect(start({ name: "C" })).rejects.toThrow("INVERTA_REPORTS_MAX");
});

test("an edited supplied report returns to its original, which cannot be deleted", async () => {
  const { hub } = open();
  const original = hub.definitions.get("PRILOG Report");
  await hub.save({ ...original, rules: "FILE=1" }, true);
  await hub.delete("prilog");
  expect(hub.definitions.get("job\u00a0overview").name).toBe("Job Overview");
  expect(hub.definitions.get("PRILOG")).toBe(original);
  await expect(hub.delete("PRILOG")).rejects.toThrow("cannot be deleted");
});

test("a restored report carries on, and counts as dropped what came while nobody listened", async () => {
  const before = open();
  await before.start();
  before.send(5);
  const after = open();
  after.hub.restore([], before.hub.snapshots());
  after.send(2, 12);
  after.send(1);
  expect(after.counted()).toEqual({ commands: 8, dropped: 7 });
});

test("observers get a detail report's commands and a summary's exit command, whatever another one throws", async () => {
  const { hub, start, counted } = open();
  const seen = [];
  hub.observe({ selected: () => JSON.parse("") });
  hub.observe({
    selected: ({ indexes, lines }) => seen.push(indexes, lines().rows.length),
    exitCommand: ({ state, zero }) => zero([state.rows.findIndex(({ commands }) => commands === 2)]),
  });
  await start({ name: "Lines", detail: true, rules: "CMD=L1", options: { entries: 1 } }, "CMD");
  await start({ options: { exit: "x", exitCommand: "et" } });
  hub.add(batchOf([{}, { command: "ET" }, {}]));
  expect(seen).toEqual([[0, 2], 2]);
  expect(counted().commands).toBe(1);
});
