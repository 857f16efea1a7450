import { createHash, randomUUID } from "node:crypto";
import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Code } from "@connectrpc/connect";
import { PlogService } from "@inverta/api/plog/v1/plog";
import { openCatalog } from "@inverta/catalog";
import { connectTo } from "@inverta/service";
import { decodeLogBlock, encodeLogBlock } from "@inverta/store";
import { decodeSegment, encodeSegment } from "@inverta/store/recovery";
import { createTestPostgres, startService, temporaryFolder, waitFor } from "@inverta/test/support";
import { LoggedDatabase } from "@inverta/test/support/logged-database";
import { afterAll, expect, test } from "vitest";
import { settings } from "./config.ts";

const url = await createTestPostgres();
const folder = join(temporaryFolder(), "archive");
const service = await startService("plog", {
  INVERTA_POSTGRES_URL: url,
  INVERTA_ARCHIVE_FOLDER: folder,
  INVERTA_SEGMENT_BYTES: "4096",
  INVERTA_SEGMENT_AGE_MS: "50000",
});
const plog = connectTo(PlogService, service.address, service.token);
const catalog = openCatalog(url);
afterAll(() => catalog.close());

let lastDatabase = 0;

/** Positions 1 and 2 define its files. */
async function newDatabase() {
  const log = await LoggedDatabase.create(catalog, ++lastDatabase);
  for (const file of [1, 2]) await log.define(file, "1,AA,0,A,LA");
  return { log, database: log.number };
}

async function store(log, count, { file = 1, length = 200 } = {}) {
  for (let done = 0; done < count; done += 2) {
    const isns = [1, 2].map((step) => log.entries.length + step);
    await log.commit(isns.map((isn) => [{ file, isn, after: { AA: "x".repeat(length) } }]));
  }
}

async function read(request) {
  return (await Array.fromAsync(plog.readLog(request))).flatMap(({ entries }) => entries);
}

const digest = (entries) => createHash("sha256").update(encodeLogBlock(entries).block).digest("hex");
const segmentsOf = async (database) => (await plog.listSegments({ database })).segments;
const failure = (code, text) => ({ code, rawMessage: expect.stringContaining(text) });

test("full segments are sealed, and only what is archived and flushed is trimmed", async () => {
  const { log, database } = await newDatabase();
  await store(log, 60);
  await waitFor(async () => (await segmentsOf(database)).length === 3);
  const before = await plog.getLogStatus({ database });
  expect(before).toMatchObject({
    endPosition: 62n,
    flushedPosition: 2n,
    trimmedPosition: 2n,
    oldestPosition: 1n,
  });
  expect(before.archivedPosition).toBeLessThan(62n);

  await log.flush();
  await waitFor(async () => (await plog.getLogStatus({ database })).trimmedPosition > 2n);
  expect((await plog.getLogStatus({ database })).trimmedPosition).toBe(before.archivedPosition);
  expect(digest(await read({ database }))).toBe(digest(log.entries));
  expect(digest(await read({ database, afterPosition: 5n, untilPosition: 61n }))).toBe(
    digest(log.entries.slice(5, 61)),
  );

  expect((await plog.switchLog({ database })).archivedPosition).toBe(62n);
  expect(await plog.getLogStatus({ database })).toMatchObject({ trimmedPosition: 62n, endPosition: 62n });
  await plog.switchLog({ database });
  expect(await segmentsOf(database)).toHaveLength(4);
});

test("a segment is compressed and can be read with no catalog", async () => {
  const { log, database } = await newDatabase();
  await store(log, 10);
  await plog.switchLog({ database });
  const [{ name }] = await segmentsOf(database);
  const bytes = readFileSync(join(folder, name));
  const { header, block } = await decodeSegment(name, bytes);
  const { history } = await plog.getLogStatus({ database });
  expect(header).toMatchObject({ database, history, firstPosition: 1n, lastPosition: 12n });
  expect(header.definitions).toMatchObject([{ file: 1, fdtVersion: 1, fdt: "1,AA,0,A,LA" }]);
  expect(digest(decodeLogBlock(block))).toBe(digest(log.entries));
  expect(bytes.length).toBeLessThan(block.length / 2);
});

test("a follower misses nothing while trimming races it, and advances past other files", async () => {
  const { log, database } = await newDatabase();
  const following = Array.fromAsync(
    plog.readLog({ database, follow: true, files: [2], untilPosition: 202n }),
  );
  for (let round = 0; round < 20; round++) {
    await store(log, 10, { file: 2 - (round % 2) });
    await log.flush();
    await plog.switchLog({ database });
  }
  const responses = await following;
  const expected = log.entries.filter(
    ({ content: { value } }) => (value.definition ?? value.changes[0]).file === 2,
  );
  expect(expected).toHaveLength(101);
  expect(digest(responses.flatMap(({ entries }) => entries))).toBe(digest(expected));
  expect(responses.at(-1)).toMatchObject({ position: 202n, entries: [] });
});

test("an entry of 32 MiB passes through the archive, in a message of its own", async () => {
  const { log, database } = await newDatabase();
  const after = { AA: "y".repeat(16_000) };
  const large = Array.from({ length: 2100 }, (_, at) => ({ file: 1, isn: at + 1, after }));
  await log.commit([large, [{ file: 2, isn: 1, after }]]);
  await plog.switchLog({ database });
  await catalog.sql`delete from inverta.active_log where database = ${database}`;
  await catalog.sql`update inverta.flush_positions set position = 4 where database = ${database}`;
  const responses = await Array.fromAsync(plog.readLog({ database, afterPosition: 2n }));
  expect(responses.map(({ entries }) => entries.length)).toEqual([0, 1, 1]);
  expect(digest(responses.flatMap(({ entries }) => entries))).toBe(digest(log.entries.slice(2)));
});

