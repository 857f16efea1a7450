import assert from "node:assert/strict";
import type { Call, Reply } from "@inverta/client";
import { cityName } from "@inverta/demo-data";
import type { Sql } from "postgres";
import { type Bench, file } from "./data.ts";
import type { Side } from "./measure.ts";

export interface Case {
  unit: string;
  ours(bench: Bench): Side;
  baseline(bench: Bench, sql: Sql): Side;
  /** Brings both sides to the state in which a long-running system would be. */
  warm?(bench: Bench, sql: Sql): Promise<void>;
  /** Throws unless the data shows exactly the operations that were counted. */
  check?(bench: Bench, sql: Sql, counted: { ours: number; baseline: number }): Promise<void>;
}

/** Every field, as `select *` returns every column. A record has at most five years of pay. */
const wholeRecord =
  "MV,AA,NM,AH,AIC,AI1-N,AJ,AK,PN,AO,JT,PYC,CU1-N,SA1-N,BO1-5C,BO1-5(1-N),LVC,LV1-N,LGC,LG1-N.";

async function call({ sessions }: Bench, session: number, request: Call): Promise<Reply> {
  const reply = await sessions[session]?.call(request);
  if (reply?.response !== 0)
    throw new Error(`${request.command} answered ${reply?.response}: ${reply?.message}`);
  return reply;
}

/** Reads the whole file, which also fills the cache. */
async function sumOfMoves(bench: Bench): Promise<number> {
  const next = {
    command: "L2",
    file,
    commandId: "SCAN",
    option1: "M",
    formatBuffer: "MV.",
    multifetchBufferSize: 16_004,
  };
  let [sum, records] = [0, 0];
  for (let ended = false; !ended; ) {
    const reply = await bench.sessions[0]?.call(next);
    assert(reply && (reply.response === 0 || reply.response === 3), reply?.message);
    for (let at = 0; at < reply.recordBuffer.length; at += 4, records++)
      sum += reply.recordBuffer.readInt32LE(at);
    ended = reply.response === 3 || reply.multifetch.at(-1)?.response === 3;
  }
  assert.equal(records, bench.records);
  return sum;
}

async function warm(bench: Bench, sql: Sql): Promise<void> {
  await sumOfMoves(bench);
  await sql`select sum(mv) from staff`;
}

const read: Case = {
  unit: "reads/s",
  warm,
  ours: (bench) => ({
    async operate(session, random) {
      const isn = 1 + random.below(bench.records);
      const { recordBuffer } = await call(bench, session, {
        command: "L1",
        file,
        isn,
        formatBuffer: wholeRecord,
      });
      assert.equal(Number(recordBuffer.toString("latin1", 5, 12)), isn);
    },
  }),
  baseline: (bench, sql) => ({
    async operate(_, random) {
      const isn = 1 + random.below(bench.records);
      const [row] = await sql`select * from staff where isn = ${isn}`;
      assert.equal(Number(row?.aa.slice(1)), isn);
    },
  }),
};

const update: Case = {
  unit: "transactions/s",
  warm,
  ours: (bench) => ({
    async operate(session, random) {
      const isn = 1 + random.below(bench.records);
      const held = await call(bench, session, { command: "L4", file, isn, formatBuffer: wholeRecord });
      const recordBuffer = Buffer.from(`....${cityName(random).padEnd(20)}`, "latin1");
      recordBuffer.writeInt32LE(held.recordBuffer.readInt32LE() + 1);
      await call(bench, session, { command: "A1", file, isn, formatBuffer: "MV,AJ.", recordBuffer });
      await call(bench, session, { command: "ET" });
    },
    settle: async () => void (await bench.nucleus.flushBuffers({})),
  }),
  baseline: (bench, sql) => ({
    async operate(_, random) {
      const isn = 1 + random.below(bench.records);
      await sql.begin(async (transaction) => {
        const [row] = await transaction`select * from staff where isn = ${isn} for update`;
        await transaction`update staff set mv = ${row?.mv + 1}, aj = ${cityName(random)} where isn = ${isn}`;
      });
    },
  }),
  async check(bench, sql, counted) {
    const [row] = await sql`select sum(mv) from staff`;
    assert.deepEqual({ ours: await sumOfMoves(bench), baseline: Number(row?.sum) }, counted);
  },
};

export const cases: Record<string, Case> = { read, update };
