import { create } from "@bufbuild/protobuf";
import { timestampMs } from "@bufbuild/protobuf/wkt";
import { createClient, createRouterTransport } from "@connectrpc/connect";
import { CommandLogBatchSchema } from "@inverta/api/review/v1/command_log";
import { Outlook, StatisticsService } from "@inverta/api/review/v1/statistics";
import { openCatalog } from "@inverta/catalog";
import { createEmptyGeneration, measureFile } from "@inverta/store";
import { createTestPostgres } from "@inverta/test/support";
import { afterAll, expect, test } from "vitest";
import { project } from "./forecast.ts";
import { PoolWatch } from "./pool-watch.ts";
import { DAY_MS, SnapshotTaker } from "./snapshot-taker.ts";
import { statisticsService } from "./statistics-service.ts";

const catalog = openCatalog(await createTestPostgres());
afterAll(() => catalog.close());
await catalog.migrate();
await catalog.databases.create({ number: 1 });
let nowMs = Date.UTC(2031, 0, 1);
const now = () => nowMs;
const watch = new PoolWatch(now);
const taker = new SnapshotTaker(catalog, watch, now);
const client = createClient(
  StatisticsService,
  createRouterTransport((router) =>
    router.service(StatisticsService, statisticsService(catalog, taker, now)),
  ),
);

/** Gives the file new, empty tables, as a definition or a refresh does. */
async function emptyFile(file) {
  const generation = await catalog.files.reserveGeneration(1);
  await createEmptyGeneration(catalog, generation);
  const state = {
    file,
    name: `FILE-${file}`,
    version: 1,
    fdt: "1,AA,8,A",
    ddm: "",
    codePage: 819,
    generation,
  };
  await catalog.sql.begin((sql) =>
    catalog.files.record(sql, 1, { ...state, topIsn: 0, parameters: {} }, { position: 1, time: new Date() }),
  );
  return state;
}

async function addRecords({ file, generation }, count) {
  await catalog.sql.unsafe(`
    with top as (update inverta.files set top_isn = top_isn + ${count} where file = ${file} returning top_isn)
    insert into inverta_data.records_${generation}
    select isn, repeat('x', 100)::bytea from top, generate_series(top_isn - ${count} + 1, top_isn) as isn`);
}

function hear(nucleus, holdQueue) {
  const statistics = { startTimeMicros: nucleus, holdQueue: { capacity: 1000n, ...holdQueue } };
  watch.observe(create(CommandLogBatchSchema, { database: 1, nucleus, statistics }));
}

test("a small file is counted, and a large one is estimated from a sample", async () => {
  const file = await emptyFile(5);
  await addRecords(file, 10_000);
  await catalog.sql.unsafe(`
    delete from inverta_data.records_${file.generation} where isn <= 4000;
    insert into inverta.large_objects (id, database, file, logged, released_position)
      select n::text, 1, 5, n <> 1, case when n = 2 then 7 end from generate_series(1, 42) as n;
    insert into inverta.chunks (object, number, start, bytes)
      select id, number, 0, repeat('y', 5000)::bytea from inverta.large_objects, generate_series(1, 2) as number`);

  const exact = await measureFile(catalog, 1, file);
  expect(exact).toMatchObject({ records: 6000, recordsEstimated: false });
  expect(exact).toMatchObject({ lobBytes: 400_000, lobBytesEstimated: false });
  expect(exact.recordBytes).toBeGreaterThan(1_000_000);
  const sampled = await measureFile(catalog, 1, file, { pages: 40, objects: 8 });
  expect(sampled).toMatchObject({ recordsEstimated: true, lobBytes: 400_000, lobBytesEstimated: true });
  expect(Math.abs(sampled.records - 6000)).toBeLessThan(300);
  expect(await measureFile(catalog, 1, { file: 5, generation: 999 })).toBeUndefined();
});

test("scheduled snapshots give a trend and a forecast, which a refresh begins anew", async () => {
  const policy = { intervalMinutes: 1440, retentionDays: 10 };
  const file = await emptyFile(11);
  for (let day = 1n; day <= 4n; day++) {
    nowMs += DAY_MS;
    await addRecords(file, 100);
    hear(1n, { entries: 0n, peak: (day - 1n) * 100n });
    hear(1n, { entries: 3n, peak: day * 100n });
    await taker.takeDue(policy);
    await taker.takeDue(policy);
  }
  expect((await client.getTrend({ file: 11 })).files.map(({ records }) => records)).toEqual([
    100n,
    200n,
    300n,
    400n,
  ]);
  expect((await client.getTrend({ pool: "hold-queue" })).pools.at(-1)).toMatchObject({
    entries: 3n,
    high: 400n,
  });

  const { forecasts } = await client.getForecast({});
  expect(forecasts.map(({ name, outlook }) => [name, outlook]).sort()).toEqual([
    ["FILE-11", Outlook.DISTANT],
    ["FILE-5", Outlook.NO_GROWTH],
    ["hold-queue", Outlook.WILL_REACH],
  ]);
  expect(timestampMs(forecasts[0].time)).toBe(nowMs + 6 * DAY_MS);
  const request = { file: 11, measure: "records", limit: 700n };
  expect(timestampMs((await client.getForecast(request)).forecasts[0].time)).toBe(nowMs + 3 * DAY_MS);

  await emptyFile(11);
  nowMs += DAY_MS;
  expect((await client.takeSnapshot({})).pools).toEqual([]);
  expect((await client.getForecast(request)).forecasts).toMatchObject([
    {
      outlook: Outlook.TOO_LITTLE_DATA,
      snapshots: 1,
      notes: [expect.anything(), expect.stringContaining("leaves out 4")],
    },
  ]);
  nowMs += 9 * DAY_MS;
  await taker.takeDue({ ...policy, intervalMinutes: 0 });
  expect((await client.getTrend({ file: 11 })).files).toMatchObject([
    { replaced: false },
    { replaced: true },
  ]);
});

test.each([
  [[5, 9], Outlook.TOO_LITTLE_DATA],
  [[5, 5, 5], Outlook.NO_GROWTH],
  [[9, 7, 5], Outlook.NO_GROWTH],
  [[5, 90, 3, 80, 20], Outlook.NO_GROWTH],
  [[100], Outlook.REACHED],
  [[10, 21, 29, 40], Outlook.WILL_REACH],
])("%j against 100 has the outlook %i", (values, outlook) => {
  const points = values.map((value, day) => ({ timeMs: day * DAY_MS, value }));
  const projection = project(points, 100);
  expect(projection.outlook).toBe(outlook);
  expect(projection.earliestMs < projection.timeMs && projection.timeMs < projection.latestMs).toBe(
    outlook === Outlook.WILL_REACH,
  );
});

test.each([
  ["getTrend", {}, "either a file or a pool"],
  ["getTrend", { pool: "holds" }, "the pools are command-queue, hold-queue"],
  ["getTrend", { file: 12 }, "database 1 has no file 12"],
  ["getTrend", { file: 11, from: { seconds: 9n }, to: { seconds: 8n } }, "ends before it begins"],
  ["getForecast", { measure: "bytes" }, "bytes has no limit of its own"],
  ["takeSnapshot", { database: 2 }, "there is no database 2"],
])("%s refuses %o", async (method, request, message) => {
  await expect(client[method](request)).rejects.toThrow(message);
});
