import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { timestampFromMs } from "@bufbuild/protobuf/wkt";
import { Code } from "@connectrpc/connect";
import { LogItemKind, LogItemKindSchema } from "@inverta/api/plog/v1/log_item";
import { PlogService } from "@inverta/api/plog/v1/plog";
import { openCatalog } from "@inverta/catalog";
import { connectTo, createLogger, NatsLink } from "@inverta/service";
import { appendChunks, openSnapshot } from "@inverta/store";
import { folderOf, segmentName } from "@inverta/store/recovery";
import {
  createTestPostgres,
  startService,
  startTestNats,
  temporaryFolder,
  waitFor,
} from "@inverta/test/support";
import { LoggedDatabase } from "@inverta/test/support/logged-database";
import { jetstreamManager } from "@nats-io/jetstream";
import { afterAll, describe, expect, test } from "vitest";
import { LogCopy, writeCopy } from "./offline/index.ts";
import { FolderStorage } from "./storage/folder-storage.ts";
import { ObjectStorage } from "./storage/object-storage.ts";

const nats = await startTestNats();
const link = new NatsLink({
  url: nats.url,
  name: "test",
  log: createLogger({ service: "test", level: "silent" }),
});
afterAll(() => link.close());
const folder = temporaryFolder();
const [inFolder, inBucket] = await Promise.all([
  start(new FolderStorage(folder), { INVERTA_ARCHIVE_FOLDER: folder }),
  start(new ObjectStorage(link, "logs"), {
    INVERTA_ARCHIVE: "jetstream",
    INVERTA_ARCHIVE_BUCKET: "logs",
    INVERTA_NATS_URL: nats.url,
  }),
]);
await link.connection();

const hourMs = 3_600_000;
const failure = (code, text) => ({ code, rawMessage: expect.stringContaining(text) });
const flat = async (stream, key) => (await Array.fromAsync(stream)).flatMap((message) => message[key]);
const note = (command, name = "") => ({
  case: "userNote",
  value: { command, name: Buffer.from(name, "latin1") },
});
const commit = (value = {}) => ({ case: "transaction", value });

async function start(storage, env) {
  const url = await createTestPostgres();
  const service = await startService("plog", {
    INVERTA_POSTGRES_URL: url,
    INVERTA_SEGMENT_AGE_MS: "50000",
    ...env,
  });
  const plog = connectTo(PlogService, service.address, service.token);
  const catalog = openCatalog(url, { connectionsMax: 8 });
  afterAll(() => catalog.close());
  let lastDatabase = 0;

  /** Its first entry defines file 1, unless the test wants to choose every time. */
  async function newLog({ defined = true } = {}) {
    const database = ++lastDatabase;
    const log = await LoggedDatabase.create(catalog, database);
    if (defined) await log.define(1, "1,AA,0,A,LA");
    const id = { database, history: (await catalog.databases.find(database)).history };
    const seal = async (...appended) => {
      if (appended.length > 0) await log.append(...appended);
      await log.flush();
      await plog.switchLog({ database });
    };
    return {
      log,
      database,
      id,
      seal,
      async sealObject(object, bytes = 10) {
        await appendChunks(catalog.sql, { database, epoch: 0 }, 1, [
          { id: object, number: 1, offset: 0, bytes: "x".repeat(bytes) },
        ]);
        await seal([commit({ chunks: [{ object, first: 1, last: 1 }] })]);
      },
      names: async () => (await Array.fromAsync(storage.list(folderOf(id)))).sort(),
      retain: async (policy) => Number((await plog.setRetention({ database, policy })).oldestPosition),
      oldest: async () => Number((await plog.getLogStatus({ database })).oldestPosition),
      findings: () => flat(plog.verifyLog({ database }), "findings"),
      positions: async (range) =>
        (await flat(plog.readLog({ database, ...range }), "entries")).map(({ position }) => Number(position)),
    };
  }
  return { service, plog, catalog, storage, newLog };
}

