// Compares a file with one ten times its size on one platform, and then tries what could stall that platform.
import assert from "node:assert/strict";
import { createWriteStream } from "node:fs";
import { rm } from "node:fs/promises";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { setTimeout } from "node:timers/promises";
import { NucleusService } from "@inverta/api/nucleus/v1/nucleus";
import type { Call } from "@inverta/client";
import { jsonLines, staffFile } from "@inverta/demo-data";
import { withTemporaryPlatform } from "@inverta/local";
import { Bench, sessionCount } from "./bench.ts";
import { ourRead } from "./cases/reads.ts";
import { flushing, ourUpdate } from "./cases/writes.ts";
import { type Round, runRound, type Side, summarize, timed } from "./measure.ts";
import { peakMegabytes, processorMs } from "./processes.ts";

interface Sized {
  file: number;
  records: number;
}

const records = Number(process.argv[2] ?? 200_000);
if (!Number.isInteger(records) || records < 1)
  throw new Error("the argument is the smaller file's number of records");
const [small, large] = [
  { file: 1, records },
  { file: 2, records: 10 * records },
];
const roundMs = 4000;
const idleMs = 30_000;
const openSessions = 10_000;

function report(what: string, figure: string): void {
  console.log(`${what}: ${figure}`);
}

function seconds({ latenciesMs: [durationMs = 0] }: Round): string {
  return `${(durationMs / 1000).toFixed(1)} s`;
}

async function load(bench: Bench, { file, records }: Sized): Promise<void> {
  const path = join(bench.platform.home, "staff.jsonl");
  await pipeline(jsonLines(staffFile, records), createWriteStream(path));
  await bench.api(NucleusService).defineFile({ file, name: `STAFF-${file}`, fdt: staffFile.fdt });
  report(
    `load of ${records}`,
    seconds(await timed(records, () => bench.inverta("load", "--file", String(file), path))),
  );
  await rm(path);
  await using sql = bench.pool(1);
  await sql`vacuum analyze`;
  await sql`checkpoint`;
}

async function restart(bench: Bench): Promise<void> {
  const { logPosition } = await bench.api(NucleusService).getStatus({});
  report(`restart with ${logPosition} log entries`, seconds(await timed(1, () => bench.restart("nucleus"))));
}

function reads(bench: Bench, { file, records }: Sized): Side {
  return { operate: (session, random) => ourRead(bench, session, 1 + random.below(records), file) };
}

function updates(bench: Bench, { file, records }: Sized): Side {
  return {
    operate: (session, random) => ourUpdate(bench, { session, file, isn: 1 + random.below(records), random }),
    settle: flushing(bench),
  };
}

/** Each file has a long warm-up, since its turn begins with the other one in the cache. */
async function compare(what: string, sideOf: (sized: Sized) => Side): Promise<void> {
  const rates: number[] = [];
  for (const sized of [small, large]) {
    await runRound(sideOf(sized), sessionCount, 6 * roundMs);
    const rounds: Round[] = [];
    while (rounds.length < 3) rounds.push(await runRound(sideOf(sized), sessionCount, roundMs));
    rates.push(summarize(rounds, false).median);
  }
  const [before = 0, after = 0] = rates;
  report(`${what} a second`, `${before}, then ${after}, a ratio of ${(after / before).toFixed(2)}`);
}

/** One user reads for as long as another's call runs. */
async function disturb(bench: Bench, what: string, call: Omit<Call, "file">): Promise<void> {
  let isRunning = true;
  let found = 0;
  const working = timed(1, async () => {
    found = (await bench.call(1, { ...call, file: large.file })).isnQuantity;
  }).finally(() => {
    isRunning = false;
  });
  const latenciesMs: number[] = [];
  for (let isn = 1; isRunning; isn = (isn % Math.min(records, 1000)) + 1)
    latenciesMs.push(...(await timed(1, () => ourRead(bench, 0, isn, small.file))).latenciesMs);
  const { p50Ms, p99Ms } = summarize([{ units: 0, perSecond: 0, latenciesMs }], false);
  const longestMs = latenciesMs.reduce((a, b) => Math.max(a, b), 0).toFixed(0);
  report(
    `${what}, ${found} hits`,
    `${seconds(await working)}; another's reads took ${p50Ms} / ${p99Ms} / ${longestMs} ms at p50 / p99 / most`,
  );
}

async function manySessions(bench: Bench): Promise<void> {
  const numbers = Array.from({ length: openSessions }, (_, session) => session);
  await Promise.all(numbers.map((session) => bench.call(session, { command: "OP", recordBuffer: "." })));
  assert((await bench.api(NucleusService).getStatus({})).sessions >= openSessions);
  const { median, p99Ms } = summarize(
    [await runRound(updates(bench, small), openSessions, 2 * roundMs)],
    false,
  );
  report(`${openSessions} sessions, all updating`, `${median} transactions a second, ${p99Ms} ms at p99`);
}

await withTemporaryPlatform(async (home) => {
  await using bench = await Bench.open(home, { records, roundMs });
  await load(bench, small);
  await runRound(updates(bench, small), sessionCount, roundMs);
  await restart(bench);
  await load(bench, large);
  await compare("reads", (sized) => reads(bench, sized));
  await compare("updates", (sized) => updates(bench, sized));
  await manySessions(bench);
  report("peak megabytes", JSON.stringify(peakMegabytes(bench.platform)));
  await restart(bench);

  const everyone = { searchBuffer: "AH,GE.", valueBuffer: "\0\0\0\x0c" };
  await disturb(bench, "a count", { command: "S1", ...everyone });
  await disturb(bench, "a sort", { command: "S2", additions1: "AE", ...everyone });
  await disturb(bench, "a search without a descriptor", {
    command: "S1",
    searchBuffer: "JT,1,GE.",
    valueBuffer: "A",
  });
  report("peak megabytes of the nucleus for those", String(peakMegabytes(bench.platform).nucleus));

  await setTimeout(2 * idleMs);
  const busyMs = processorMs(bench.platform);
  await setTimeout(idleMs);
  report("idle", `${((100 * (processorMs(bench.platform) - busyMs)) / idleMs).toFixed(1)}% of a core`);
});
