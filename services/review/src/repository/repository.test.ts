import { create } from "@bufbuild/protobuf";
import { timestampFromMs } from "@bufbuild/protobuf/wkt";
import { createClient, createRouterTransport } from "@connectrpc/connect";
import { CommandLogBatchSchema } from "@inverta/api/review/v1/command_log";
import { HistoryService } from "@inverta/api/review/v1/history";
import { ReportDefinitionSchema } from "@inverta/api/review/v1/report_definition";
import { openCatalog } from "@inverta/catalog";
import { createLogger } from "@inverta/service";
import { createTestPostgres } from "@inverta/test/support";
import { asPlatform } from "@inverta/test/support/as-platform";
import * as fc from "fast-check";
import { afterAll, beforeEach, expect, test, vi } from "vitest";
import { historyService } from "../history/history-service.ts";
import { Hub } from "../hub/hub.ts";
import { namedRow } from "../log-files/table-forms.ts";
import { parseFields, tableOf } from "../reports/index.ts";
import { CheckpointChain, readChain } from "./checkpoint-chain.ts";
import { Repository } from "./repository.ts";

const catalog = openCatalog(await createTestPostgres());
afterAll(() => catalog.close());
await catalog.migrate();
const log = createLogger({ service: "test", level: "silent" });
const startMs = Date.UTC(2031, 4, 20);
const minute = (count) => timestampFromMs(startMs + count * 60_000);
const newHub = () => new Hub({ reportBytesMax: 2 ** 24, reportsMax: 8, timeZone: "UTC", log });
const withHistory = { history: true, historyMinutes: 1 };
let sequence = 1;

async function reset() {
  await catalog.sql`delete from inverta.report_history`;
  await catalog.sql`delete from inverta.report_checkpoints`;
  await catalog.sql`delete from inverta.report_definitions`;
  vi.setSystemTime(startMs);
  sequence = 1;
}
beforeEach(reset);

function batch(events, more = {}) {
  const firstSequence = BigInt(sequence);
  sequence += events.length;
  const head = { database: 1, nucleus: 1n, firstSequence, baseTimeMicros: BigInt(Date.now() * 1000) };
  return create(CommandLogBatchSchema, { ...head, events, ...more });
}

const reads = (count) => batch(Array.from({ length: count }, () => ({ command: "L1", file: 11 })));

async function start(hub, name, fields, more = {}) {
  await hub.save(create(ReportDefinitionSchema, { name, fields: parseFields(fields), ...more }), true);
  return hub.start(hub.prepare(name));
}

const rowsOf = (table) => table.rows.filter((row) => !row.subtotal).map((row) => namedRow(table, row));

/** A process of the service. To kill it is to stop using it. */
async function boot(queuedBytesMax = undefined) {
  const hub = newHub();
  const link = { write: (checkpoint) => catalog.reports.write(checkpoint) };
  const reports = new Proxy(catalog.reports, { get: (real, name) => link[name] ?? real[name].bind(real) });
  const repository = new Repository({ reports, sql: catalog.sql }, hub, log, queuedBytesMax);
  await repository.restore();
  hub.observe(repository);
  const checkpoint = () => repository.checkpoint();
  const service = historyService({ history: catalog.reportHistory, checkpoint, timeZone: "UTC" });
  const client = createClient(
    HistoryService,
    createRouterTransport((router) => router.service(HistoryService, service), asPlatform),
  );
  return {
    hub,
    link,
    client,
    checkpoint,
    history: (range, more = {}) => Array.fromAsync(client.showHistory({ range, ...more })),
    live: (name) => tableOf(hub.getStarted(name).definition, hub.getStarted(name).report.states()),
    async pass(minutes) {
      vi.setSystemTime(Date.now() + minutes * 60_000);
      await hub.tick(Date.now());
    },
  };
}

const events = fc.array(
  fc.record({
    command: fc.constantFrom("L1", "S1", "A1"),
    file: fc.nat(6),
    isn: fc.nat(40),
    durationMicros: fc.nat(5_000_000),
    dataIos: fc.nat(9),
    timeOffsetMicros: fc.nat(50_000_000),
  }),
  { maxLength: 30, size: "max" },
);

test("merged or compressed, a history equals one report over the same calls", async () => {
  const fields =
    "FILE CMD COMMANDS:SUM:PCT:RATE IOS:SUM:AVG:PCT:RATE ADADURA:MIN:MAX:AVG:P50:P95:P99 STRTTIME ENDTIME";
  const property = fc.asyncProperty(fc.array(events, { minLength: 1, maxLength: 5 }), async (intervals) => {
    await reset();
    const { hub, pass, history, client } = await boot();
    await start(hub, "Parts", fields, { options: withHistory });
    const { definition, report } = await start(hub, "Whole", fields);
    for (const calls of [[{ command: "OP" }], ...intervals]) {
      hub.add(batch(calls));
      await pass(1);
    }
    const whole = { ...tableOf(definition, report.states(), { subtotals: true }), name: "Parts" };
    expect((await history({ name: "parts" }))[0].table).toEqual(whole);
    await client.compressHistory({ range: { name: "Parts", from: minute(1), to: minute(4) } });
    expect((await history({ name: "Parts" }))[0].table).toEqual(whole);
  });
  await fc.assert(property, { seed: 6, numRuns: 8 });
});

