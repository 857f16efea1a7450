import { JobAction, JobState } from "@inverta/api/utilities/v1/job";
import { openCatalog } from "@inverta/catalog";
import {
  compileDefinition,
  Definitions,
  decodeLogBlock,
  flushEntries,
  readLogBlocks,
  replayFileEvent,
  trimLog,
} from "@inverta/store";
import { createTestPostgres, Random, waitFor } from "@inverta/test/support";
import { expect, onTestFinished, test } from "vitest";
import { startRig } from "./rig.ts";

const rig = await startRig({ INVERTA_LEASE_MS: "2000" });
const { client, management, catalog } = rig;

const fdt =
  "1,AA,8,A,DE,UQ\n1,AB,6,A,NU\n1,AC,5,U\n1,MF,2,A,MU,NU\n1,PG,PE\n2,PA,3,U,NU\n1,WI,8,W,NU\n1,UN,8,A,NU";
const names = (...list) => ({ names: list });
const invert = (...list) => ({ case: "invert", value: names(...list) }) as const;
const reinvert = { case: "reinvert", value: {} } as const;
const plain = (n) => ({
  AA: `K${n}`,
  AB: `B${n % 50}`,
  MF: ["X", `${n % 7}`],
  PG: [{ PA: 1 + (n % 9) }],
  UN: `U${n}`,
});

async function filled(count, fields = fdt, recordOf = plain) {
  const file = await rig.defineFile(fields);
  const session = client.session();
  for (let first = 1; first <= count; first += 500) {
    await session.transaction(async () => {
      for (let n = first; n < first + 500 && n <= count; n++) await session.file(file).store(recordOf(n));
    });
  }
  return file;
}

async function call(session, request) {
  const reply = await session.call(request);
  expect(reply.response, `${request.command}: ${reply.message}`).toBe(0);
  return reply;
}

const update = (session, file, isn, formatBuffer, recordBuffer) =>
  call(session, { command: "A1", option1: "H", file, isn, formatBuffer, recordBuffer });

/** An open transaction that keeps a job from switching. */
async function blocker(file) {
  const session = client.session();
  await update(session, file, 1, "AC.", "00001");
  return () => call(session, { command: "ET" });
}

