import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Code } from "@connectrpc/connect";
import { type Catalog, openCatalog } from "@inverta/catalog";
import { createLogger } from "@inverta/service";
import { invertedListTable } from "@inverta/store";
import {
  createTestPostgres,
  startPlatform,
  type TestPlatform,
  temporaryFolder,
  waitFor,
} from "@inverta/test/support";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { Jobs } from "./jobs.ts";

describe("the job commands", () => {
  let platform: TestPlatform;
  let catalog: Catalog;
  const attempt = (line, input?) => platform.inverta(line.split(" "), { input });
  const json = async (line) => JSON.parse((await attempt(`${line} --json`)).stdout);
  const startVerify = async () => (await json("verify --no-wait")).job;

  beforeAll(async () => {
    platform = await startPlatform({ INVERTA_UTILITY_RUNS_MAX: "2" });
    catalog = openCatalog(platform.endpoints.postgres);
    const fdt = join(temporaryFolder(), "fdt");
    writeFileSync(fdt, "1,AA,4,A,DE\n1,TX,0,A,LB,NU");
    expect(await attempt(`file define --file 1 --name ONE --fdt ${fdt}`)).toMatchObject({ code: 0 });
    expect(await attempt("load --file 1 -", `{"AA":"A","TX":"${"x".repeat(20_000)}"}\n`)).toMatchObject({
      code: 0,
    });
  });

  afterAll(() => catalog?.close());

  /** Until it is disposed of, a verify of file 1 waits for its large value's chunks. */
  async function blockVerify() {
    const connection = await catalog.sql.reserve();
    await connection.unsafe("begin; lock table inverta.chunks");
    return {
      async [Symbol.asyncDispose]() {
        await connection`rollback`;
        connection.release();
      },
    };
  }

  const transactions = () => catalog.sql`select wait_event_type as waits from pg_stat_activity
    where application_name = 'inverta-utilities' and xact_start is not null`;
  const blockedJobs = (count) =>
    waitFor(async () => (await transactions()).filter(({ waits }) => waits === "Lock").length === count);

  test("a job is listed and shown while it runs, waits when suspended, and keeps its report", async () => {
    let job: number;
    {
      await using _ = await blockVerify();
      job = await startVerify();
      await blockedJobs(1);
      expect((await json("job list --active")).jobs).toMatchObject([
        { job, kind: "verify", state: "running", ended: null, progress: { done: 0, total: 1 } },
      ]);
      expect((await attempt(`job suspend ${job}`)).stdout).toContain("will wait");
    }
    await waitFor(async () => (await json(`job show ${job}`)).state === "suspended");
    const waiting = attempt(`job wait ${job}`);
    await attempt(`job resume ${job}`);
    expect(await waiting).toMatchObject({ code: 0, stdout: expect.stringContaining("no findings") });
    expect((await attempt(`job show ${job}`)).stdout).toMatch(
      /finished \(condition code 0\)\nFile 1, ONE: 1 record/,
    );
    expect((await json("job list")).jobs.map(({ kind }) => kind)).toEqual(["verify", "load"]);
    expect((await json("job list --db 2")).jobs).toEqual([]);
    expect(await attempt(`job cancel ${job}`)).toMatchObject({
      code: 1,
      stderr: `inverta: job ${job} has ended\n`,
    });
    expect(await attempt("job wait 999")).toMatchObject({
      code: 1,
      stderr: "inverta: there is no job 999\n",
    });
  });

  test("jobs beyond the limit are refused, and a cancel or Ctrl-C makes room", async () => {
    await using _ = await blockVerify();
    const job = await startVerify();
    const followed = platform.spawn(["verify"]);
    await blockedJobs(2);
    expect(await attempt("verify")).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("2 jobs are running"),
    });
    expect(await json(`job cancel ${job}`)).toMatchObject({ state: "cancelled", conditionCode: 8 });
    expect(await attempt(`job wait ${job}`)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("was cancelled by"),
    });
    followed.process.kill("SIGINT");
    expect(await followed.result).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("was cancelled by"),
    });
    await waitFor(async () => (await transactions()).length === 0);
  });

  test("jobs that wait for a file's tables can be cancelled, and go on if they are not", async () => {
    const [{ generation }] = await catalog.files.list(1);
    let unloading: ReturnType<typeof attempt>;
    await catalog.sql.begin(async (sql) => {
      await sql.unsafe(`lock table ${invertedListTable(generation)}`);
      unloading = attempt("unload --file 1");
      const job = await startVerify();
      await blockedJobs(2);
      expect(await json(`job cancel ${job}`)).toMatchObject({ state: "cancelled" });
    });
    expect(await unloading).toMatchObject({ code: 0, stdout: expect.stringContaining('"AA":"A"') });
  });

  test("kill -9 of the service interrupts its jobs, and leaves no transaction or table", async () => {
    const load = platform.spawn(["load", "--file", "1", "-"]);
    load.process.stdin.write('{"AA":"B"}\n');
    const { job } = await waitFor(async () => (await json("job list --active")).jobs[0]);
    await waitFor(async () => (await transactions()).length > 0);
    const { pid } = platform.service("utilities");
    process.kill(pid, "SIGKILL");
    load.process.stdin.end();
    expect((await load.result).code).toBe(1);
    await waitFor(
      () => platform.service("utilities").pid !== pid && platform.service("utilities").state === "ready",
    );
    expect(await json(`job show ${job}`)).toMatchObject({
      kind: "load",
      state: "interrupted",
      conditionCode: 8,
    });
    expect((await json("verify")).checked).toMatchObject([{ records: 1, findings: 0 }]);
    await waitFor(async () => {
      const tables = await catalog.sql`select from pg_tables where schemaname = 'inverta_data'`;
      return tables.length === 2 && (await transactions()).length === 0;
    });
  });
});

