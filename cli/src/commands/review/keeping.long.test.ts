import { readFile, truncate, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { createTestHome, startPlatform, temporaryFolder, waitFor } from "@inverta/test/support";
import { Command } from "commander";
import { expect, test, vi } from "vitest";
import * as review from "./index.ts";

const folder = temporaryFolder();
const exitModule = join(folder, "exits.mjs");
await writeFile(
  exitModule,
  `import { copyFile } from "node:fs/promises";
   export const keep = ({ path }) => copyFile(path, new URL("kept.clog", import.meta.url));`,
);
const platform = await startPlatform({ INVERTA_REVIEW_EXIT_MODULE: exitModule });
vi.stubEnv("INVERTA_HOME", platform.home);
await writeFile(join(folder, "staff.fdt"), "1,AA,8,A,DE\n");
await platform.inverta([
  "file",
  "define",
  "--file",
  "11",
  "--name",
  "STAFF",
  "--fdt",
  join(folder, "staff.fdt"),
]);

/** Runs the command in this process, which saves starting one. */
async function inverta(...words) {
  const output = { stdout: "", stderr: "" };
  const spies = ["stdout", "stderr"].map((stream) =>
    vi.spyOn(process[stream], "write").mockImplementation((text) => {
      output[stream] += text;
      return true;
    }),
  );
  const program = new Command().exitOverride();
  review.register(program);
  try {
    await program.parseAsync(["review", ...words], { from: "user" });
    return output;
  } finally {
    for (const spy of spies) spy.mockRestore();
  }
}

const json = async (...words) => JSON.parse((await inverta(...words, "--json")).stdout);

async function store(count) {
  const calls = [...Array(count).fill({ cmd: "N1", file: 11, fb: "AA.", rb: "SMITH   " }), { cmd: "ET" }];
  const { code } = await platform.inverta(["call"], {
    input: calls.map((call) => JSON.stringify(call)).join("\n"),
  });
  expect(code).toBe(0);
}

const stores = ({ rows }) => rows.find(({ CMD }) => CMD === "N1")?.COMMANDS;

test("a command log is fetched and replayed, torn or not, and the pools are measured", async () => {
  await inverta("define", "Log", "--detail", "--log", "--log-buffers", "FB", "--log-exit", "keep");
  await inverta("define", "By command", "--fields", "CMD FBFIELDS COMMANDS ADADURA:P95", "--history");
  await inverta("edit", "Adabas Pulse Report", "--interval-minutes", "1440");
  for (const name of ["Log", "By command", "Buffer Pool Display", "Adabas Pulse Report"])
    await inverta("start", name);
  await store(3);
  const live = await json("show", "By command");
  expect(stores(live)).toBe(3);

  const name = "log.00000001.clog";
  expect(await json("log", "list")).toMatchObject({ files: [{ name, open: true }], problems: [] });
  expect(await json("log", "switch", "log")).toEqual({ closed: [name] });
  const path = join(folder, name);
  await inverta("log", "fetch", name, "--out", path);
  await expect(inverta("log", "fetch", "../../secrets/token", "--out", "-")).rejects.toThrow(
    "there is no log file",
  );
  const bytes = await readFile(path);
  await waitFor(async () => bytes.equals(await readFile(join(folder, "kept.clog"))));

  const definition = join(folder, "report.json");
  await writeFile(definition, (await inverta("export", "By command")).stdout);
  expect((await json("replay", path, "--definition", definition)).rows).toEqual(live.rows);
  expect((await json("replay", path, "--report", "by command")).rows).toEqual(live.rows);
  await expect(json("replay", path, "--report", "By comand")).rejects.toThrow('the nearest is "By command"');
  const offline = (report) => createTestHome().inverta(["review", "replay", path, "--report", report]);
  expect(await offline("File Usage")).toMatchObject({ code: 0, stdout: expect.stringMatching(/^ +11 /m) });
  expect((await offline("By command")).stderr).toContain("needs a running platform, or --definition");
  await truncate(path, bytes.length - 1);
  expect((await inverta("replay", path, "--report", "File Usage")).stderr).toContain("ends in a torn block");

  const { rows: pools } = await json("show", "Buffer Pool Display");
  expect(pools.find(({ POOL }) => POOL === "hold-queue")).toMatchObject({ PEAK: 3, CURRENT: 0 });
  const commands = live.rows.reduce((sum, row) => sum + row.COMMANDS, 0);
  expect((await json("show", "Adabas Pulse Report")).rows).toContainEqual({
    DBID: 1,
    STATISTIC: "USERCMD",
    DELTA: commands,
  });

  await waitFor(async () => (await json("snapshot")).files[0].records === 3);
  expect((await inverta("trend", "--file", "11", "--csv")).stdout).toMatch(
    /^TIME,FILE,NAME,RECORDS,TOP_ISN,.*,11,STAFF,3,3,/s,
  );
  expect(
    (await json("forecast", "--file", "11", "--measure", "bytes", "--limit", "1.5GiB")).forecasts,
  ).toMatchObject([{ name: "STAFF", limit: 1_610_612_736, outlook: "too little data" }]);
});

test("a report with nothing to show yet says where to look", async () => {
  expect((await inverta("show", "Hold Waits")).stdout).toContain('"inverta holds" shows who is waiting now');
  await expect(inverta("history", "show", "By command")).rejects.toThrow(
    "when an interval ends or it is closed",
  );
});

test("reports and their history survive kill -9, and a restart of PostgreSQL", async () => {
  await inverta("close", "By command");
  await store(2);
  await inverta("show", "By command");
  // Reading the history makes a checkpoint.
  expect((await json("history", "list")).histories).toMatchObject([{ report: "By command", occurrences: 1 }]);
  const { pid } = platform.service("review");
  process.kill(pid, "SIGSTOP");
  await store(4);
  process.kill(pid, "SIGKILL");
  await waitFor(() => platform.service("review").pid !== pid && platform.service("review").state === "ready");
  const restored = await json("show", "By command");
  expect(stores(restored)).toBe(2);
  expect(restored.droppedCommands).toBeGreaterThanOrEqual(5);

  await store(1);
  await inverta("show", "By command");
  const postgres = platform.service("postgres").pid;
  process.kill(postgres, "SIGINT");
  await inverta("close", "By command");
  await waitFor(
    () => platform.service("postgres").pid !== postgres && platform.service("postgres").state === "ready",
  );

  expect(stores(await waitFor(() => json("history", "show", "By command")))).toBe(6);
  const { stdout } = await inverta("history", "show", "By command", "--each", "--csv");
  expect(stdout.match(/^FROM,TO,DBID,CMD,|,N1,AA,\d/gm)).toEqual([
    "FROM,TO,DBID,CMD,",
    ",N1,AA,3",
    ",N1,AA,3",
  ]);
  await expect(inverta("history", "compress", "By command")).rejects.toThrow("Add --yes");
  expect(await json("history", "compress", "By command", "--yes")).toMatchObject({ replaced: 2 });
  await expect(inverta("history", "dates", "By command", "--from", "2031-02-30")).rejects.toThrow(
    "must be a time",
  );
  expect(await json("history", "purge", "By command", "--to", "2001-01-01", "--yes")).toEqual({ purged: 0 });
  expect(await json("history", "purge", "By command", "--yes")).toEqual({ purged: 1 });
});

test("a live view outlasts a stop and a crash of the service, and ends with its report", async () => {
  await inverta("define", "Live", "--fields", "CMD COMMANDS", "--start");
  const watching = platform.spawn(["review", "show", "Live", "--watch", "--json"]);
  const shown = () => stores(JSON.parse(watching.output.stdout.trim().split("\n").at(-1))) ?? 0;
  await waitFor(() => shown() === 0);
  for (const signal of ["SIGKILL", "SIGTERM"]) {
    const [{ pid }, before] = [platform.service("review"), shown()];
    process.kill(pid, signal);
    await waitFor(
      () => platform.service("review").pid !== pid && platform.service("review").state === "ready",
    );
    await store(1);
    await waitFor(() => shown() === before + 1);
  }
  await inverta("purge", "Live", "--yes");
  expect(await watching.result).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/is away.*not running/s),
  });
});

test("a command that gets no answer says whom it is waiting for", async () => {
  const { pid } = platform.service("review");
  process.kill(pid, "SIGSTOP");
  const showing = platform.spawn(["review", "show", "Hold Waits"]);
  await waitFor(() => showing.output.stderr.includes("review service has not answered")).finally(() =>
    process.kill(pid, "SIGCONT"),
  );
  expect((await showing.result).code).toBe(0);
});
