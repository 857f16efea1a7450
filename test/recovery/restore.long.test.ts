import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { MessageInitShape } from "@bufbuild/protobuf";
import { RecoveryService, type RestoreRequestSchema } from "@inverta/api/utilities/v1/recovery";
import { type Catalog, openCatalog } from "@inverta/catalog";
import { connectTo } from "@inverta/service";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { waitFor } from "../support/index.ts";
import { Rig } from "./rig.ts";

// Each test runs many commands, which a busy machine makes several times as slow.
vi.setConfig({ testTimeout: 300_000 });

// The tests follow one database through its life, so they run in order.
let rig: Rig;
let catalog: Catalog;
const patience = { timeoutMs: 120_000 };
const large = (letter: string): string => letter.repeat(20_000);

beforeAll(async () => {
  // A lease that lapsed on a busy machine would back transactions out.
  rig = await Rig.start({ INVERTA_LEASE_MS: "30000" });
  catalog = openCatalog(rig.platform.endpoints.postgres);
  await rig.define(1, "1,ID,8,A,DE,UQ\n1,TX,0,A,LB,NU");
  await rig.define(2, "1,ID,8,A,DE");
  await rig.commit(async (session) => {
    for (const ID of ["A", "B", "C", "D"]) await session.file(1).store({ ID, TX: large(ID) });
    await session.file(2).store({ ID: "A" });
  });
  await rig.run("save full.save");
});
afterAll(() => catalog.close());

async function expectNothingStaged(): Promise<void> {
  await waitFor(async () => {
    const [counts] = await catalog.sql`
      select (select count(*) from inverta.databases where number < 0) as staged,
        (select count(*) from pg_tables where schemaname = 'inverta_data') - 2 * (select count(*) from inverta.files) as tables`;
    return counts?.staged === "0" && counts.tables === "0";
  }, patience);
}

test("increments hold only what changed, and restore alike as a chain and merged", async () => {
  await rig.commit(async (session) => {
    await session.file(1).update(1, { ID: "A2", TX: large("x") });
    await session.file(1).delete(2);
  });
  expect(await rig.json("save one.save --incremental")).toMatchObject({ kind: "incremental", records: 1 });
  await rig.run("file add-field --file 2 1,NW,2,A");
  await rig.commit((session) => session.file(1).update(3, { ID: "B" }));
  expect(await rig.json("save two.save --incremental")).toMatchObject({ records: 2 });

  expect(await rig.fail("saves merge full.save two.save --out merged.save")).toContain(
    "do not lead from a full one",
  );
  await rig.run("restore two.save full.save one.save --db 2 --name SECOND");
  await rig.run("saves merge two.save full.save one.save --out merged.save");
  expect(await rig.json("saves check merged.save")).toMatchObject({
    kind: "full",
    records: 4,
    entries: 4,
    chunks: 3,
  });
  const [one, two] = await Promise.all([rig.unload(1), rig.unload(2)]);
  expect(await Promise.all([rig.unload(1, 2), rig.unload(2, 2)])).toEqual([one, two]);
  await rig.run("verify --db 2");
  await rig.run("restore merged.save --file 1 --as 5 --db 2");
  expect(await rig.unload(5, 2)).toEqual(one);
  await rig.run("verify --db 2");
});

test("a restore that is refused, finds damage, or loses its caller or its service changes nothing", async () => {
  const before = await catalog.databases.find(2);
  const bytes = readFileSync(join(rig.folder, "full.save"));
  writeFileSync(join(rig.folder, "cut.save"), bytes.subarray(0, -10));
  expect(await rig.fail("restore full.save --db 2")).toContain("already exists");
  expect((await rig.try("restore full.save --db 2 --overwrite")).code).toBe(2);
  expect(await rig.fail("restore cut.save --db 2 --overwrite --yes")).toContain("breaks off");
  await expectNothingStaged();

  const { id } = await rig.json("saves show full.save");
  const recovery = connectTo(RecoveryService, rig.platform.service("utilities").address, rig.platform.token);
  for (const ending of ["caller", "service"]) {
    const left = new AbortController();
    const asked = Promise.withResolvers<void>();
    async function* requests(): AsyncGenerator<MessageInitShape<typeof RestoreRequestSchema>> {
      yield { step: { case: "start", value: { database: 2, save: id, overwrite: true } } };
      yield { step: { case: "end", value: {} } };
      yield { step: { case: "data", value: bytes.subarray(0, -10) } };
      await asked.promise;
    }
    const call = Array.fromAsync(recovery.restore(requests(), { signal: left.signal })).catch(() => "failed");
    await waitFor(
      async () => (await catalog.sql`select from inverta.large_objects where database < 0`).length === 4,
    );
    if (ending === "caller") left.abort();
    else process.kill(rig.platform.service("utilities").pid as number, "SIGKILL");
    expect(await call).toBe("failed");
    asked.resolve();
    await expectNothingStaged();
  }
  expect(await catalog.databases.find(2)).toEqual(before);
  await waitFor(() => rig.platform.service("utilities").state === "ready");
});

