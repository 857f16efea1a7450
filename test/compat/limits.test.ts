import { invertedListTable } from "@inverta/store";
import { describe, expect, test } from "vitest";
import { startNucleus, waitFor } from "../support/index.ts";
import { type Row, Stage } from "./scenario.ts";

const fb = "AA.";

async function stageUnder(env: NodeJS.ProcessEnv): Promise<Stage> {
  return Stage.loaded(await startNucleus({ env }));
}

describe("the operator's limits", () => {
  test("users, holds, command IDs and non-descriptors", async () => {
    const stage = await stageUnder({
      INVERTA_SESSIONS_MAX: "3",
      INVERTA_HOLDS_MAX: "4",
      INVERTA_COMMAND_IDS_MAX: "2",
      INVERTA_NON_DESCRIPTOR_SEARCH: "false",
    });
    await stage.play([
      ...[1, 2, 3, 4].map((isn): Row => ["HI", { isn }]),
      ["V HI", { isn: 5 }, { rsp: 145, sub: 1 }],
      ["W L1", { isn: 1, fb }, { rsp: 72 }],
      ["L2", { cid: "ONE", fb }],
      ["S1", { cid: "TWO", op1: "H", sb: "AA.", vb: "K001" }],
      ["L2", { cid: "MORE", fb }, { rsp: 46 }],
      ["RC", { cid: "TWO" }],
      ["L2", { cid: "MORE", fb }],
      ["S1", { sb: "AA,D,MV.", vb: "K001XX" }, { rsp: 68, field: "MV" }],
    ]);
    stage.abandon("V");
    await waitFor(async () => (await stage.call("W L1", { isn: 1, fb })).rsp === 0);
  });

  test("OP may be required, and gets no longer limits than allowed", async () => {
    const nucleus = await startNucleus({
      env: { INVERTA_OPEN_REQUIRED: "true", INVERTA_OPEN_SECONDS_MAX: "1" },
    });
    const stage = await Stage.empty(nucleus, "1,AA,4,A");
    await stage.play([
      ["N1", { fb, rb: "K001" }, { rsp: 9, sub: 9 }],
      ["OP", { isq: 3000, rb: "." }],
      ["N1", { fb, rb: "K001" }],
      ["V OP", { rb: "." }],
      ["V L4", { isn: 1, fb }, { rsp: 113 }],
    ]);
  });

  test("each type of user has its own limit on inactivity", async () => {
    const stage = await stageUnder({
      INVERTA_ACCESS_INACTIVITY_SECONDS: "1",
      INVERTA_EXCLUSIVE_INACTIVITY_SECONDS: "1",
    });
    await stage.play([
      ["OP", { rb: "." }],
      ["V OP", { rb: "ACC." }],
      ["W OP", { rb: `EXF=${stage.file}.` }],
    ]);
    await waitFor(async () => (await stage.call("X L1", { isn: 1, fb })).rsp === 0);
    await stage.play([
      ["L1", { isn: 1, fb }],
      ["V L1", { isn: 1, fb }, { rsp: 9, sub: 1 }],
      ["W L1", { isn: 1, fb }, { rsp: 9, sub: 1 }],
    ]);
  });

  test("a search ends at its time limit, even inside a query, and the transaction goes on", async () => {
    const stage = await stageUnder({ INVERTA_SEARCH_MS_MAX: "200" });
    await stage.play([["HI", { isn: 1 }]]);
    const { catalog } = stage.nucleus;
    const [{ generation } = { generation: 0 }] = await catalog.files.list(1);
    await catalog.sql.begin(async (sql) => {
      await sql.unsafe(`lock table ${invertedListTable(generation)}`);
      await stage.play([["S1", { sb: "AB.", vb: "ADAMS " }, { rsp: 7 }]]);
    });
    await stage.play([["V HI", { isn: 1, op1: "R" }, { rsp: 145 }]]);
  });
});

test("a search reads only the records of its most selective term", async () => {
  const nucleus = await startNucleus({ env: { INVERTA_CACHE_BYTES: "1000000" } });
  const stage = await Stage.empty(nucleus, "1,AA,4,U,DE\n1,AB,1,A,DE\n1,AC,1,A");
  for (let isn = 1; isn <= 600; isn++)
    await stage.call("N1", { fb: "AA,AB,AC.", rb: `${String(isn).padStart(4, "0")}xy` });
  await stage.play([["ET"]]);
  stage.end();
  await nucleus.service.stop();
  await nucleus.service.restart();
  await waitFor(async () => (await stage.call("L1", { op2: "F" })).rsp === 0);
  await stage.play([["S1", { sb: "AC,D,AB,D,AA.", vb: "yx0300" }, { isq: 1, isn: 300 }]]);
  expect((await nucleus.management.getStatus({})).cacheBytes).toBeLessThan(200n);
});
