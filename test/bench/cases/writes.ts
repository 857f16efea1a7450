import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { ControlService } from "@inverta/api/nucleus/v1/control";
import { NucleusService } from "@inverta/api/nucleus/v1/nucleus";
import { cityName, type Random, staffRecord } from "@inverta/demo-data";
import type { Sql } from "postgres";
import { type Bench, sessionCount } from "../bench.ts";
import { file as staff, wholeRecord } from "../data.ts";
import { type Contest, type Round, runRound, type Side } from "../measure.ts";
import { ourTotals, sessionContest } from "./sessions.ts";

/** Every field, with as many occurrences as any record has. */
const storeFormat = "AA,NM,AH,AI1-3,AJ,AK,PN,AO,JT,CU1-5,SA1-5,BO1-5(1-2),LV1-3,LG1-3.";
const templateCount = 1000;

export function flushing(bench: Bench): () => Promise<void> {
  const nucleus = bench.api(NucleusService);
  return async () => void (await nucleus.flushBuffers({}));
}

/** `committing` is told the record's new count of moves just before the commit. */
type Committing = (moves: number) => void;

interface Update {
  session: number;
  file?: number;
  isn: number;
  random: Random;
  traceparent?: string | undefined;
}

export async function ourUpdate(
  bench: Bench,
  { session, file = staff, isn, random, traceparent }: Update,
  committing?: Committing,
): Promise<void> {
  const held = await bench.call(session, {
    command: "L4",
    file,
    isn,
    formatBuffer: wholeRecord,
    traceparent,
  });
  const moves = held.recordBuffer.readInt32LE() + 1;
  const recordBuffer = Buffer.from(`....${cityName(random).padEnd(20)}`, "latin1");
  recordBuffer.writeInt32LE(moves);
  await bench.call(session, { command: "A1", file, isn, formatBuffer: "MV,AJ.", recordBuffer, traceparent });
  committing?.(moves);
  await bench.call(session, { command: "ET", traceparent });
}

export async function sqlUpdate(
  sql: Sql,
  isn: number,
  random: Random,
  committing?: Committing,
): Promise<void> {
  await sql.begin(async (transaction) => {
    const [row] = await transaction`select * from staff where isn = ${isn} for update`;
    await transaction`update staff set mv = ${row?.mv + 1}, aj = ${cityName(random)} where isn = ${isn}`;
    committing?.(row?.mv + 1);
  });
}

function ourUpdates(bench: Bench, tracedShare = 0): Side {
  const sampled = (): string => `00-${randomBytes(16).toString("hex")}-${randomBytes(8).toString("hex")}-01`;
  return {
    operate(session, random) {
      const traceparent =
        tracedShare > 0 && random.below(10_000) < tracedShare * 10_000 ? sampled() : undefined;
      return ourUpdate(bench, { session, isn: 1 + random.below(bench.records), random, traceparent });
    },
    settle: flushing(bench),
  };
}

export function update(bench: Bench, sessions = sessionCount): Promise<Contest> {
  return sessionContest(bench, {
    sessions,
    adds: "moves",
    ours: ourUpdates(bench),
    baseline: (sql) => ({ operate: (_, random) => sqlUpdate(sql, 1 + random.below(bench.records), random) }),
  });
}

/** Both sides are Inverta: with Review and tracing, and without. */
export async function observed(bench: Bench): Promise<Contest> {
  await bench.ready();
  const control = bench.api(ControlService);
  const expected = await ourTotals(bench);
  const round = async (isOn: boolean): Promise<Round> => {
    await control.setParameters({ values: { LOGGING: isOn ? "YES" : "NO" }, untilStop: true });
    const done = await runRound(ourUpdates(bench, isOn ? 0.01 : 0), sessionCount, bench.roundMs);
    expected.moves += done.units;
    return done;
  };
  return {
    ours: () => round(true),
    baseline: () => round(false),
    async finish() {
      await control.setParameters({ values: { LOGGING: "default" }, untilStop: true });
      assert.deepEqual(await ourTotals(bench), expected);
    },
  };
}

export async function store(bench: Bench): Promise<Contest> {
  await bench.ready();
  const isns = Array.from({ length: Math.min(templateCount, bench.records) }, (_, index) => index + 1);
  const buffers: Buffer[] = [];
  for (const isn of isns)
    buffers.push(
      (await bench.call(0, { command: "L1", file: staff, isn, formatBuffer: storeFormat })).recordBuffer,
    );
  const rows = isns.map(staffRecord);
  const stored = { ours: 0, baseline: 0 };
  const keyOf = (count: number): string => `T${String(count).padStart(7, "0")}`;
  return sessionContest(bench, {
    adds: "records",
    ours: {
      async operate(session, random) {
        const recordBuffer = Buffer.from(random.pick(buffers));
        recordBuffer.write(keyOf(++stored.ours), "latin1");
        await bench.call(session, { command: "N1", file: staff, formatBuffer: storeFormat, recordBuffer });
        await bench.call(session, { command: "ET" });
      },
      settle: flushing(bench),
    },
    baseline: (sql) => ({
      async operate(_, random) {
        const { NM, AH, HM, PN, AO, JT, PY, LV, LG } = random.pick(rows);
        const count = ++stored.baseline;
        await sql`
          insert into staff values (
            ${bench.records + count}, ${keyOf(count)}, ${NM.AC}, ${NM.AE}, ${AH}, ${sql.json(HM.AI)}, ${HM.AJ}, ${HM.AK},
            ${PN}, ${AO}, ${JT}, 0, ${sql.json(PY)}, ${sql.json(LV)}, ${sql.json(LG)})`;
      },
    }),
  });
}
