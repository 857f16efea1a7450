import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { startPlatform, temporaryFolder } from "@inverta/test/support";
import { expect, test } from "vitest";

const platform = await startPlatform();
const cdc = (...args) => platform.inverta(["cdc", ...args]);

test("changes made by direct calls can be subscribed to, read, listed and given up", {
  timeout: 90_000,
}, async () => {
  const fdt = join(temporaryFolder(), "people.fdt");
  writeFileSync(fdt, "1,AA,5,A\n1,AB,2,U\n");
  await platform.inverta(["file", "define", "--file", "7", "--name", "PEOPLE", "--fdt", fdt]);
  expect(await cdc("subscribe", "people", "--file", "7", "--file", "8")).toMatchObject({
    code: 1,
    stderr: "inverta: database 1 has no file 8\n",
  });
  expect((await cdc("subscribe", "people", "--file", "7")).stdout).toContain("inverta.cdc.people.>");

  const calls = [
    { cmd: "N1", file: 7, fb: "AA,AB.", rb: "SMITH41" },
    { cmd: "ET" },
    { cmd: "A1", file: 7, isn: 1, op1: "H", fb: "AB.", rb: "99" },
    { cmd: "BT" },
    { cmd: "A1", file: 7, isn: 1, op1: "H", fb: "AB.", rb: "42" },
    { cmd: "E1", file: 7, isn: 1 },
    { cmd: "ET" },
  ];
  await platform.inverta(["call"], { input: calls.map((call) => JSON.stringify(call)).join("\n") });

  const json = await cdc("tail", "people", "--from", "start", "--count", "3", "--json");
  expect(
    json.stdout
      .trimEnd()
      .split("\n")
      .map((line) => JSON.parse(line)),
  ).toMatchObject([
    { op: "c", before: null, after: { ISN: 1, AA: "SMITH", AB: 41 }, source: { db: 1, file: 7, isn: 1 } },
    { op: "u", before: { AB: 41 }, after: { AB: 42 }, source: { index: 0 } },
    { op: "d", before: { AB: 42 }, after: null, source: { index: 1 } },
  ]);
  const readable = await cdc("tail", "people", "--from", "start", "--idle", "1");
  expect(readable.stdout).toMatch(
    /store .*AA="SMITH", AB=41\n.*update .*ISN 1 {2}AB: 41 -> 42\n.*delete .*\n$/,
  );
  expect(await cdc("tail", "people", "--idle", "0.2")).toEqual({ code: 0, stdout: "", stderr: "" });
  expect(JSON.parse((await cdc("list", "--json")).stdout).subscriptions).toMatchObject([
    { name: "people", db: 1, files: [7], lag: 0, state: "running" },
  ]);

  expect(await cdc("unsubscribe", "people")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("--yes"),
  });
  expect((await cdc("unsubscribe", "people", "--yes")).code).toBe(0);
  expect(await cdc("tail", "people")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("there is no subscription people"),
  });
});

test("a subscription with an initial state is changed, paused, replayed, and its large values fetched", {
  timeout: 90_000,
}, async () => {
  const fdt = join(temporaryFolder(), "notes.fdt");
  writeFileSync(fdt, "1,AA,2,U\n1,TX,0,A,LB\n");
  const TX = "é".repeat(20_000);
  await platform.inverta(["file", "define", "--file", "9", "--name", "NOTES", "--fdt", fdt]);
  await platform.inverta(["load", "--file", "9", "-"], {
    input: `{"AA":1}\n${JSON.stringify({ AA: 2, TX })}`,
  });
  const options = ["--file", "9", "--initial-state", "--encoding", "protobuf", "--max-size", "1GiB"];
  const [wrong] = await Promise.all([
    cdc("subscribe", "wrong", "--file", "9", "--filter", "AA = = 1"),
    cdc("subscribe", "notes", ...options, "--filter", "9: AA > 1"),
  ]);
  expect(wrong).toMatchObject({ code: 1, stderr: expect.stringContaining("filter of file 9, column 6") });

  const tailed = await cdc("tail", "notes", "--from", "start", "--count", "1", "--json");
  expect(tailed.stderr).toContain("initial-state-started");
  const { op, after } = JSON.parse(tailed.stdout);
  expect([op, after.ISN]).toEqual(["r", 2]);
  const [fetched, changed] = await Promise.all([
    cdc("fetch", "notes", JSON.stringify(after.TX), "--file", "9", "--field", "TX"),
    cdc("change", "notes", "--fields", "AA", "--filter", "", "--max-age", "7d"),
  ]);
  expect(fetched.stdout).toBe(TX);
  expect(changed.stdout).toMatch(/^Changed notes, for the changes after position \d+\.\n$/);
  const lines = (await cdc("tail", "notes", "--from", "start", "--count", "8", "--notices")).stdout.split(
    "\n",
  );
  expect(lines.slice(5, 8)).toEqual(
    [/ISN 1 {2}AA=1$/, /ISN 2 {2}AA=2$/, /initial-state-ended/].map((text) => expect.stringMatching(text)),
  );

  await cdc("pause", "notes");
  const [replayed, status] = await Promise.all([
    cdc("replay", "notes", "--now", "--json"),
    cdc("status", "notes"),
  ]);
  expect(JSON.parse(replayed.stdout)).toMatchObject({
    state: "paused",
    maxBytes: 2 ** 30,
    maxAgeSeconds: 604_800,
  });
  expect(status.stdout).toMatch(
    /^State +paused\n.*Fields +9: AA\n.*as protobuf\n.*Limits +1 GiB, then stall; 7d\n$/s,
  );
});
