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
