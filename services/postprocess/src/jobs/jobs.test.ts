import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { FileEventKind } from "@inverta/api/plog/v1/log_entry";
import { JobService, RunState } from "@inverta/api/postprocess/v1/job";
import { Format, Mode, UtilityRuns } from "@inverta/api/postprocess/v1/profile";
import { openCatalog } from "@inverta/catalog";
import { connectTo, natsOptionsOf } from "@inverta/service/client";
import {
  createTestPostgres,
  freePort,
  startService,
  startTestNats,
  temporaryFolder,
  waitFor,
} from "@inverta/test/support";
import { LoggedDatabase } from "@inverta/test/support/logged-database";
import { jetstreamManager } from "@nats-io/jetstream";
import { connect as connectToNats } from "@nats-io/transport-node";
import { afterAll, expect, test } from "vitest";

const [postgresUrl, nats] = await Promise.all([createTestPostgres(), startTestNats()]);
const catalog = openCatalog(postgresUrl, { connectionsMax: 6 });
afterAll(() => catalog.close());
await catalog.migrate();
const database = await LoggedDatabase.create(catalog, 1);
const servers = { INVERTA_POSTGRES_URL: postgresUrl, INVERTA_NATS_URL: nats.url };
const output = temporaryFolder();
const [plog, cdc] = [`127.0.0.1:${await freePort()}`, `127.0.0.1:${await freePort()}`];
const [service] = await Promise.all([
  startService("postprocess", { ...servers, INVERTA_CDC_ADDRESS: cdc, INVERTA_OUTPUT_FOLDER: output }),
  startService("cdc", { ...servers, INVERTA_LISTEN: cdc, INVERTA_PLOG_ADDRESS: plog }),
  startService("plog", { ...servers, INVERTA_LISTEN: plog }),
]);
const connect = () => connectTo(JobService, service.address, service.token);
let jobs = connect();
let lastFile = 0;

/** A profile on a file of its own, and the function that stores a record there. */
async function newJob(name, options = {}) {
  const file = ++lastFile;
  await database.define(file, "1,AA,8,A");
  const profile = { files: [{ file }], format: Format.JSONL, mode: Mode.ALL, outputName: "rows", ...options };
  await jobs.saveProfile({ name, profile });
  return (isn) => database.commit([[{ file, isn, after: { AA: "x" } }]]);
}
const run = async (name, utilityRuns) =>
  (await Array.fromAsync(jobs.runProfile({ name, utilityRuns }))).at(-1).step.value;
const isnsIn = (folder) =>
  readFileSync(join(folder, "rows.jsonl"), "utf8")
    .match(/(?<="isn":)\d+/g)
    ?.map(Number) ?? [];
const entriesOf = (name) => readdirSync(join(output, name)).sort();
const delivered = (name) => entriesOf(name).map((entry) => isnsIn(join(output, name, entry)));

/** Stops the service at the statement that fires the trigger, until the returned function is called. */
async function trap(event, condition) {
  const holder = await catalog.sql.reserve();
  await holder`select pg_advisory_lock(4711)`;
  await holder.unsafe(`
    create or replace function trap() returns trigger language plpgsql
      as 'begin perform pg_advisory_xact_lock_shared(4711); return new; end';
    create constraint trigger trap after ${event} on inverta.profile_runs initially deferred
      for each row when (${condition}) execute function trap()`);
  const waiting = async () => (await holder`select pid from pg_locks where objid = 4711 and not granted`)[0];
  return {
    sprung: () => waitFor(waiting),
    async release({ commits }) {
      if (!commits) await holder`select pg_terminate_backend(${(await waiting()).pid}, 5000)`;
      await holder`select pg_advisory_unlock(4711)`;
      await holder`drop trigger trap on inverta.profile_runs`;
      holder.release();
    },
  };
}

test("each run continues where the last ended, and its files can be read", async () => {
  const store = await newJob("plain");
  await store(1);
  const first = await run("plain");
  await store(2);
  const second = await run("plain");
  await run("plain");
  expect(delivered("plain")).toEqual([[1], [2], []]);
  expect(second.summary.afterPosition).toBe(first.summary.untilPosition);
  expect(await catalog.readers.find({ database: 1, kind: "profile", name: "plain" })).toMatchObject({
    position: database.entries.length,
  });
  const read = (name) =>
    Array.fromAsync(jobs.readOutput({ name: "plain", number: second.number, output: name }));
  expect(Buffer.from((await read("rows.totals"))[0].data).toString()).toMatch(/^0+1 Total/);
  await expect(read("../0000000001/rows.totals")).rejects.toThrow("has no file");

  await jobs.resetProfile({ name: "plain", start: { point: { case: "oldest", value: true } } });
  expect(isnsIn((await run("plain")).folder)).toEqual([1, 2]);
  await jobs.deleteProfile({ name: "plain" });
  expect([existsSync(join(output, "plain")), await catalog.readers.list(1)]).toEqual([false, []]);
});