describe("finding positions", () => {
  const { plog, newLog } = inFolder;

  test("a time leads to the first entry that reaches it, also where the clock was set back", async () => {
    const { log, database, seal, positions, retain } = await newLog({ defined: false });
    const base = Date.now() - hourMs;
    const at = (ms) => timestampFromMs(base + ms);
    const offsets = [10, 50, 20, 30, 60, 70];
    for (const [index, ms] of offsets.entries()) {
      // Old entries are sealed at once.
      await seal([commit()], { timeMs: base + ms });
      expect(log.entries).toHaveLength(index + 1);
    }
    await log.append([commit()]);
    const find = async (value) =>
      Number((await plog.findPosition({ database, point: { case: "time", value } })).position);
    const found = await Promise.all([0, 10, 11, 25, 50, 51, 70, 71].map((ms) => find(at(ms))));
    expect(found).toEqual([0, 0, 1, 1, 1, 4, 5, 6]);
    expect(await find({ ...at(10), nanos: at(10).nanos + 1 })).toBe(1);
    expect(await find(timestampFromMs(Date.now() + 1))).toBe(7);
    expect(await positions({ fromTime: at(25), untilTime: at(70) })).toEqual([2, 3, 4, 5]);
    expect(await positions({ afterPosition: 5n, untilTime: at(2 * hourMs) })).toEqual([6, 7]);
    await expect(find(at(2 * hourMs))).rejects.toMatchObject(
      failure(Code.FailedPrecondition, "in the future"),
    );
    await expect(find({ seconds: 2n ** 62n })).rejects.toMatchObject(failure(Code.InvalidArgument, "years"));

    await inFolder.catalog.readers.place({ database, kind: "extract", name: "e" }, 3);
    expect(await retain({ keepSeconds: 60n })).toBe(4);
    await expect(find(at(50))).rejects.toMatchObject(failure(Code.OutOfRange, "holds positions 4 to 7"));
    expect(await find(at(51))).toBe(4);
  });

  test("within a segment, the latest time counts and not the last", async () => {
    const { log, database, seal } = await newLog({ defined: false });
    const now = Date.now();
    for (const ms of [-30, -10, -20]) await log.append([commit()], { timeMs: now + ms });
    await seal();
    const point = { case: "time", value: timestampFromMs(now - 15) };
    expect((await plog.findPosition({ database, point })).position).toBe(1n);
  });

  test("checkpoints are found in the active log, and in the archive without reading it", async () => {
    const { log, database, id, seal, positions } = await newLog();
    await seal([note("C1", "DAY "), note("C5"), note("C1", "\xc1\xc2\0\0"), note("C3")]);
    await log.append([commit(), note("C1", "END "), commit()]);
    expect(await positions({ afterCheckpoint: "SYNX", untilCheckpoint: "END" })).toEqual([6, 7]);
    await inFolder.storage.remove(segmentName(id, 1));
    const find = async (value) =>
      (await plog.findPosition({ database, point: { case: "checkpoint", value } })).position;
    expect(await find("DAY")).toBe(2n);
    await log.append([note("C1", "DAY ")]);
    expect(await find("DAY")).toBe(9n);
    const listed = await flat(plog.listCheckpoints({ database }), "items");
    expect(listed.map(({ position, checkpoint }) => `${position} ${checkpoint}`)).toEqual([
      "1 SYNP",
      "2 DAY",
      "4 X'C1C20000'",
      "5 SYNX",
      "7 END",
      "9 DAY",
    ]);
    expect(await flat(plog.listCheckpoints({ database, name: "DAY" }), "items")).toHaveLength(2);
    await expect(find("N\0")).rejects.toMatchObject(
      failure(
        Code.NotFound,
        `the latest is "DAY", at 9 (the log of database ${database} holds positions 1 to 9)`,
      ),
    );
    await expect(positions({ afterPosition: 1n, afterCheckpoint: "DAY" })).rejects.toMatchObject(
      failure(Code.InvalidArgument, "only one"),
    );
    // So that the archive still pairs with its catalog.
    await inFolder.catalog.sql`delete from inverta.segments where database = ${database}`;
  });
});

