// What the log's readers, the utilities and the operator's commands make of prepared transactions.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { connect } from "@inverta/client";
import { expect, test, vi } from "vitest";
import { Rig } from "../recovery/rig.ts";
import { waitFor } from "../support/index.ts";
import { track } from "../support/resources.ts";
import { type Pause, type Point, startPauses } from "./pauses.ts";
import { Teller } from "./rig.ts";

// Each test starts many commands, which a busy machine makes slow.
vi.setConfig({ testTimeout: 180_000 });

const pauses = await startPauses();
const rig = await Rig.start({ ...pauses.gatewayEnv, INVERTA_PREPARED_MS: "1800000" });
await rig.run("db create --db 2");
for (const db of [1, 2]) await rig.define(1, "1,KY,8,A,DE,UQ", db);
await rig.run("cdc subscribe keys --db 2 --file 1");
const client = connect({ home: rig.platform.home, gateway: true });
track({ stop: () => client.close() });

const traceId = "7a".repeat(16);
const prepared: Point[] = ["after-prepare-1", "after-prepare-2"];

/** Stores the key in both databases. */
async function paused(
  key: string,
  points: Point[],
  traceparent?: string,
): Promise<Pause & { response: Promise<number> }> {
  const teller = new Teller(key, client.session({ names: { job: key } }));
  for (const db of [1, 2]) await teller.must("N1", db, { formatBuffer: "KY.", recordBuffer: key.padEnd(8) });
  const pause = pauses.at(key, points);
  const response = teller.response("ET", 1, { traceparent });
  await pause.reached();
  return { ...pause, response };
}

const linesOf = (text: string) =>
  text
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));
const keysIn = async (db: number): Promise<unknown[]> => (await rig.unload(1, db)).map(({ KY }) => KY);

test("an operator lists a transaction, forces it, and finds it among the suspects", async () => {
  const { release, response } = await paused("NEVER", prepared);
  const { transactions } = await rig.json("transaction list");
  expect(transactions).toMatchObject([{ databases: [1, 2], decision: null, parts: [{ db: 1 }, { db: 2 }] }]);
  const [{ id }] = transactions;
  expect(await rig.run("transaction list")).toMatch(new RegExp(`${id} .* 1,2 .* none yet`));
  expect(await rig.try(`transaction force ${id} --back-out`)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("--yes"),
  });
  expect(await rig.json(`transaction force ${id} --back-out --yes`)).toMatchObject({
    outcome: "back out",
    ended: [1, 2],
  });
  release();
  expect(await response).toBe(9);
  expect(await rig.run("transaction suspects")).toMatch(new RegExp(`${id} .* back out .* forced`));
  await rig.run(`transaction forget ${id} --yes`);
  expect(await rig.fail(`transaction forget ${id} --yes`)).toContain("is not suspect");
});

test("readers and saves get prepared work only with its commit, in one trace", async () => {
  const { release, response } = await paused("LATER", prepared, `00-${traceId}-${"1b".repeat(8)}-01`);
  await rig.commit((session) => session.file(1).store({ KY: "SOONER" }), { database: 2 });
  await rig.run("save doubt.save --db 2");
  expect(await keysIn(2)).toEqual(["SOONER"]);
  release();
  expect(await response).toBe(0);

  const events = linesOf(await rig.run("cdc tail keys --from start --count 2 --json"));
  expect(events.map(({ after }) => after.KY)).toEqual(["SOONER", "LATER"]);
  expect(events[1].traceparent).toContain(traceId);
  await rig.run("log switch --db 2");
  const items = linesOf(await rig.run("log print --db 2 --kind prepare,backout,store,commit --json"));
  expect(items.map(({ kind }) => kind).join()).toBe("prepare,backout,prepare,store,commit,store,commit");
  expect(items[6].transaction).toBe(items[2].transaction);
  await rig.run("post run --db 2 --file 1 --mode all --format jsonl --out out");
  const rows = linesOf(readFileSync(join(rig.folder, "out/1.jsonl"), "utf8"));
  expect(rows.map(({ record }) => record.KY).sort()).toEqual(["LATER", "SOONER"]);
  await rig.run("log verify --db 2");

  await rig.run("restore doubt.save --db 3 --regenerate");
  expect(await keysIn(3)).toEqual(["LATER", "SOONER"]);
  await waitFor(async () => {
    const names = (await rig.json(`trace show ${traceId}`)).spans.map(({ name }) => name);
    return ["prepare", "decide", "commit"].every((name) => names.includes(name));
  });
});

test("a restore that drops a prepared part of a commit makes it suspect", async () => {
  const { release } = await paused("DROPPED", ["after-complete-1", "before-complete-2"]);
  await rig.run("restore doubt.save --db 2 --overwrite --regenerate --yes");
  const { suspects } = await waitFor(
    async () => {
      const found = await rig.json("transaction suspects");
      return found.suspects.length > 0 && found;
    },
    { intervalMs: 1000 },
  );
  expect(suspects).toMatchObject([
    { outcome: "commit", cause: expect.stringContaining("database 2 was restored") },
  ]);
  expect([await keysIn(1), await keysIn(2)]).toEqual([
    ["LATER", "DROPPED"],
    ["LATER", "SOONER"],
  ]);
  release();
});
