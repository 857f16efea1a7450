import assert from "node:assert/strict";
import { NucleusService } from "@inverta/api/nucleus/v1/nucleus";
import { staffNumber } from "@inverta/demo-data";
import type { Row } from "postgres";
import type { Bench } from "../bench.ts";
import { file, wholeRecord } from "../data.ts";
import type { Contest } from "../measure.ts";
import { ourTotals, sessionContest } from "./sessions.ts";

const batchRecords = 1000;

export async function ourRead(bench: Bench, session: number, isn: number, file: number): Promise<void> {
  const { recordBuffer } = await bench.call(session, { command: "L1", file, isn, formatBuffer: wholeRecord });
  assert.equal(Number(recordBuffer.toString("latin1", 5, 12)), isn);
}

export function read(bench: Bench): Promise<Contest> {
  return sessionContest(bench, {
    ours: { operate: (session, random) => ourRead(bench, session, 1 + random.below(bench.records), file) },
    baseline: (sql) => ({
      async operate(_, random) {
        const isn = 1 + random.below(bench.records);
        const [row] = await sql`select * from staff where isn = ${isn}`;
        assert.equal(Number(row?.aa.slice(1)), isn);
      },
    }),
  });
}

export async function readCold(bench: Bench): Promise<Contest> {
  await bench.ready();
  await bench.restart("nucleus");
  await ourTotals(bench);
  const { cacheBytes } = await bench.api(NucleusService).getStatus({});
  process.env.INVERTA_CACHE_BYTES = String(cacheBytes / 10n);
  await bench.restart("nucleus");
  const contest = await read(bench);
  return {
    ...contest,
    async finish() {
      await contest.finish?.();
      delete process.env.INVERTA_CACHE_BYTES;
      await bench.restart("nucleus");
    },
  };
}

export function find(bench: Bench): Promise<Contest> {
  return sessionContest(bench, {
    ours: {
      async operate(session, random) {
        const isn = 1 + random.below(bench.records);
        const search = { searchBuffer: "AA.", valueBuffer: staffNumber(isn) };
        const reply = await bench.call(session, {
          command: "S1",
          file,
          formatBuffer: wholeRecord,
          ...search,
        });
        assert.equal(Number(reply.recordBuffer.toString("latin1", 5, 12)), isn);
      },
    },
    baseline: (sql) => ({
      async operate(_, random) {
        const isn = 1 + random.below(bench.records);
        const [row] = await sql`select * from staff where aa = ${staffNumber(isn)}`;
        assert.equal(row?.isn, isn);
      },
    }),
  });
}

/** One session goes through the file by family name, again and again. */
export function scan(bench: Bench): Promise<Contest> {
  const ordered = (): ((name: string | undefined) => void) => {
    let last = "";
    return (name = "") => {
      assert(name === "" || name >= last);
      last = name;
    };
  };
  const [ourOrder, sqlOrder] = [ordered(), ordered()];
  const sizes = { recordBufferSize: 1_000_000, multifetchBufferSize: 4 + 16 * batchRecords };
  const next = {
    command: "L3",
    file,
    commandId: "SCAN",
    option1: "M",
    option2: "A",
    formatBuffer: wholeRecord,
    ...sizes,
  };
  let additions1: string | Buffer = "AE";
  return sessionContest(bench, {
    sessions: 1,
    ours: {
      async operate(session) {
        const reply = await bench.call(session, { ...next, additions1 }, true);
        const count = reply.multifetch.filter(({ response }) => response === 0).length;
        const ended = reply.response === 3 || count < reply.multifetch.length;
        additions1 = ended ? "AE" : reply.additions1;
        ourOrder(ended ? undefined : reply.recordBuffer.toString("latin1", 32, 52));
        return count;
      },
    },
    baseline(sql) {
      let cursor: AsyncIterator<Row[]> | undefined;
      return {
        async operate() {
          cursor ??= sql`select * from staff order by ae`.cursor(batchRecords)[Symbol.asyncIterator]();
          const { done, value: rows = [] } = await cursor.next();
          if (done) cursor = undefined;
          sqlOrder(rows[0]?.ae);
          return rows.length;
        },
      };
    },
  });
}