test("a damaged, missing, swapped or newer segment is named and never skipped", async () => {
  const { log, database } = await newDatabase();
  await store(log, 50);
  await log.flush();
  await plog.switchLog({ database });
  const [first, { name }] = await segmentsOf(database);
  const path = join(folder, name);
  const good = readFileSync(path);
  const flipped = Buffer.from(good);
  flipped[flipped.length - 40] ^= 1;
  const newer = Buffer.from(good);
  newer.writeUInt32BE(2, 8);
  createHash("sha256")
    .update(newer.subarray(0, -32))
    .digest()
    .copy(newer, newer.length - 32);

  for (const [bytes, code, text] of [
    [flipped, Code.DataLoss, "checksum is wrong"],
    [good.subarray(0, 10), Code.DataLoss, "is damaged"],
    [readFileSync(join(folder, first.name)), Code.DataLoss, "not the one that was sealed"],
    [newer, Code.FailedPrecondition, "newer Inverta"],
    [undefined, Code.DataLoss, "is missing"],
  ]) {
    if (bytes) writeFileSync(path, bytes);
    else rmSync(path);
    const error = await read({ database }).catch((thrown) => thrown);
    expect(error).toMatchObject(failure(code, text));
    expect(error.rawMessage).toContain(name);
  }
  writeFileSync(path, good);
  expect(digest(await read({ database }))).toBe(digest(log.entries));

  await catalog.sql`delete from inverta.segments where name = ${name}`;
  await expect(read({ database })).rejects.toMatchObject(
    failure(Code.DataLoss, `position ${first.lastPosition + 1n}`),
  );
  await catalog.sql`delete from inverta.segments where name = ${first.name}`;
  await expect(read({ database })).rejects.toMatchObject(failure(Code.DataLoss, "broken at position 1"));
});

test("wrong positions, histories and databases are refused", async () => {
  const { database } = await newDatabase();
  for (const [request, code, text] of [
    [{ afterPosition: 3n, follow: true }, Code.FailedPrecondition, "past the end"],
    [{ untilPosition: 2n ** 64n - 1n }, Code.FailedPrecondition, "past the end"],
    [{ afterPosition: 2n, untilPosition: 1n }, Code.InvalidArgument, "before the start"],
    [{ history: "other" }, Code.FailedPrecondition, "another history"],
    [{ database: 2 ** 32 - 1 }, Code.NotFound, "no database"],
  ]) {
    await expect(read({ database, ...request })).rejects.toMatchObject(failure(code, text));
  }
});

test("a segment that a crash left unrecorded is taken up, but only if it is the log's", async () => {
  const { log, database } = await newDatabase();
  await store(log, 4);
  await plog.switchLog({ database });
  await store(log, 4);
  await plog.switchLog({ database });
  const [, { name }] = await segmentsOf(database);
  await service.kill();
  await catalog.sql`delete from inverta.segments where name = ${name}`;
  await store(log, 2);
  const path = join(folder, name);
  const good = readFileSync(path);
  const content = await decodeSegment(name, good);
  content.block[content.block.indexOf("xxx")] = 0x79;
  writeFileSync(path, await encodeSegment(content));

  await service.restart({ INVERTA_SEGMENT_AGE_MS: "300" });
  expect(await waitFor(async () => (await plog.getLogStatus({ database })).problem)).toContain(
    "other entries",
  );
  writeFileSync(path, good);
  await waitFor(async () => (await plog.getLogStatus({ database })).archivedPosition === 12n);
  // Sealed by age alone.
  await store(log, 2);
  await waitFor(async () => (await plog.getLogStatus({ database })).archivedPosition === 14n);
  expect((await segmentsOf(database)).map(({ firstPosition }) => firstPosition)).toEqual([1n, 7n, 11n, 13n]);
});

test("a restart does not put sealing off, and no setting stretches it beyond a minute", async () => {
  const { log, database } = await newDatabase();
  await plog.switchLog({ database });
  await service.kill();
  await log.append([{ case: "transaction", value: {} }], { timeMs: Date.now() - 50_000 });
  await service.restart({ INVERTA_SEGMENT_AGE_MS: "50000" });
  await waitFor(async () => (await plog.getLogStatus({ database })).archivedPosition === 3n);
  expect(settings.segmentAgeMs.parse("50001")).toBeUndefined();
});

test("an emptied or foreign archive folder stops archiving and refuses a start", async () => {
  const { log, database } = await newDatabase();
  await plog.switchLog({ database });
  renameSync(folder, `${folder}.away`);
  mkdirSync(folder);
  await store(log, 2);
  await log.flush();
  await expect(plog.switchLog({ database })).rejects.toMatchObject(
    failure(Code.FailedPrecondition, "emptied"),
  );
  expect((await plog.getLogStatus({ database })).trimmedPosition).toBe(2n);
  await expect(service.restart()).rejects.toThrow();
  expect(service.logs()).toMatch(/plog: the archive in .* has been emptied/);

  writeFileSync(join(folder, "archive-id"), randomUUID());
  await expect(service.restart()).rejects.toThrow();
  expect(service.logs()).toContain("belongs to another PostgreSQL database");
});
