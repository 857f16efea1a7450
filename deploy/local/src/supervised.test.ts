import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { temporaryFolder, waitFor } from "@inverta/test/support";
import { expect, onTestFinished, test } from "vitest";
import { LogFile } from "./log-file.ts";
import { restartDelayMs, Supervised } from "./supervised.ts";

function supervise(script, file = process.execPath) {
  const logFolder = temporaryFolder();
  const launch = () => ({ name: "toy", file, args: ["-e", script], env: {}, stopSignal: "SIGTERM" });
  const notices = [];
  const entry = new Supervised({ name: "toy", address: "" }, launch, {
    logFolder,
    onChange() {},
    onNotice: (text) => notices.push(text),
  });
  onTestFinished(() => entry.stop());
  return { entry, notices, log: join(logFolder, "toy.log") };
}

test("the state follows a process's reports, and its death brings a new one", async () => {
  const { entry, notices } = supervise(`
    process.on("disconnect", () => process.exit());
    process.on("SIGUSR2", () => process.send({ type: "state", state: "unready" }));
    process.send({ type: "state", state: "ready" });`);
  await entry.firstReady;
  const { pid } = entry.record.process;
  process.kill(pid, "SIGUSR2");
  await waitFor(() => entry.record.state === "unready");

  process.kill(pid, "SIGKILL");
  await waitFor(() => entry.record.state === "ready");
  expect(entry.record.process.pid).not.toBe(pid);
  await entry.stop();
  expect(entry.record).toMatchObject({ state: "stopped", restarts: 1, process: undefined });
  expect(notices).toEqual(["toy was ended by SIGKILL; restarting it"]);
});

test("a process that never starts is reported with its last words and its log", async () => {
  const { entry, log } = supervise('console.error("bad setting"); process.exit(3)');
  await expect(entry.firstReady).rejects.toThrow(
    `toy exited with code 3 while starting; its log is ${log}\n  bad setting`,
  );
  expect(readFileSync(log, "utf8")).toMatch(/^(\d{4}-\S+Z bad setting\n){3}/);
});

test("a missing program is reported", async () => {
  await expect(supervise("", "/no/such/program").entry.firstReady).rejects.toThrow(
    /could not be run.*ENOENT/,
  );
});

test("the first restart is immediate, and later ones back off to a limit", () => {
  expect([1, 2, 3, 4, 8, 2000].map(restartDelayMs)).toEqual([0, 100, 200, 400, 5000, 5000]);
});

test("a log keeps its latest lines within its limit, across restarts", () => {
  const path = join(temporaryFolder(), "x.log");
  for (let line = 100; line < 200; line++) new LogFile(path, 30).write(`line ${line}`);
  expect(readFileSync(`${path}.1`, "utf8") + readFileSync(path, "utf8")).toBe(
    "line 196\nline 197\nline 198\nline 199\n",
  );
  new LogFile(path, 30).write("x".repeat(100));
  expect(statSync(path).size).toBe(30);
});