test("an invert under an update load gives no user an error, and the same index as a rebuild", async () => {
  const [file, other] = [await filled(3000), await filled(6)];
  let running = true;
  let commits = 0;
  let increments = 0;
  const owned = [0, 1, 2, 3, 4, 5].map((number) =>
    Array.from({ length: 400 }, (_, at) => 101 + number * 400 + at),
  );
  let keys = 0;
  async function user(own, number) {
    const [session, random] = [client.session(), new Random(number + 1)];
    const text = () => random.pick(["MEIER", "MAYER", "", "SMITH", `N${random.below(1000)}`]).padEnd(6);
    while (running) {
      if (number % 2) await update(session, other, number + 1, "AB.", text());
      // All users add to the same few counters, so that holds are waited for across the switch.
      const counter = { file, isn: 1 + random.below(2), formatBuffer: "AC." };
      const { recordBuffer } = await call(session, { command: "L4", ...counter });
      const next = String(Number(recordBuffer.toString("latin1")) + 1).padStart(5, "0");
      await call(session, { command: "A1", ...counter, recordBuffer: next });
      const values = `${text()}${text().slice(0, 2)}${100 + random.below(900)}${text()}  `;
      await update(session, file, random.pick(own), "AB,MF2,PA2,WI.", values);
      const [isn] = own.splice(random.below(own.length), 1);
      await call(session, { command: "E1", file, isn });
      const key = `N${keys++}`.padEnd(8);
      const stored = await call(session, {
        command: "N1",
        file,
        formatBuffer: "AA,UN,AB.",
        recordBuffer: key + key + text(),
      });
      const commit = random.chance(0.9);
      await call(session, { command: commit ? "ET" : "BT" });
      own.push(commit ? stored.isn : isn);
      if (commit) increments++;
      commits++;
    }
  }
  /** Returns the descriptors that have entries. Each rebuild would hide the faults of the one before. */
  async function underLoad(work) {
    running = true;
    const users = Promise.all(owned.map(user));
    const more = (wanted) => waitFor(() => commits >= wanted);
    const steps = async () => {
      await more(commits + 30);
      await work();
      await more(commits + 30);
    };
    await Promise.all([users, steps().finally(() => (running = false))]);
    const live = await rig.indexOf(file);
    await rig.rebuild(file, reinvert);
    expect(await rig.indexOf(file)).toEqual(live);
    return [...new Set(live.map((row) => row.slice(0, 2)))].join();
  }

  const inverted = await underLoad(async () => {
    const derived = ["S1=AB(1,2)", "S2=AB(1,3),PA(1,3)", "PH=PHON(AB)", "CO=COLLATING(WI,'de')"];
    const job = await rig.ended(await rig.start(file, invert("AB", "MF", "PA", "UN,UQ", ...derived)));
    expect(job).toMatchObject({ problem: "", conditionCode: 0 });
    expect(job.result.recordsCaughtUp).toBeGreaterThan(0);
  });
  expect(inverted).toBe("AA,AB,CO,MF,PA,PH,S1,S2,UN");
  const changed = await underLoad(async () => {
    await rig.rebuild(file, { case: "release", value: names("MF", "S2") });
    await rig.change(file, { case: "addFields", value: { definitions: "1,NF,4,A" } });
    await rig.rebuild(file, invert("HY,6,A,NU=HYPER(1,AB)", "NF"));
    await rig.change(file, { case: "changeField", value: { name: "AA", dropOptions: ["UQ"] } });
  });
  expect(changed).toBe("AA,AB,CO,HY,NF,PA,PH,S1,UN");
  const records = await Array.fromAsync(
    client
      .session()
      .file(file)
      .readAll({ fields: ["AB", "AC"] }),
  );
  expect(records).toHaveLength(3000);
  expect(records[0].AC + records[1].AC).toBe(increments);
  const found = await call(client.session(), {
    command: "S1",
    file,
    searchBuffer: "HY.",
    valueBuffer: "HTIMS ",
  });
  expect(found.isnQuantity).toBe(records.filter(({ AB }) => AB === "SMITH").length);
  await rig.untilNoSpareTables();
});

test("a reinvert does not trust the old index, and positions and lists outlast it", async () => {
  const file = await filled(20);
  const sound = await rig.indexOf(file);
  const session = client.session();
  const read = { command: "L3", file, commandId: "SEQ1", formatBuffer: "AA." };
  const { additions1 } = await call(session, { ...read, additions1: "AA" });
  const search = {
    command: "S1",
    file,
    commandId: "LIST",
    searchBuffer: "AA,S,AA.",
    valueBuffer: "K2      K4      ",
  };
  await call(session, { ...search, option1: "H" });
  const list = `inverta_data.inverted_${(await catalog.files.find(1, file)).generation}`;
  await catalog.sql.unsafe(
    `delete from ${list} where isn = 5; insert into ${list} values (7, 0, 16705, 'x'), (7, 0, 1, 'y')`,
  );
  await rig.rebuild(file, reinvert);
  expect(await rig.indexOf(file)).toEqual(sound);
  expect(await call(session, { ...read, additions1 })).toMatchObject({ isn: 10 });
  expect(await call(session, { ...search, isnLowerLimit: 3 })).toMatchObject({ isn: 4 });
});

