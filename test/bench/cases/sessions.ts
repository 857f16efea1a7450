// What the cases share in which sessions make calls, against SQL with its best pool size.
import assert from "node:assert/strict";
import type { Sql } from "postgres";
import { type Bench, sessionCount } from "../bench.ts";
import { file } from "../data.ts";
import { type Contest, type Round, runRound, type Side } from "../measure.ts";

export interface Totals {
  records: number;
  moves: number;
}

interface Sides {
  ours: Side;
  baseline(sql: Sql): Side;
  sessions?: number;
  /** What each unit of work adds to the data. */
  adds?: keyof Totals;
}

/** Reads the whole file, which also fills the cache. */
export async function ourTotals(bench: Bench, database = 1): Promise<Totals> {
  const next = {
    command: "L2",
    database,
    file,
    commandId: "SUMS",
    option1: "M",
    formatBuffer: "MV.",
    multifetchBufferSize: 16_004,
  };
  const totals = { records: 0, moves: 0 };
  for (let ended = false; !ended; ) {
    const { response, recordBuffer, multifetch } = await bench.call(0, next, true);
    for (let at = 0; at < recordBuffer.length; at += 4, totals.records++)
      totals.moves += recordBuffer.readInt32LE(at);
    ended = response === 3 || multifetch.at(-1)?.response === 3;
  }
  return totals;
}

async function sqlTotals(bench: Bench): Promise<Totals> {
  await using sql = bench.pool(1);
  const [row] = await sql`select count(*) as records, sum(mv) as moves from staff`;
  return { records: Number(row?.records), moves: Number(row?.moves) };
}

export async function sessionContest(
  bench: Bench,
  { sessions = sessionCount, adds, ...sides }: Sides,
): Promise<Contest> {
  const { roundMs } = bench;
  await bench.ready();
  const expected = { ours: await ourTotals(bench), baseline: await sqlTotals(bench) };
  const round = async (which: keyof typeof expected, side: Side, durationMs: number): Promise<Round> => {
    const done = await runRound(side, sessions, durationMs);
    if (adds) expected[which][adds] += done.units;
    return done;
  };

  let best = { connections: 1, perSecond: 0 };
  for (let connections = 1; connections <= sessions && sessions > 1; connections *= 2) {
    await using trial = bench.pool(connections);
    await round("baseline", sides.baseline(trial), roundMs / 8);
    const { perSecond } = await round("baseline", sides.baseline(trial), roundMs / 4);
    if (perSecond > best.perSecond) best = { connections, perSecond };
  }
  const sql = bench.pool(best.connections);
  const baseline = sides.baseline(sql);
  return {
    baselineConnections: best.connections,
    ours: () => round("ours", sides.ours, roundMs),
    baseline: () => round("baseline", baseline, roundMs),
    async finish() {
      await sql.end({ timeout: 0 });
      assert.deepEqual({ ours: await ourTotals(bench), baseline: await sqlTotals(bench) }, expected);
    },
  };
}
