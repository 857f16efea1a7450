import { expect, test } from "vitest";
import { createLogger } from "./log.ts";
import { retry, settlesWithin, sleep, supervise } from "./loop.ts";

function setUp() {
  const lines = [];
  const log = createLogger(
    { service: "x", level: "info" },
    { write: (line) => lines.push(JSON.parse(line)) },
  );
  const controller = new AbortController();
  return { lines, controller, options: { name: "work", log, signal: controller.signal, delayMsMin: 1 } };
}

test("retry goes on until the work succeeds, and logs each distinct failure once", async () => {
  const { lines, options } = setUp();
  const failures = ["a", "a", "b", "a", "b"];
  const result = await retry(options, async () => {
    if (failures.length > 0) throw new Error(failures.shift());
    return 42;
  });
  expect(result).toBe(42);
  expect(lines.map((line) => line.err?.message ?? line.msg)).toEqual(["a", "b", "work recovered"]);
});

test("a supervised loop ends quietly when its signal aborts", async () => {
  const { lines, controller, options } = setUp();
  const running = supervise(options, (signal) => sleep(3_600_000, signal));
  controller.abort();
  await running;
  expect(lines).toEqual([]);
});

test("settlesWithin tells finished work from stuck work", async () => {
  expect(await settlesWithin(3_600_000, Promise.reject(new Error("failed")))).toBe(true);
  expect(await settlesWithin(1, new Promise(() => {}))).toBe(false);
});