describe("what a job leaves", () => {
  let catalog: Catalog;
  const request = { kind: "invert", database: 1, user: "dba" } as const;

  beforeAll(async () => {
    catalog = openCatalog(await createTestPostgres());
    await catalog.migrate();
    await catalog.databases.create({ number: 1 });
  });

  afterAll(() => catalog?.close());

  /** One run of the service. */
  async function service(cleanUp) {
    const jobs = new Jobs(
      catalog,
      createLogger({ service: "utilities", level: "silent" }),
      new AbortController().signal,
      4,
    );
    jobs.onUnfinished("invert", async (leftovers) => cleanUp(leftovers));
    await jobs.recover();
    return jobs;
  }

  test("is removed when it fails, and kept when it finishes", async () => {
    const removed = [];
    const jobs = await service((leftovers) => removed.push(leftovers));
    const { signal } = new AbortController();
    await jobs.attached(request, signal, (job) => job.leaves({ table: "kept" }));
    const failing = jobs.attached(request, signal, async (job) => {
      await job.leaves({ table: "half" });
      throw new Error("a secret");
    });
    await expect(failing).rejects.toMatchObject({
      code: Code.Internal,
      rawMessage: expect.not.stringContaining("secret"),
    });
    await service((leftovers) => removed.push(leftovers));
    expect(removed).toEqual([{ table: "half" }]);
  });

  test("is removed after a crash, by the first start that succeeds in it", async () => {
    const stored = Promise.withResolvers<void>();
    const id = await (await service(() => {})).start(request, async (job) => {
      stored.resolve(job.leaves({ table: "orphan" }));
      await new Promise(() => {});
    });
    await stored.promise;
    await service(() => Promise.reject(new Error("not now")));
    expect(await catalog.utilityJobs.find(Number(id))).toMatchObject({ state: "interrupted" });
    const removed = [];
    for (let start = 0; start < 2; start++) await service((leftovers) => removed.push(leftovers));
    expect(removed).toEqual([{ table: "orphan" }]);
  });
});
