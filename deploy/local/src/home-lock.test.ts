import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { temporaryFolder } from "@inverta/test/support";
import { expect, onTestFinished, test } from "vitest";
import { createHome } from "./home.ts";
import { lockHolder, lockHome } from "./home-lock.ts";
import { writeState } from "./platform-state.ts";
import { identify, isAlive } from "./process-identity.ts";
import { stopPlatform } from "./stop-platform.ts";

function newHome() {
  const home = temporaryFolder();
  createHome(home);
  return home;
}

function idleProcess() {
  const child = spawn("sleep", ["600"]);
  onTestFinished(() => void child.kill("SIGKILL"));
  return child;
}

test("a home has one holder at a time", () => {
  const home = newHome();
  const unlock = lockHome(home);
  expect(() => lockHome(home)).toThrow(`already running in ${home} (pid ${process.pid})`);
  unlock();
  expect(lockHolder(home)).toBeUndefined();
  lockHome(home);
  expect(readdirSync(join(home, "run"))).toEqual(["lock-2"]);
});

test.each([
  ["is empty", ""],
  ["was cut short", '{"pid":'],
  [
    "names a pid that another process has now",
    JSON.stringify({ pid: process.pid, started: "before the reboot" }),
  ],
])("a lock that %s is stale", (_, content) => {
  const home = newHome();
  writeFileSync(join(home, "run", "lock-7"), content);
  lockHome(home);
  expect(lockHolder(home)).toEqual(identify(process.pid));
});

test("stopping ends orphans, even frozen ones, and spares a process that merely has a recorded pid", async () => {
  const home = newHome();
  const [orphan, stranger] = [idleProcess(), idleProcess()];
  const strangerIdentity = identify(stranger.pid);
  const reused = { pid: stranger.pid, started: "before the reboot" };
  writeFileSync(join(home, "run", "lock-1"), JSON.stringify(reused));
  writeState(home, {
    supervisor: reused,
    services: [{ process: identify(orphan.pid) }, { process: reused }],
  });
  orphan.kill("SIGSTOP");
  const orphanEnded = once(orphan, "exit");

  expect(await stopPlatform(home)).toBe(true);
  expect(await orphanEnded).toEqual([null, "SIGTERM"]);
  expect(isAlive(strangerIdentity)).toBe(true);
  expect(await stopPlatform(home)).toBe(false);
});