test("at a load, a regenerate stops and says so, or takes the file from a later save", async () => {
  await rig.run(`load --file 2 ${rig.write("more.jsonl", '{"ID":"LOADED"}\n')}`);
  await rig.commit((session) => session.file(1).store({ ID: "E", TX: large("E") }));
  const beforeLoad = await rig.unload(1, 2);
  expect(await rig.fail("restore full.save --db 2 --overwrite --yes --regenerate")).toContain(
    "nothing was replaced",
  );
  expect(await rig.fail("restore full.save --db 3 --regenerate")).toMatch(
    /stopped at position 6.*file 2 was loaded at position 7/,
  );
  expect(await rig.unload(1, 3)).toEqual(beforeLoad);

  await rig.run("save two-only.save --file 2");
  await rig.commit((session) => session.file(2).store({ ID: "AFTER" }));
  expect(await rig.json("saves plan")).toMatchObject({
    position: "9",
    obstacle: null,
    copies: [{ file: 2 }],
  });
  await rig.run("restore full.save --db 3 --overwrite --yes --regenerate");
  expect(await Promise.all([rig.unload(1, 3), rig.unload(2, 3)])).toEqual(
    await Promise.all([rig.unload(1), rig.unload(2)]),
  );
  await rig.run("verify --db 3");
});

test("a lost segment stops a regenerate until a folder supplies it, also for a deleted database", async () => {
  const { history } = await rig.json("save third.save --db 3");
  for (const ID of ["F", "G"]) {
    await rig.commit((session) => session.file(1).store({ ID, TX: large(ID) }), { database: 3 });
    await rig.run("log switch --db 3");
  }
  const expected = await rig.unload(1, 3);
  await rig.run("db delete --db 3 --yes");
  const folder = join(rig.platform.home, "archive", "db-3", history);
  cpSync(folder, join(rig.folder, "tape"), { recursive: true });
  for (const name of readdirSync(folder)) if (name.startsWith("0000000000000010")) rmSync(join(folder, name));
  expect(await rig.fail("saves plan --db 3")).toContain("no segment holds positions 10 to 10");
  await rig.run("restore third.save --db 3 --regenerate --segments tape");
  expect(await rig.unload(1, 3)).toEqual(expected);
});

test("a restore in place loses no commit made while it runs, and stops the old history's subscription", async () => {
  await rig.run("cdc subscribe old --file 1");
  await rig.run("save latest.save");
  expect((await rig.json("log status")).readers).toContainEqual(
    expect.objectContaining({ kind: "save", position: "9" }),
  );
  const stored: string[] = [];
  let isDone = false;
  const worker = rig.session(async (session) => {
    for (let count = 0; !isDone; count++) {
      const ID = `W${count}`;
      await session
        .transaction(() => session.file(2).store({ ID }))
        .then(
          () => stored.push(ID),
          () => {},
        );
    }
  });
  await waitFor(() => stored.length > 0);
  const { report } = await rig.json("restore latest.save --overwrite --yes --regenerate").finally(() => {
    isDone = true;
  });
  await worker;
  expect((await rig.unload(2)).map(({ ID }) => ID)).toEqual(expect.arrayContaining(stored));
  expect(report).toContainEqual(expect.stringContaining("subscription old read the old history"));
  await waitFor(async () => (await rig.try("cdc list")).stderr.includes("was restored"));
  await expectNothingStaged();
});

test("a schedule takes full and incremental saves, and deletes those beyond its count", async () => {
  await rig.run("saves schedule --db 2 --increments 1 --keep 1", "* * * * * *");
  const first = await waitFor(async () => {
    const saves = await catalog.saves.list(2);
    const kinds = saves.map(({ basePosition }) => (basePosition === null ? "full" : "incremental"));
    return kinds.join() === "incremental,full" && saves[1];
  }, patience);
  await waitFor(async () => !(await catalog.saves.list(2)).some(({ id }) => id === first.id), patience);
  await rig.run("saves schedule --db 2 --off");
  // A save that was due may yet begin, so the folder and the catalog need to agree only once none runs.
  await waitFor(async () => {
    const names = (await catalog.saves.list(2)).map(({ location }) => location);
    expect(readdirSync(join(rig.platform.home, "saves")).sort()).toEqual(names.sort());
    return (await catalog.utilityJobs.list(2, true, 1)).length === 0;
  }, patience);
});