describe.each([
  ["a folder", inFolder],
  ["the object store", inBucket],
])("an archive in %s", (_, { plog, catalog, storage, newLog }) => {
  test("retention by size deletes the oldest segments with their chunk files, as far as readers allow", async () => {
    const { log, database, id, seal, sealObject, names, retain, oldest, findings, positions } =
      await newLog();
    await sealObject(`first${database}`, 200_000);
    for (const name of ["A", "B", "C"]) await seal([note("C1", name)]);
    await log.append([commit()]);
    expect(await names()).toHaveLength(5);
    const reader = { database, kind: "subscription", name: "slow" };
    await catalog.readers.place(reader, 1);
    const { segments } = await plog.listSegments({ database });
    const [first, ...rest] = segments.map(({ storedBytes, chunkBytes }) => storedBytes + chunkBytes);
    const restBytes = rest.reduce((sum, bytes) => sum + bytes);
    expect(segments[0].chunkBytes).toBe(BigInt(await storage.size((await names())[1])));

    expect(await retain({ keepBytes: restBytes })).toBe(1);
    const kept = await plog.getRetention({ database });
    expect(kept).toMatchObject({
      segments: 4n,
      bytes: first + restBytes,
      readers: [{ lagEntries: 5n, holdsBack: true }],
    });
    expect(kept.readers[0].lagBytes).toBeGreaterThan(kept.bytes);

    await catalog.readers.advance(reader, { position: 6 });
    await waitFor(async () => (await names()).length === 3);
    expect(await oldest()).toBe(3);
    expect(await positions({})).toEqual([3, 4, 5, 6]);
    await expect(positions({ afterPosition: 1n })).rejects.toMatchObject(
      failure(Code.OutOfRange, "holds positions 3 to 6"),
    );
    await expect(catalog.readers.place(reader, 1)).rejects.toThrow("the log starts at 3");

    expect(await retain({ keepBytes: 1n })).toBe(5);
    expect(await names()).toEqual([segmentName(id, 5)]);
    expect(await flat(plog.listCheckpoints({ database }), "items")).toMatchObject([{ checkpoint: "C" }]);
    expect(await findings()).toEqual([]);
  });

  test("verify names each damaged, missing and unknown piece, and a copy refuses them", async () => {
    const { database, id, seal, sealObject, names, findings } = await newLog();
    await sealObject(`lost${database}`);
    for (let count = 0; count < 4; count++) await seal([commit()]);
    expect(await findings()).toEqual([]);
    const [, chunkFile, damaged, missing, unlisted] = await names();
    const bytes = await storage.read(damaged);
    bytes[20] ^= 1;
    for (const name of [chunkFile, damaged, missing]) await storage.remove(name);
    await storage.create(damaged, bytes);
    await catalog.sql`delete from inverta.segments where name = ${unlisted}`;
    expect(await findings()).toEqual([
      `chunk file ${chunkFile} is missing from ${storage.location}`,
      `archive segment ${damaged} (positions 3 to 3) is damaged: its checksum is wrong`,
      `archive segment ${missing} (positions 4 to 4) is missing from ${storage.location}`,
      "no segment is listed for positions 5 to 5",
      `archive segment ${segmentName(id, 5)} lies in ${storage.location}, but the catalog does not list it`,
    ]);
    const target = temporaryFolder();
    await expect(
      writeCopy(target, database, plog.copySegments({ range: { database } })),
    ).rejects.toMatchObject(failure(Code.DataLoss, chunkFile));
    await expect(LogCopy.open(target)).rejects.toThrow("no finished copy");
  });
});