test("checkpoints of changes rebuild any report, as rows are added, changed and evicted", async () => {
  const property = fc.asyncProperty(fc.array(events, { maxLength: 12 }), async (batches) => {
    const hub = newHub();
    const started = [
      await start(hub, "Sums", "ISN COMMANDS ADADURA:P99"),
      await start(hub, "Last", "SEQ CMD", { options: { wrapping: true, entries: 20 } }),
      await start(hub, "Top", "ISN ADADURA:SUM", {
        options: { displayBy: "SUMFIELD", entries: 5, maxKilobytes: 8 },
      }),
    ].map((each) => ({ each, chain: new CheckpointChain(), parts: [] }));
    for (const calls of batches) {
      hub.add(batch(calls));
      for (const { each, chain, parts } of started) {
        const next = chain.next(each.status, each.report.counts());
        if (next) parts.splice(next.part, parts.length, next.content);
        expect(readChain(parts)).toEqual(each.snapshot());
      }
    }
  });
  await fc.assert(property, { seed: 6, numRuns: 10 });
});

test("a checkpoint of a large report holds only what changed", async () => {
  const hub = newHub();
  const { status, report } = await start(hub, "Large", "ISN COMMANDS");
  hub.add(batch(Array.from({ length: 3000 }, (_, isn) => ({ command: "L1", isn }))));
  const chain = new CheckpointChain();
  expect(chain.next(status, report.counts()).content.length).toBeGreaterThan(100_000);
  expect(chain.next(status, report.counts())).toBeUndefined();
  hub.add(batch([{ command: "L1", isn: 700 }]));
  expect(chain.next(status, report.counts()).content.length).toBeLessThan(200);
});

test("after a kill, reports carry on, and what they missed shows as dropped", async () => {
  const first = await boot();
  for (const name of ["Running", "Paused", "Gone"]) await start(first.hub, name, "CMD COMMANDS");
  await start(first.hub, "Timed", "CMD COMMANDS", { options: withHistory });
  first.hub.add(reads(3));
  await first.hub.control("Paused", "suspend");
  await first.hub.control("Gone", "purge");
  first.hub.add(reads(2));
  await first.checkpoint();
  first.hub.add(reads(7));

  const { hub, live, pass, history } = await boot();
  await pass(5);
  hub.add(reads(1));
  expect(hub.started.map(({ definition, state }) => `${definition.name} ${state}`)).toEqual([
    "Paused suspended",
    "Running active",
    "Timed active",
  ]);
  expect(hub.definitions.isSaved("Gone")).toBe(true);
  const counted = (table) => [rowsOf(table)[0].COMMANDS, table.droppedCommands];
  expect(["Running", "Paused", "Timed"].map(live).map(counted)).toEqual([
    [6, 7n],
    [3, 0n],
    [1, 7n],
  ]);
  expect(await history({ name: "Timed" })).toMatchObject([
    { occurrence: { commands: 5n, from: minute(0), to: minute(1) } },
  ]);
});

test.each([
  ["fails", false],
  ["commits and loses its reply", true],
])("if a checkpoint %s, no command is counted twice", async (_, commits) => {
  for (const isKilled of [false, true]) {
    await reset();
    let service = await boot();
    await start(service.hub, "Timed", "CMD COMMANDS", { options: withHistory });
    service.hub.add(reads(4));
    await service.checkpoint();
    const { write } = service.link;
    service.link.write = async (checkpoint) => {
      if (commits) await write(checkpoint);
      throw new Error("connection lost");
    };
    await service.pass(1);
    service.link.write = write;
    await service.hub.shutdown();
    if (isKilled) service = await boot();
    await service.pass(0);
    service.hub.add(reads(2));
    await service.hub.control("Timed", "stop");
    const each = await service.history({ name: "Timed" }, { each: true });
    expect(each.map(({ occurrence }) => occurrence.commands)).toEqual([4n, 2n]);
  }
});

test("history that outgrows its memory while PostgreSQL is away shows as dropped", async () => {
  const { hub, link, pass, history } = await boot(2000);
  await start(hub, "Timed", "CMD COMMANDS", { options: withHistory });
  const { write } = link;
  link.write = () => Promise.reject(new Error("connection lost"));
  for (let count = 0; count < 20; count++) {
    hub.add(reads(5));
    await pass(1);
  }
  link.write = write;
  const [{ table, occurrence }] = await history({ name: "Timed" });
  expect(occurrence).toMatchObject({ commands: 15n, from: minute(0), to: minute(20) });
  expect(table.droppedCommands).toBe(85n);
});