test("a shared value fails a unique descriptor, also if it comes during the job, or on request costs it UQ", async () => {
  const file = await filled(60);
  expect((await rig.ended(await rig.start(file, invert("AB,UQ")))).problem).toMatch(
    /^ISNs \d+ and \d+ .* value of AB/,
  );

  for (const drops of [false, true]) {
    const session = client.session();
    await update(session, file, 1, "UN.", drops ? "U3      " : "U2      ");
    const id = await rig.start(file, invert("UN,UQ"), drops);
    await rig.untilWaiting(id);
    await call(session, { command: "ET" });
    const job = await rig.ended(id);
    if (drops) expect(job).toMatchObject({ conditionCode: 4, result: { notUnique: ["UN"] } });
    else expect(job.problem).toContain("ISNs 1 and 2");
    await update(session, file, 1, "UN.", "U1      ");
    await call(session, { command: "ET" });
  }
  expect(await catalog.files.find(1, file)).toMatchObject({
    version: 2,
    fdt: expect.stringContaining("UN,8,A,DE,NU"),
  });
  await rig.untilNoSpareTables();
});

test("an invert covers all members of an expanded file, or none", async () => {
  const anchor = await filled(3);
  await rig.change(anchor, { case: "setParameters", value: { maxIsn: 100 } });
  await rig.change(anchor, { case: "joinChain", value: anchor });
  const member = await rig.defineFile(fdt, { minIsn: 101, maxIsn: 200, expandedAnchor: anchor });
  const session = client.session();
  await session.transaction(async () => {
    for (const isn of [101, 151]) await session.file(member).store(plain(isn), { isn });
  });
  const entries = async () =>
    (await Promise.all([anchor, member].map(rig.indexOf))).map(
      (rows) => rows.filter((row) => row.startsWith("AB")).length,
    );
  await expect(rig.rebuild(anchor, invert("AB,UQ"))).rejects.toThrow(`ISNs 101 and 151 of file ${member}`);
  expect(await entries()).toEqual([0, 0]);
  await rig.rebuild(anchor, invert("AB"));
  expect(await entries()).toEqual([3, 2]);
});

test("a renumbered file has its records, large values and constraints under the new number alone", async () => {
  const long = "L".repeat(40_000);
  const file = await filled(1, "1,AA,2,A,DE,UQ\n1,FK,2,A,DE,NC\n1,LO,0,A,LB,NU", () => ({
    AA: "A",
    FK: "A",
    LO: long,
  }));
  await rig.change(file, { case: "addConstraints", value: `RC=REFINT(FK,${file},AA)` });
  await management.defineFile({ file: 900, name: "GONE", fdt: "1,ZZ,1,B" });
  await expect(rig.change(file, { case: "renumber", value: 900 })).rejects.toThrow("file 900 exists");
  await management.deleteFile({ file: 900 });
  await rig.rebuild(file, { case: "renumber", value: 900 });
  const session = client.session();
  expect(await session.call({ command: "L1", file, isn: 1, formatBuffer: "AA." })).toMatchObject({
    response: 17,
  });
  expect(await session.file(900).read(1)).toMatchObject({ AA: "A", LO: long });
  const orphan = { command: "N1", file: 900, formatBuffer: "AA,FK.", recordBuffer: "B C " };
  expect(await session.call(orphan)).toMatchObject({ response: 196 });
  expect(await catalog.sql`select file, released_position from inverta.large_objects`).toEqual([
    { file: 900, released_position: null },
  ]);
});