describe("retention", () => {
  const { service, plog, catalog, newLog } = inFolder;

  test("a segment goes when its age comes, but not before it is flushed", async () => {
    const { log, database, seal, retain, oldest } = await newLog();
    await seal();
    for (let count = 0; count < 2; count++) {
      await log.append([commit()]);
      await plog.switchLog({ database });
    }
    expect(await retain({ keepSeconds: 3600n })).toBe(1);
    await retain({ keepSeconds: 1n });
    await waitFor(async () => (await oldest()) === 2);
    expect(await retain({ keepBytes: 1n })).toBe(2);
    await log.flush();
    await waitFor(async () => (await oldest()) === 3);
  });

  test("a cap gives up only the readers beyond it, loudly", async () => {
    const { database, seal, retain } = await newLog({ defined: false });
    for (const hours of [5, 3, 2, 1]) await seal([commit()], { timeMs: Date.now() - hours * hourMs });
    const [dead, slow] = ["dead", "slow"].map((name) => ({ database, kind: "target", name }));
    await catalog.readers.place(dead, 0);
    await catalog.readers.place(slow, 2);
    expect(await retain({ keepSeconds: 60n })).toBe(1);
    expect(await retain({ keepSeconds: 60n, capSeconds: 4n * 3600n })).toBe(3);
    const { readers } = await plog.getRetention({ database });
    expect(readers).toMatchObject([
      { name: "dead", holdsBack: false, givenUp: expect.stringContaining("beyond the retention cap") },
      { name: "slow", holdsBack: true, givenUp: "", lagEntries: 2n },
    ]);
    expect(readers[1].lagSeconds / 3600n).toBe(2n);
    await waitFor(() => /"level":"error".*gave up target dead/.test(service.logs()));
    await expect(retain({ keepBytes: 2n, capBytes: 1n })).rejects.toMatchObject(
      failure(Code.InvalidArgument, "below"),
    );
    await expect(retain({ keepSeconds: 0n })).rejects.toMatchObject(failure(Code.InvalidArgument, "not 0"));
  });

  test("a reader placed during a deletion is either refused or loses nothing", async () => {
    const { database, id, seal, oldest } = await newLog();
    await seal();
    const reader = { database, kind: "extract", name: "late" };
    for (let position = 1; position <= 12; position++) {
      await seal([commit()]);
      const [placed] = await Promise.allSettled([
        catalog.readers.place(reader, position - 1),
        catalog.retention.drop(id, { throughPosition: position, capPosition: 0, reason: "" }),
      ]);
      expect(placed.status).toBe((await oldest()) <= position ? "fulfilled" : "rejected");
      await catalog.readers.remove(reader);
    }
  });

  test("the files of segments that left the catalog before a crash are swept after it", async () => {
    const { id, seal, sealObject, names } = await newLog();
    await sealObject("swept");
    await seal([commit()]);
    await service.kill();
    await catalog.retention.drop(id, { throughPosition: 2, capPosition: 0, reason: "" });
    expect(await names()).toHaveLength(3);
    await service.restart();
    await waitFor(async () => (await names()).length === 1);
    expect(await names()).toEqual([segmentName(id, 3)]);
  });

  test("a released large object stays for the log, for a reader's events and for an open snapshot", async () => {
    const { database, seal, sealObject, retain } = await newLog();
    const objects = async () =>
      (
        await catalog.sql`
      select object from inverta.chunks join inverta.large_objects on id = object where database = ${database} order by object`
      ).map(({ object }) => object);
    for (const object of ["a", "b", "c", "live"]) await sealObject(object);
    await seal([commit({ releasedObjects: ["a"] })]);
    const reader = { database, kind: "subscription", name: "events" };
    await catalog.readers.place(reader, 8);
    await catalog.readers.advance(reader, { objectsPosition: 5 });
    const snapshot = await openSnapshot(catalog, database, [1], new AbortController().signal);
    for (const object of ["b", "c"]) await seal([commit({ releasedObjects: [object] })]);
    const afterPruning = async () => {
      expect(await retain({ keepBytes: 1n })).toBe(8);
      return objects();
    };
    expect(await afterPruning()).toEqual(["a", "b", "c", "live"]);
    await catalog.readers.advance(reader, { objectsPosition: 8 });
    expect(await afterPruning()).toEqual(expect.arrayContaining(["b", "c", "live"]));
    await snapshot.close();
    await waitFor(async () => (await afterPruning()).length < 3);
    expect(await objects()).toEqual(["c", "live"]);
  });
});

