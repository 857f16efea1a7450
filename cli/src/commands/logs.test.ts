import { appendFileSync, mkdirSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createTestHome, waitFor } from "@inverta/test/support";
import { expect, test } from "vitest";

const traceId = "ab".repeat(16);
const line = (second, level, msg, fields = {}) =>
  `${JSON.stringify({ level, time: `2026-03-01T10:00:0${second}.000Z`, pid: 1, msg, ...fields })}\n`;

function homeWith(files) {
  const home = createTestHome({ TZ: "Asia/Tokyo" });
  const pathOf = (name) => join(home.home, "logs", name);
  mkdirSync(pathOf(""));
  for (const [name, text] of Object.entries(files)) writeFileSync(pathOf(name), text);
  return { ...home, pathOf };
}

const { inverta } = homeWith({
  "nucleus-1.log.1": line(1, "info", "rotated"),
  "nucleus-1.log": `${line(5, "error", "a call failed", { traceId, err: { message: "a", cause: { message: "b" } } })}{"level":"cut`,
  "nucleus-2.log": line(6, "warn", "bell\u0007 \u009b2J\u202e\nforged"),
  "plog.log": line(7, "debug", "sealed", { database: 2 }),
  "postgres.log": "2026-03-01 10:00:02.000 UTC [9] WARNING:  from PostgreSQL\n",
  "nats.log": "[8] 2026/03/01 10:00:03.000000 [INF] from NATS\n",
  "supervisor.log": "2026-03-01T10:00:04.000Z cdc exited\n",
  "notes.txt": "no log",
});
const messages = async (...args) =>
  (await inverta(["logs", "--json", ...args])).stdout
    .split("\n")
    .filter(Boolean)
    .map((text) => JSON.parse(text).msg);

test("all logs are merged by time, with no platform running, and print harmlessly", async () => {
  expect((await inverta(["logs"])).stdout.split("\n")).toEqual([
    "2026-03-01T10:00:01.000Z INFO  nucleus-1   rotated",
    "2026-03-01T10:00:02.000Z WARN  postgres    from PostgreSQL",
    "2026-03-01T10:00:03.000Z INFO  nats        from NATS",
    "2026-03-01T10:00:04.000Z ERROR supervisor  cdc exited",
    `2026-03-01T10:00:05.000Z ERROR nucleus-1   a call failed traceId=${traceId} error="a: b"`,
    '2026-03-01T10:00:05.000Z ERROR nucleus-1   {"level":"cut',
    "2026-03-01T10:00:06.000Z WARN  nucleus-2   bell\\u0007 \\u009b2J\\u202e\\u000aforged",
    "2026-03-01T10:00:07.000Z DEBUG plog        sealed database=2",
    "",
  ]);
});

test("each filter narrows the lines", async () => {
  expect(
    await Promise.all([
      messages("nats", "postgres", "--level", "warn"),
      messages("--trace", traceId),
      messages("--db", "2"),
      messages("plog", "nats", "--since", "2026-03-01T10:00:04"),
    ]),
  ).toEqual([
    ["from PostgreSQL"],
    ["a call failed"],
    ["bell\u0007 \u009b2J\u202e\nforged", "sealed"],
    ["sealed"],
  ]);
});

test("a bad time is wrong usage", async () => {
  expect(await inverta(["logs", "--since", "yesterday"])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("an age such as"),
  });
});

test("following loses and repeats nothing over a rotation, and finds a new process", async () => {
  const home = homeWith({
    "cdc.log": line(0, "info", "old") + line(1, "info", "m1") + line(2, "info", "m2").slice(0, 9),
  });
  const { process, output, result } = home.spawn(["logs", "--follow", "--tail", "1"]);
  await waitFor(() => output.stdout.includes("m1"));
  appendFileSync(home.pathOf("cdc.log"), line(2, "info", "m2").slice(9));
  renameSync(home.pathOf("cdc.log"), home.pathOf("cdc.log.1"));
  writeFileSync(home.pathOf("cdc.log"), line(3, "info", "m3"));
  writeFileSync(home.pathOf("nucleus-9.log"), line(4, "info", "m4"));
  await waitFor(() => output.stdout.includes("m4"));
  process.kill("SIGINT");
  const { code, stdout } = await result;
  expect([code, stdout.match(/\w+$/gm)]).toEqual([0, ["m1", "m2", "m3", "m4"]]);
});