test("a kill before, at or after the commit neither loses nor repeats a change", async () => {
  const store = await newJob("killed");
  const points = [
    ["new.state = 'finished' and not new.settled", false, []],
    ["new.state = 'finished' and not new.settled", true, [[1, 2]]],
    ["new.state = 'finished' and new.settled and not old.settled", false, [[1, 2], [3]]],
  ];
  for (const [at, [condition, commits, expected]] of points.entries()) {
    await store(at + 1);
    const { sprung, release } = await trap(
      "update",
      `new.profile = 'killed' and not new.announced and ${condition}`,
    );
    const running = run("killed").catch((error) => error);
    await sprung();
    await expect(run("killed")).rejects.toThrow("profile killed is running");
    await service.kill();
    expect(await running).toBeInstanceOf(Error);
    await release({ commits });
    await service.restart();
    jobs = connect();
    await waitFor(async () => (await catalog.profileRuns.unsettled()).length === 0);
    expect(delivered("killed")).toEqual(expected);
  }
  await run("killed");
  expect(delivered("killed")).toEqual([[1, 2], [3], []]);
  expect((await jobs.listRuns({ name: "killed" })).runs.map(({ state }) => state)).toEqual([
    ...[RunState.FINISHED, RunState.FINISHED, RunState.FINISHED, RunState.FAILED],
  ]);
});

test("runs finish while NATS is down, and are announced before they expire", async () => {
  const store = await newJob("outage", { keepRuns: 1 });
  await nats.kill();
  const runs = [];
  for (const isn of [1, 2]) runs.push(await store(isn).then(() => run("outage")));
  expect(delivered("outage")).toEqual([[1], [2]]);
  await nats.restart();
  await waitFor(() => entriesOf("outage").length === 1);
  await waitFor(async () => (await catalog.profileRuns.unannounced(1)).length === 0);
  expect(delivered("outage")).toEqual([[2]]);

  const connection = await connectToNats(natsOptionsOf(nats.url));
  const { streams } = await jetstreamManager(connection);
  const last = await streams.getMessage("INVERTA_POSTPROCESS", {
    last_by_subj: "inverta.postprocess.finished.outage",
  });
  const messages = [await streams.getMessage("INVERTA_POSTPROCESS", { seq: last.seq - 1 }), last];
  await connection.close();
  expect(messages.map((message) => message.json())).toMatchObject(
    runs.map(({ number, folder }) => ({
      ...{ profile: "outage", number: String(number), folder },
      summary: { outputs: [{ name: "rows.jsonl" }, { name: "rows.totals" }] },
    })),
  );
});

test("a schedule runs the profile, and makes up a time that was missed", async () => {
  const store = await newJob("yearly", { schedule: "0 0 1 1 *", timeZone: "Asia/Tokyo" });
  await store(1);
  await catalog.profiles.change("yearly", { nextRunAt: new Date(0) });
  await newJob("often", { schedule: "* * * * * *" });
  for (const name of ["yearly", "often"]) {
    await waitFor(async () =>
      (await jobs.listRuns({ name })).runs.some((each) => each.scheduled && each.summary),
    );
  }
  expect(delivered("yearly")).toEqual([[1]]);
  expect((await catalog.profiles.find("yearly")).nextRunAt.toISOString()).toMatch(/-12-31T15:00:00/);
  await waitFor(() => jobs.deleteProfile({ name: "often" }).catch(() => false));
});

test("a job stops at a refresh until it is told to go on, and fails once given up", async () => {
  const store = await newJob("loud");
  const { value } = database.entries.at(-1).content;
  await store(1);
  await database.append([{ case: "fileEvent", value: { ...value, kind: FileEventKind.REFRESHED } }]);
  await expect(run("loud")).rejects.toThrow(
    /was refreshed or deleted at position \d+.*--utility-runs report/,
  );
  expect(entriesOf("loud")).toEqual([]);
  expect((await jobs.listProfiles({ name: "loud" })).profiles[0].problem).toContain("was refreshed");
  expect((await run("loud", UtilityRuns.REPORT)).summary.reports).toMatchObject([{ emptied: true }]);

  await catalog.readers.giveUp({ database: 1, kind: "profile", name: "loud" }, "over the cap");
  expect((await jobs.listProfiles({ name: "loud" })).profiles[0].problem).toContain("over the cap");
  await expect(run("loud")).rejects.toThrow("retention has given up profile loud");
  await jobs.resetProfile({ name: "loud" });
  expect((await run("loud")).state).toBe(RunState.FINISHED);
});

test("a profile takes the default as it is when saved, and a wrong one is refused", async () => {
  const save = (name, profile) => jobs.saveProfile({ name, profile: { files: [{ file: 1 }], ...profile } });
  await save("default", { files: [], format: Format.CSV, outputName: "&&PROFILE-&&FNR" });
  await save("preset", {});
  await jobs.deleteProfile({ name: "default" });
  expect(readdirSync((await run("preset")).folder)).toEqual(["preset-00001.csv", "preset-00001.totals"]);
  for (const [name, profile, message] of [
    ["../up", {}, "must have 1 to 64"],
    ["default", {}, "cannot have files"],
    ["bad", { files: [{ file: 99 }] }, "no file 99"],
    ["bad", { layout: { fields: ["ZZ"] } }, "ZZ"],
    ["bad", { schedule: "nightly" }, 'schedule "nightly" is not a cron expression'],
    ["bad", { schedule: "0 0 31 2 *" }, "it never comes"],
    ["bad", { timeZone: "Mars" }, 'timeZone "Mars"'],
  ]) {
    await expect(save(name, profile)).rejects.toThrow(message);
  }
});