test("a copy prints as the server does, can be extended, and shows what it has lost", async () => {
  const { plog, newLog } = inBucket;
  const { log, database, id, seal, sealObject } = await newLog();
  await sealObject("copied");
  await log.commit([
    [
      { file: 1, isn: 7, after: { AA: "new" } },
      { file: 1, isn: 8, after: { AA: "other" } },
    ],
  ]);
  await seal([note("C1", "MID ")]);
  await log.commit([[{ file: 1, isn: 7, before: { AA: "new" }, after: { AA: "changed" } }]]);
  const target = temporaryFolder();
  const copy = (range) => writeCopy(target, database, plog.copySegments({ range: { database, ...range } }));
  expect(await copy({ untilPosition: 1n })).toHaveLength(1);
  await expect(copy({ afterCheckpoint: "MID" })).rejects.toThrow("would lack positions 3 to 4");
  expect(await copy({ afterPosition: 2n })).toHaveLength(2);
  await expect(writeCopy(target, 1, plog.copySegments({ range: { database: 1 } }))).rejects.toThrow(
    "another log",
  );

  const offline = await LogCopy.open(target);
  const printed = async (range, filter) => {
    const request = { range: { database, ...range }, filter };
    const items = await flat(offline.print(request), "items");
    expect(items).toEqual(await flat(plog.printLog(request), "items"));
    return items;
  };
  expect(
    (await printed({}, {}))
      .map(({ kind, afterJson }) => LogItemKindSchema.value[kind].localName + afterJson)
      .join(" "),
  ).toBe("FILE COMMIT STORE STORE COMMIT CHECKPOINT UPDATE COMMIT");
  expect(await printed({}, { isns: [7n], files: [1], contents: true })).toMatchObject([
    { position: 3n, beforeJson: "", afterJson: '{"AA":"new"}' },
    { position: 5n, beforeJson: '{"AA":"new"}', afterJson: '{"AA":"changed"}' },
  ]);
  expect(await printed({ afterCheckpoint: "MID" }, { kinds: [LogItemKind.COMMIT] })).toMatchObject([
    { position: 5n },
  ]);
  expect(await printed({ fromTime: timestampFromMs(0), untilPosition: 1n }, { files: [2] })).toEqual([]);
  expect(await flat(offline.verify(), "findings")).toEqual([]);

  const [, chunkFile] = readdirSync(join(target, folderOf(id))).sort();
  writeFileSync(join(target, folderOf(id), chunkFile), readFileSync(join(target, segmentName(id, 1))));
  rmSync(join(target, segmentName(id, 5)));
  expect(await flat(offline.verify(), "findings")).toEqual([
    expect.stringContaining(`${chunkFile} is damaged`),
    expect.stringContaining("(positions 5 to 5) is missing"),
  ]);
  await expect(printed({}, {})).rejects.toMatchObject(failure(Code.DataLoss, segmentName(id, 5)));
  await expect(copy({})).rejects.toThrow(`${chunkFile} is damaged`);
});

test("the object store's outage, lost pieces and lost bucket stop the log from being trimmed or misread", async () => {
  const { service, plog, newLog } = inBucket;
  const { log, database, seal, positions } = await newLog();
  await seal();
  await nats.kill();
  await expect(seal([commit()])).rejects.toMatchObject(failure(Code.Unavailable, "JetStream bucket logs"));
  expect((await plog.getLogStatus({ database })).trimmedPosition).toBe(1n);
  await nats.restart();
  await waitFor(() => plog.switchLog({ database }).catch(() => undefined));
  expect(await positions({})).toEqual([1, 2]);

  const { streams } = await jetstreamManager(await link.connection());
  await streams.purge("OBJ_logs", { filter: "$O.logs.C.>", keep: 1 });
  await expect(positions({})).rejects.toMatchObject(failure(Code.DataLoss, "(positions 1 to 1) is damaged"));
  await streams.delete("OBJ_logs");
  await expect(seal([commit()])).rejects.toMatchObject(failure(Code.FailedPrecondition, "emptied"));
  expect((await plog.getLogStatus({ database })).trimmedPosition).toBe(BigInt(log.entries.length - 1));
  await expect(service.restart()).rejects.toThrow();
  expect(service.logs()).toMatch(/plog: the archive in JetStream bucket logs has been emptied/);
});
