import { beforeAll, expect, test } from "vitest";
import { Rig } from "./rig.ts";

let rig: Rig;
const large = (letter: string): string => letter.repeat(20_000);
const logEnd = async (): Promise<string> => (await rig.json("log status")).endPosition;

beforeAll(async () => {
  rig = await Rig.start();
  await rig.define(1, "1,ID,8,A,DE,UQ\n1,TX,0,A,LB,NU");
  await rig.define(2, "1,FK,8,A,DE,NU\nRC=REFINT(FK,1,ID/DC,UX)");
  await rig.commit(async (session) => {
    for (const ID of ["A", "B", "C"]) await session.file(1).store({ ID, TX: large(ID) });
    await session.file(2).store({ FK: "B" });
  });
});

test("a backout brings back records, cascades and large values, subscribers follow, and a rerun does nothing", async () => {
  const before = await Promise.all([rig.unload(1), rig.unload(2)]);
  const start = await logEnd();
  for (const letter of "xy") {
    const call = {
      command: "A1",
      file: 1,
      isn: 1,
      option1: "H",
      formatBuffer: "TX(5,17000).",
      recordBuffer: Buffer.alloc(17_000, letter),
    };
    await rig.commit(async (session) => expect((await session.call(call)).response).toBe(0));
  }
  await rig.commit((session) => session.file(1).delete(2));
  await rig.run("file add-field --file 2 1,NW,2,A,NU");
  await rig.run("cdc subscribe follower --file 1");
  expect(await rig.json(`backout --after ${start} --dry-run`)).toMatchObject({
    transactions: 3,
    changes: 4,
    conflicts: 0,
  });

  // As if a crash had come after the latest transaction.
  expect(await rig.json(`backout --after ${Number(start) + 2} --yes`)).toMatchObject({ transactions: 1 });
  expect(await rig.json(`backout --after ${start} --yes`)).toMatchObject({
    transactions: 2,
    undoneBefore: 1,
  });
  expect(await rig.json(`backout --after ${start} --yes`)).toMatchObject({
    transactions: 0,
    undoneBefore: 3,
  });
  expect(await Promise.all([rig.unload(1), rig.unload(2)])).toMatchObject(before);
  const events = (await rig.run("cdc tail follower --from start --count 3 --json")).trim().split("\n");
  expect(events.map((line) => JSON.parse(line).op)).toEqual(["c", "u", "u"]);
  await rig.run("verify");
}, 120_000);

test("a record changed since is a conflict, and so is a unique value that has been taken", async () => {
  const start = await logEnd();
  const userId = "CULPRIT";
  await rig.commit((session) => session.file(1).update(1, { ID: "A2" }), { userId });
  await rig.commit((session) => session.file(1).update(3, { ID: "C2" }), { userId });
  await rig.commit((session) => session.file(1).store({ ID: "D" }), { userId });
  await rig.commit(async (session) => {
    await session.file(1).update(3, { TX: "later" });
    await session.file(1).store({ ID: "A" });
  });
  const ids = async (): Promise<unknown[]> => (await rig.unload(1)).map(({ ID }) => ID);
  const line = `backout --after ${start} --user ${userId} --yes`;
  expect(await rig.fail(line)).toContain("ISN 3 of file 1 was changed again");
  expect(await ids()).toEqual(["A2", "B", "C2", "D", "A"]);
  const skipped = await rig.json(`${line} --on-conflict skip`);
  expect(skipped).toMatchObject({ transactions: 1, conflicts: 2, conditionCode: 4 });
  expect(await ids()).toEqual(["A2", "B", "C2", "A"]);
  expect(await rig.fail(`${line} --on-conflict overwrite`)).toContain("unique descriptor ID");
  expect((await rig.unload(1))[2]).toEqual({ ISN: 3, ID: "C", TX: large("C") });
}, 120_000);