test("an edited definition does not merge with the history before it", async () => {
  const { hub, pass, history, client } = await boot();
  for (const [fields, rules] of [
    ["CMD COMMANDS", ""],
    ["FILE COMMANDS", ""],
    ["FILE COMMANDS", "FILE EQ 11"],
  ]) {
    await start(hub, "Edited", fields, { rules, options: withHistory });
    for (const count of [1, 2]) {
      hub.add(reads(count));
      await pass(1.0001);
    }
    await hub.control("Edited", "purge");
  }
  const range = { name: "Edited" };
  expect(await history(range)).toMatchObject([{ leftOut: 4, occurrence: { commands: 3n, from: minute(4) } }]);
  expect(await history({ ...range, from: minute(1), to: minute(2) })).toMatchObject([
    { occurrence: { commands: 2n } },
  ]);
  expect(await client.compressHistory({ range })).toMatchObject({ replaced: 6, occurrences: { length: 3 } });
  const { histories } = await client.listHistory({});
  expect(rowsOf((await history({ ...range, layout: histories[0].layout }))[0].table)).toEqual([
    { DBID: 1, CMD: "L1", COMMANDS: 3 },
  ]);

  expect(await client.purgeHistory({ range: { ...range, to: minute(3) } })).toMatchObject({ purged: 1 });
  await catalog.reportHistory.removeBefore(new Date(startMs + 5 * 60_000));
  expect((await client.listOccurrences({ range })).occurrences).toMatchObject([
    { from: minute(4), to: minute(6) },
  ]);
  await expect(history({ name: "Edit" })).rejects.toThrow('the nearest name with one is "Edited"');
  await expect(history({ ...range, database: 2 })).rejects.toThrow("no occurrence for database 2");
});

test("a compression that fails half-way changes nothing", async () => {
  const { hub, pass, client } = await boot();
  await start(hub, "Timed", "CMD COMMANDS", { options: withHistory });
  for (const database of [1, 1, 2, 2]) {
    hub.add(batch([{ command: "L1" }], { database }));
    await pass(1);
  }
  const range = { name: "Timed" };
  const before = await client.listOccurrences({ range });
  await catalog.sql`update inverta.report_history set state = decode('ff', 'hex') where database = 2`;
  await expect(client.compressHistory({ range })).rejects.toThrow();
  expect(await client.listOccurrences({ range })).toEqual(before);
  expect(await client.compressHistory({ range: { ...range, database: 1 } })).toMatchObject({ replaced: 2 });
});

test("a detail report's history has every line, beyond its Entries too", async () => {
  const { hub, checkpoint, history } = await boot();
  await start(hub, "Lines", "SEQ CMD", { detail: true, options: { history: true, entries: 2 } });
  hub.add(reads(3));
  await checkpoint();
  vi.setSystemTime(startMs + 1000);
  reads(2);
  hub.add(reads(1));
  const [{ table }] = await history({ name: "Lines" });
  expect(rowsOf(table).map(({ SEQ }) => SEQ)).toEqual([1, 2, 3, 6]);
  expect(table.droppedCommands).toBe(2n);
});

test("a pulse counts across intervals and a restart of the nucleus, and its history merges", async () => {
  const { hub, pass, live, history } = await boot();
  await start(hub, "Pulse", "", { kind: "pulse", options: withHistory });
  await hub.start(hub.prepare("Buffer Pool Display"));
  const hear = async (nucleus, userCommands, entries, peak) => {
    const statistics = {
      startTimeMicros: nucleus,
      userCommands,
      holdQueue: { entries, peak, capacity: 60n },
    };
    hub.add(batch([], { nucleus, statistics }));
    await pass(0.25);
  };
  const figures = (table) => rowsOf(table).filter(({ STATISTIC }) => /hold-queue|USERCMD/.test(STATISTIC));
  await hear(1n, 1000n, 4n, 50n);
  await hear(1n, 1010n, 8n, 50n);
  await hear(2n, 2000n, 0n, 20n);
  expect(figures(live("Pulse"))).toMatchObject([{ HIGH: 20, LOW: 0, AVG: 4 }, { DELTA: 2010 }]);
  // The deposed nucleus sends once more.
  await hear(1n, 1011n, 2n, 50n);
  await hear(2n, 2005n, 6n, 30n);
  expect(figures(live("Pulse"))).toMatchObject([{ HIGH: 30, LOW: 6, AVG: 6 }, { DELTA: 5 }]);
  await pass(1);
  expect(figures((await history({ name: "Pulse" }))[0].table)).toMatchObject([
    { HIGH: 30, LOW: 0, AVG: 4 },
    { DELTA: 2016 },
  ]);

  const USE = "###++++++++++++...............";
  const holdQueue = { POOL: "hold-queue", SIZE: 60, PEAK: 30, CURRENT: 6, PEAK_PCT: 50, USE };
  expect(rowsOf((await boot()).live("Buffer Pool Display"))[1]).toMatchObject(holdQueue);
  await expect(start(hub, "Bad", "", { kind: "PULSE" })).rejects.toThrow("needs an interval of 1 to 1440");
  await expect(start(hub, "Bad", "CMD", { kind: "POOLS" })).rejects.toThrow("takes no fields");
});