test("another database that replays the log gets the same tables", async () => {
  const copy = openCatalog(await createTestPostgres());
  onTestFinished(() => copy.close());
  await copy.migrate();
  await copy.databases.create({ number: 1 });
  const [{ epoch }] = await copy.sql`select epoch from inverta.epochs`;
  const fence = { database: 1, epoch: Number(epoch) };
  const definitions = new Definitions(copy, 1);
  const hyperExits = new Map([[1, (await import(rig.exits)).hyperexit1]]);
  const replay = {
    catalog: copy,
    definitions,
    database: 1,
    hyperExits,
    signal: new AbortController().signal,
  };
  const end = Number((await management.flushBuffers({})).position);
  for (let position = 0; position < end; ) {
    let waiting = [];
    for (const entry of (await readLogBlocks(catalog.sql, 1, position, 1e7)).flatMap(({ block }) =>
      decodeLogBlock(block),
    )) {
      position = Number(entry.position);
      if (entry.content.case === "fileEvent") {
        await flushEntries(copy, definitions, fence, waiting);
        entry.content.value = await replayFileEvent(replay, entry.content.value);
        waiting = [];
      }
      waiting.push(entry);
    }
    await flushEntries(copy, definitions, fence, waiting);
  }
  const contents = async (from) => {
    const files = await from.files.list(1);
    const tables = (generation) =>
      from.sql.unsafe(`select (select md5(string_agg(r::text, '' order by isn)) from inverta_data.records_${generation} r),
        (select md5(string_agg(i::text, '' order by i::text)) from inverta_data.inverted_${generation} i) as list`);
    return Promise.all(files.map(async ({ generation, ...file }) => [file, ...(await tables(generation))]));
  };
  expect(await contents(copy)).toEqual(await contents(catalog));
  expect(compileDefinition(await copy.files.find(1, 900)).layout.constraints).toMatchObject([
    { primaryFile: 900 },
  ]);
});

test("a damaged record fails a job, which names it", async () => {
  const file = await filled(3);
  await management.flushBuffers({});
  const { generation } = await catalog.files.find(1, file);
  await catalog.sql.unsafe(
    `update inverta_data.records_${generation} set image = substring(image for 5) where isn = 2`,
  );
  await expect(rig.rebuild(file, reinvert)).rejects.toThrow("the record with ISN 2 cannot be read");
});

test("if the log is trimmed under a job, the tables are compared instead", async () => {
  const file = await filled(30);
  const commit = await blocker(file);
  const id = await rig.start(file, invert("AB"));
  await rig.untilWaiting(id);
  await rig.jobs.steerJob({ id, action: JobAction.SUSPEND });
  await waitFor(async () => (await rig.jobs.getJob({ id })).job.state === JobState.SUSPENDED);
  const session = client.session();
  await session.transaction(async () => {
    await session.file(file).update(2, { AB: "LATE" });
    await session.file(file).delete(3);
    await session.file(file).store(plain(99));
  });
  await commit();
  await trimLog(catalog.sql, 1, Number((await management.flushBuffers({})).position));
  await rig.jobs.steerJob({ id, action: JobAction.RESUME });
  expect(await rig.ended(id)).toMatchObject({ problem: "", result: { recordsCaughtUp: 4 } });
  const live = await rig.indexOf(file);
  await rig.rebuild(file, reinvert);
  expect(await rig.indexOf(file)).toEqual(live);
  expect(await client.session().file(file).count({ AB: "LATE" })).toBe(1);
});

test.each([
  ["is cancelled", (id) => rig.jobs.steerJob({ id, action: JobAction.CANCEL }), JobState.CANCELLED],
  ["loses its service", () => rig.utilities.kill().then(() => rig.utilities.restart()), JobState.INTERRUPTED],
  ["loses its nucleus", () => rig.service.kill().then(() => rig.service.restart()), JobState.FAILED],
])("a job that %s leaves nothing behind", async (_, disturb, state) => {
  const file = await filled(5, fdt);
  const commit = await blocker(file);
  const id = await rig.start(file, invert("AB"));
  await rig.untilWaiting(id);
  await expect(rig.change(file, { case: "rename", value: "X" })).rejects.toThrow("another utility");
  await expect(management.refreshFile({ file })).rejects.toThrow("another utility");
  await disturb(id);
  expect(await waitFor(() => rig.ended(id))).toMatchObject({ state });
  await rig.untilNoSpareTables();
  if (state !== JobState.FAILED) await commit();
  expect(await waitFor(() => rig.change(file, { case: "rename", value: "X" }))).toMatchObject({
    files: [{ definition: { fdtVersion: 2, fdt: expect.stringContaining("1,AB,6,A,NU") } }],
  });
});
