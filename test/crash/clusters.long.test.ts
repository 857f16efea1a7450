// The servers' own replication, each on loopback.
import { execFileSync } from "node:child_process";
import { appendFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { SubscriptionService } from "@inverta/api/cdc/v1/subscription";
import { PlogService } from "@inverta/api/plog/v1/plog";
import { consume } from "@inverta/client";
import { connectNats } from "@inverta/events";
import { generateSecret, prepareNats, preparePostgres } from "@inverta/local";
import { connectTo } from "@inverta/service/client";
import { jetstreamManager } from "@nats-io/jetstream";
import { afterEach, expect, test } from "vitest";
import {
  freePort,
  startNucleus,
  startService,
  stopEverything,
  temporaryFolder,
  waitFor,
} from "../support/index.ts";
import { connectPostgres } from "../support/postgres.ts";
import { track } from "../support/resources.ts";
import { TestProcess } from "../support/test-process.ts";
import { freeze } from "./faults/faults.ts";

afterEach(stopEverything);

const patience = { timeoutMs: 90_000 };

/** Commits the numbers from 1, each once and in order, whatever happens. */
function count({ client }, file) {
  const state = { last: 0, isStopping: false };
  const session = client.session({ userId: "COUNTER" });
  const running = (async () => {
    while (!state.isStopping) {
      await session
        .transaction(() => session.file(file).store({ AA: state.last + 1 }))
        .then(
          () => state.last++,
          (error) => expect(error.code).toBe("backed-out"),
        );
    }
  })();
  return {
    get last() {
      return state.last;
    },
    more(commits) {
      const wanted = state.last + commits;
      return waitFor(() => state.last >= wanted, patience);
    },
    async stop() {
      state.isStopping = true;
      await running;
      return Array.from({ length: state.last }, (_, index) => index + 1);
    },
  };
}

test("events and the archive outlast the loss of the leader of three NATS nodes", {
  timeout: 180_000,
}, async () => {
  const password = generateSecret();
  const ports = [];
  while (ports.length < 3) ports.push([await freePort(), await freePort()]);
  const routes = ports.map(([, route]) => `nats://127.0.0.1:${route}`).join();
  const nodes = ports.map(([port, route], index) => {
    const { url, launch } = prepareNats({ folder: temporaryFolder(), port, password });
    const cluster = [
      "--name",
      `node${index}`,
      "--cluster_name",
      "test",
      "--cluster",
      `nats://127.0.0.1:${route}`,
      "--routes",
      routes,
    ];
    return Object.assign(
      track(new TestProcess(() => ({ ...launch(), args: [...launch().args, ...cluster] }))),
      { url },
    );
  });
  await Promise.all(nodes.map((node) => node.restart()));
  const url = `${nodes[0].url},${ports.slice(1).map(([port]) => `127.0.0.1:${port}`)}`;
  await using connection = await connectNats(url);
  const manager = await waitFor(() => jetstreamManager(connection), patience);

  const nucleus = await startNucleus();
  const file = await nucleus.defineFile("1,AA,6,U");
  const env = {
    INVERTA_POSTGRES_URL: nucleus.postgresUrl,
    INVERTA_NATS_URL: url,
    INVERTA_NATS_REPLICAS: "3",
  };
  const plog = await startService("plog", {
    ...env,
    INVERTA_ARCHIVE: "jetstream",
    INVERTA_SEGMENT_AGE_MS: "500",
  });
  const cdc = await startService("cdc", { ...env, INVERTA_PLOG_ADDRESS: plog.address });
  await connectTo(SubscriptionService, cdc.address, cdc.token).subscribe({
    name: "all",
    database: 1,
    files: [file],
  });
  const infoOf = (stream) => waitFor(() => manager.streams.info(stream), patience);
  await infoOf("INVERTA_CDC_all");
  const seen = [];
  await using consumer = consume({ subscription: "all", name: "counter", natsUrl: url });
  const reading = (async () => {
    for await (const { changes } of consumer) seen.push(...changes.map(({ after }) => after.AA));
  })();
  const counter = count(nucleus, file);
  await waitFor(() => seen.length > 200, patience);
  expect((await infoOf("OBJ_inverta-archive")).config.num_replicas).toBe(3);

  await nodes[Number((await infoOf("INVERTA_CDC_all")).cluster.leader.at(-1))].kill();
  await counter.more(300);
  const numbers = await counter.stop();
  await Promise.race([reading, waitFor(() => seen.length >= numbers.length, patience)]);
  expect(seen).toEqual(numbers);
  const log = connectTo(PlogService, plog.address, plog.token);
  await waitFor(async () => {
    const { trimmedPosition, endPosition } = await log.getLogStatus({ database: 1 });
    return trimmedPosition === endPosition;
  }, patience);
  const verdicts = await waitFor(() => Array.fromAsync(log.verifyLog({ database: 1 })), patience);
  expect(verdicts.flatMap(({ findings }) => findings)).toEqual([]);
  expect(verdicts.reduce((sum, { entries }) => sum + entries, 0n)).toBe(BigInt(numbers.length + 1));
});

test("no acknowledged commit is lost when PostgreSQL's synchronous standby is promoted", {
  timeout: 180_000,
}, async () => {
  const password = generateSecret();
  const [folder, copy] = [temporaryFolder(), temporaryFolder()];
  const first = await preparePostgres({ folder, port: await freePort(), password });
  execFileSync("cp", ["-a", join(folder, "data"), copy]);
  const { port, username } = new URL(first.url);
  const configure = (where, line) => appendFileSync(join(where, "data", "postgresql.auto.conf"), `${line}\n`);
  configure(folder, "synchronous_standby_names = '*'");
  configure(copy, `primary_conninfo = 'host=127.0.0.1 port=${port} user=${username} password=${password}'`);
  writeFileSync(join(copy, "data", "standby.signal"), "");
  const second = await preparePostgres({ folder: copy, port: await freePort(), password });
  const primary = track(new TestProcess(first.launch));
  const standby = track(new TestProcess(() => ({ ...second.launch(), readyLine: /started streaming WAL/ })));
  await primary.restart();
  await standby.restart();

  const postgresUrl = `${first.url.replace(/\/postgres$/, "")},${new URL(second.url).host}/postgres?target_session_attrs=read-write`;
  const nucleus = await startNucleus({ postgresUrl, env: { INVERTA_APPEND_TIMEOUT_MS: "1000" } });
  const file = await nucleus.defineFile("1,AA,6,U");
  const counter = count(nucleus, file);
  await counter.more(100);

  // The append's timeout ends its wait for the standby, which PostgreSQL then reports as a success.
  await freeze(standby, async () => {
    const sql = connectPostgres(first.url);
    await waitFor(
      async () =>
        (await sql`select from pg_stat_activity where wait_event = 'SyncRep' and query like '%active_log%'`)
          .length > 0,
    );
    const acknowledged = counter.last;
    await waitFor(() => counter.last > acknowledged || nucleus.service.logs().includes("log append failed"));
    expect(counter.last).toBe(acknowledged);
  });
  await counter.more(100);

  await primary.kill("SIGQUIT");
  await connectPostgres(second.url)`select pg_promote()`;
  await counter.more(100);
  const numbers = await counter.stop();
  await nucleus.service.restart();
  const records = await waitFor(() => nucleus.client.session().file(file).readAll().toArray());
  expect(records.map(({ AA }) => AA)).toEqual(numbers);
});
