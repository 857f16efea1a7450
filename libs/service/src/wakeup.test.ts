import { getEventListeners } from "node:events";
import { setImmediate } from "node:timers/promises";
import { expect, test } from "vitest";
import { Flag } from "./flag.ts";
import { Wakeup } from "./wakeup.ts";

const stateOf = (promise) => Promise.race([promise.then(() => "woken"), setImmediate("waiting")]);

test("notifications before a wait are kept, as one", async () => {
  const wakeup = new Wakeup();
  wakeup.notify();
  wakeup.notify();
  expect(await stateOf(wakeup.wait())).toBe("woken");
  expect(await stateOf(wakeup.wait())).toBe("waiting");
});

test("a notification just after the one that woke the loop is kept", async () => {
  const wakeup = new Wakeup();
  const first = wakeup.wait();
  wakeup.notify();
  await first;
  wakeup.notify();
  expect(await stateOf(wakeup.wait())).toBe("woken");
});

test("no listener stays on the signal, however the wait ends", async () => {
  const wakeup = new Wakeup();
  const controller = new AbortController();
  const notified = wakeup.wait(controller.signal);
  wakeup.notify();
  await notified;
  await wakeup.wait(controller.signal, 1);
  expect(getEventListeners(controller.signal, "abort")).toEqual([]);

  const aborted = wakeup.wait(controller.signal);
  controller.abort(new Error("stop"));
  await expect(aborted).rejects.toThrow("stop");
  expect(getEventListeners(controller.signal, "abort")).toEqual([]);

  wakeup.notify();
  expect(await stateOf(wakeup.wait())).toBe("woken");
});

test("every reader of a flag sees it change", async () => {
  const flag = new Flag();
  const readers = Promise.all([flag.until(true), flag.until(true)]);
  expect(await stateOf(readers)).toBe("waiting");
  flag.set(true);
  expect(await stateOf(readers)).toBe("woken");
});
