import { rmSync } from "node:fs";
import { join } from "node:path";
import type { Session } from "@inverta/client";
import { beforeAll, expect, test } from "vitest";
import { Random, waitFor } from "../support/index.ts";
import { archivedRecords } from "./archived-history.ts";
import { Rig, type Row } from "./rig.ts";

const fdt = "1,ID,8,A,DE,UQ\n1,NR,4,F,DE\n1,TA,4,A,MU,NU,DE\n1,TX,0,A,LB,NU";
let rig: Rig;
let archive: string;
let history: string;
let beforeDeleteMs: number;
let acknowledged: Row[];
let commits = 0;

/** Stores, updates and deletes records of its own, with large values written whole and in segments. */
async function work(session: Session, seed: number, isStopped: () => boolean): Promise<void> {
  const random = new Random(seed);
  const file = session.file(1);
  const own: number[] = [];
  for (let step = 0; !isStopped(); step++) {
    await session.transaction(async () => {
      own.push(
        await file.store({ ID: `${seed}-${step}`, NR: random.below(50), TA: [`T${random.below(9)}`] }),
      );
      const isn = random.pick(own);
      const letter = random.pick("abcdefgh");
      if (random.chance(0.2)) await file.delete(own.splice(own.indexOf(isn), 1)[0] as number);
      else if (random.chance(0.05)) await file.update(isn, { TX: letter.repeat(20_000) });
      else await file.update(isn, { NR: random.below(50), TA: ["U", `T${random.below(9)}`] });
      if (step % 10 > 0) return;
      const fb = `TX(${1 + random.below(30_000)},17000).`;
      const reply = await session.call({
        command: "A1",
        file: 1,
        isn: seed,
        option1: "H",
        formatBuffer: fb,
        recordBuffer: Buffer.alloc(17_000, letter),
      });
      expect(reply.response).toBe(0);
    });
    commits++;
  }
}

async function underLoad(seeds: number[], steps: (() => Promise<unknown>)[]): Promise<void> {
  let isStopped = false;
  const workers = Promise.all(
    seeds.map((seed) => rig.session((session) => work(session, seed, () => isStopped))),
  );
  const moreCommits = (): Promise<unknown> => {
    const wanted = commits + 40;
    return Promise.race([workers, waitFor(() => commits >= wanted)]);
  };
  try {
    for (const step of steps) await moreCommits().then(step);
    await moreCommits();
  } finally {
    isStopped = true;
    await workers;
  }
}

async function loseDatabase(): Promise<void> {
  await rig.run("down");
  rmSync(join(rig.platform.home, "postgres", "data"), { recursive: true });
  await rig.run("up --detach --ports auto");
}

beforeAll(async () => {
  rig = await Rig.start({ INVERTA_SEGMENT_BYTES: "32768" });
  archive = join(rig.platform.home, "archive");
  await rig.define(1, fdt);
  await rig.commit(async (session) => {
    for (const ID of ["A", "B", "C", "D"]) await session.file(1).store({ ID, TX: ID.repeat(40_000) });
  });
  await underLoad([1, 2], [async () => ({ history } = await rig.json("save full.save"))]);
  await rig.run("file add-field --file 1 1,NW,6,A,NU");
  await rig.commit((session) => session.file(1).update(1, { NW: "NEW" }));
  await rig.run("file invert --file 1 NW");
  await underLoad([3, 4], []);
  await rig.session((session) =>
    session
      .call({ command: "OP", additions1: "KEEPER", recordBuffer: Buffer.from(".") })
      .then(() => session.call({ command: "CL", option2: "E", recordBuffer: Buffer.from("kept") })),
  );

  const lastMs = Date.now();
  beforeDeleteMs = await waitFor(() => Date.now() > lastMs && Date.now());
  const doomed = (await rig.unload(1)).slice(3);
  await rig.commit(async (session) => {
    for (const { ISN } of doomed) await session.file(1).delete(ISN);
  });
  await rig.commit((session) => session.file(1).store({ ID: "LAST", NW: "AFTER" }));
  acknowledged = await rig.unload(1);
  await loseDatabase();
}, 240_000);

test("the save and the archive give the state just before a mass delete, under another number", async () => {
  expect(await rig.json("file list")).toMatchObject({ files: [] });
  await rig.run(
    `restore full.save --db 2 --regenerate --until-time ${new Date(beforeDeleteMs).toISOString()}`,
  );
  const expected = archivedRecords(archive, history, 1, beforeDeleteMs);
  expect(expected.length).toBeGreaterThan(60);
  expect(await rig.unload(1, 2)).toEqual(expected);
  await rig.run("verify --db 2");
});

test("they give the whole archived history, which has every acknowledged commit", async () => {
  // The empty database's own log must not get in the way.
  await rig.define(9, "1,AA,1,A");
  await rig.run("restore full.save --db 1 --overwrite --yes --regenerate");
  expect(rig.platform.service("nucleus").state).toBe("ready");
  expect(await rig.unload(1)).toEqual(archivedRecords(archive, history, 1));
  expect(acknowledged).toEqual(archivedRecords(archive, history, 1));
  expect((await rig.json("file list")).files).toHaveLength(1);
  await rig.run("verify");
  await rig.session(async (session) => {
    expect(await session.file(1).count({ NW: ["NEW", "AFTER"] })).toBe(2);
    const reply = await session.call({
      command: "OP",
      additions1: "KEEPER",
      option2: "E",
      recordBuffer: Buffer.from(".   "),
    });
    expect(Buffer.from(reply.recordBuffer).toString()).toMatch(/^kept/);
  });
});

test("after a second loss, the old save leads through the restore into the new history", async () => {
  const isn = await rig.commit(async (session) => {
    await session.call({
      command: "A1",
      file: 1,
      isn: 1,
      option1: "H",
      formatBuffer: "TX(3,17000).",
      recordBuffer: Buffer.alloc(17_000, "z"),
    });
    return session.file(1).store({ ID: "SECOND" });
  });
  expect(isn).toBe((acknowledged.at(-1)?.ISN ?? 0) + 1);
  const expected = await rig.unload(1);
  await rig.run("log verify");
  await loseDatabase();
  await rig.run("restore full.save --db 1 --overwrite --yes --regenerate");
  expect(await rig.unload(1)).toEqual(expected);
  await rig.run("verify");
}, 180_000);
