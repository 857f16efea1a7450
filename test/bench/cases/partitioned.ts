// The benchmark's file split over three databases, against the single file, whose calls go straight to its nucleus.
import assert from "node:assert/strict";
import { PartitionService } from "@inverta/api/gateway/v1/partition";
import { NucleusService } from "@inverta/api/nucleus/v1/nucleus";
import { loadRecords } from "@inverta/cli/utilities";
import type { Call } from "@inverta/client";
import { cityName, type Random, staffFile, staffNumber, staffRecord } from "@inverta/demo-data";
import { connectTo } from "@inverta/service/client";
import { type Bench, sessionCount } from "../bench.ts";
import { file, wholeRecord } from "../data.ts";
import { type Contest, runRound } from "../measure.ts";
import { ourTotals } from "./sessions.ts";

const databases = [2, 3, 4];
const virtual = 10;
const prepared = new WeakSet<Bench>();

/** One side's way to the records. */
interface Way {
  database: number;
  isnOf(key: number): number;
  /** Those whose buffer flush must catch up. */
  databases: number[];
}

function sizeOf(bench: Bench): number {
  return Math.ceil(bench.records / databases.length);
}

async function split(bench: Bench): Promise<void> {
  const size = sizeOf(bench);
  for (const [index, database] of databases.entries()) {
    await bench.inverta("db", "create", "--db", String(database));
    await nucleusOf(bench, database).defineFile({ file, name: staffFile.name, fdt: staffFile.fdt });
    const keys = Array.from(
      { length: Math.min(size, bench.records - index * size) },
      (_, offset) => index * size + offset + 1,
    );
    await loadRecords(bench.platform, { database, file }, [
      Buffer.from(keys.map((key) => `${JSON.stringify(staffRecord(key))}\n`).join("")),
    ]);
  }
  const partitions = databases.map((database, index) => ({
    database,
    file,
    high: staffNumber((index + 1) * size),
  }));
  await bench
    .api(PartitionService, "gateway")
    .definePartitionedFile({ file: { database: virtual, file, field: "AA", partitions } });
}

function nucleusOf(
  { platform }: Bench,
  database: number,
): ReturnType<typeof connectTo<typeof NucleusService>> {
  return connectTo(NucleusService, platform.address("nucleus", database), platform.token);
}

/** `operate` gives the number of records that it has changed. */
async function contest(
  bench: Bench,
  operate: (way: Way, session: number, random: Random) => Promise<number>,
): Promise<Contest> {
  if (!prepared.has(bench)) await split(bench);
  prepared.add(bench);
  await bench.ready();
  const side = async (way: Way): Promise<{ round: Contest["ours"]; check(): Promise<void> }> => {
    const expected = await ourTotals(bench, way.database);
    const nuclei = way.databases.map((database) => nucleusOf(bench, database));
    const work = {
      async operate(session: number, random: Random): Promise<void> {
        const changed = await operate(way, session, random);
        expected.moves += changed;
      },
      settle: async (): Promise<void> =>
        void (await Promise.all(nuclei.map((nucleus) => nucleus.flushBuffers({})))),
    };
    return {
      round: () => runRound(work, sessionCount, bench.roundMs),
      check: async () => assert.deepEqual(await ourTotals(bench, way.database), expected),
    };
  };
  const ours = await side({
    database: virtual,
    databases,
    isnOf: (key) => Math.ceil(key / sizeOf(bench)) * 2 ** 24 + key,
  });
  const single = await side({ database: 1, databases: [1], isnOf: (key) => key });
  return {
    ours: ours.round,
    baseline: single.round,
    async finish() {
      await ours.check();
      await single.check();
    },
  };
}

export function focusedRead(bench: Bench): Promise<Contest> {
  return contest(bench, async ({ database, isnOf }, session, random) => {
    const key = 1 + random.below(bench.records);
    const search = { searchBuffer: "AA.", valueBuffer: staffNumber(key) };
    const { isn } = await bench.call(session, {
      command: "S1",
      database,
      file,
      formatBuffer: wholeRecord,
      ...search,
    });
    assert.equal(isn, isnOf(key));
    return 0;
  });
}

export function fannedOutRead(bench: Bench): Promise<Contest> {
  return contest(bench, async ({ database }, session, random) => {
    const name = staffRecord(1 + random.below(bench.records)).NM.AE.padEnd(20);
    const search = { searchBuffer: "AE.", valueBuffer: name };
    const { recordBuffer } = await bench.call(session, {
      command: "S1",
      database,
      file,
      formatBuffer: wholeRecord,
      ...search,
    });
    assert.equal(recordBuffer.toString("latin1", 32, 52), name);
    return 0;
  });
}

/** Each transaction updates two records, which on the partitioned side lie in so many databases. */
export function commit(bench: Bench, databaseCount: 1 | 2): Promise<Contest> {
  const size = sizeOf(bench);
  return contest(bench, async ({ database, isnOf }, session, random) => {
    const call = (request: Call): ReturnType<Bench["call"]> =>
      bench.call(session, { database, file, ...request });
    const first = random.below(databases.length);
    const keyIn = (index: number): number =>
      index * size + 1 + random.below(Math.min(size, bench.records - index * size));
    // In ascending order, so that no two transactions wait for each other.
    for (const key of [keyIn(first), keyIn((first + databaseCount - 1) % databases.length)].sort(
      (a, b) => a - b,
    )) {
      const isn = isnOf(key);
      const held = await call({ command: "L4", isn, formatBuffer: wholeRecord });
      const recordBuffer = Buffer.from(`....${cityName(random).padEnd(20)}`, "latin1");
      recordBuffer.writeInt32LE(held.recordBuffer.readInt32LE() + 1);
      await call({ command: "A1", isn, formatBuffer: "MV,AJ.", recordBuffer });
    }
    await call({ command: "ET" });
    return 2;
  });
}
