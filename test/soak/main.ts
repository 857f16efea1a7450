import { readFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { parseArgs } from "node:util";
import { SubscriptionService } from "@inverta/api/cdc/v1/subscription";
import { NucleusService } from "@inverta/api/nucleus/v1/nucleus";
import { loadRecords } from "@inverta/cli/utilities";
import { jsonLines, staffFile } from "@inverta/demo-data";
import { connectNats, streamNameOf } from "@inverta/events";
import { withTemporaryPlatform } from "@inverta/local";
import { logBytesAfter, readLogPositions } from "@inverta/store";
import { jetstreamManager } from "@nats-io/jetstream";
import { Bench } from "../bench/bench.ts";
import { file } from "../bench/data.ts";
import { judge, type Sample } from "./verdict.ts";
import { runWorkload } from "./workload.ts";

const records = 20_000;
const sampleMs = 2000;
const subscription = "soak";

const { values } = parseArgs({ options: { minutes: { type: "string", default: "30" } } });
const minutes = Number(values.minutes);
if (!(minutes >= 2)) {
  console.error("usage: npm run test:soak -- [--minutes N], with 2 or more");
  process.exit(2);
}

/** From Linux's /proc. It fails for a process that has ended, so a restart cannot hide a leak. */
function residentBytes(name: string, pid: number | null | undefined): number {
  try {
    return Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1]) * 1024;
  } catch (cause) {
    throw new Error(`${name} has stopped`, { cause });
  }
}

async function takeSamples(bench: Bench, signal: AbortSignal): Promise<Sample[]> {
  const services = bench.platform
    .status()
    .services.filter(({ name }) => name !== "postgres" && name !== "nats");
  await using sql = bench.pool(1);
  const nats = await connectNats(bench.platform.natsUrl);
  const samples: Sample[] = [];
  try {
    const { streams } = await jetstreamManager(nats);
    for (; !signal.aborted; await setTimeout(sampleMs)) {
      const { end = 0, trimmed = 0 } = (await readLogPositions(sql, 1)) ?? {};
      const sample = {
        memory: Object.fromEntries(services.map(({ name, pid }) => [name, residentBytes(name, pid)])),
        activeLogBytes: await logBytesAfter(sql, 1, 0),
        ...{ end, trimmed },
        published: (await streams.info(streamNameOf(subscription))).state.last_seq,
      };
      if (samples.push(sample) % 15 === 0) console.error(JSON.stringify(sample));
    }
  } finally {
    await nats.close();
  }
  return samples;
}

const { findings, faults } = await withTemporaryPlatform(async (home) => {
  await using bench = await Bench.open(home, { records, roundMs: 0 });
  await bench.api(NucleusService).defineFile({ file, name: staffFile.name, fdt: staffFile.fdt });
  await loadRecords(bench.platform, { database: 1, file }, jsonLines(staffFile, records));
  await bench.api(SubscriptionService, "cdc").subscribe({ name: subscription, database: 1, files: [file] });
  const failed = new AbortController();
  const signal = AbortSignal.any([failed.signal, AbortSignal.timeout(Math.round(minutes * 60_000))]);
  const [moves, samples] = await Promise.all([
    runWorkload(bench, signal),
    takeSamples(bench, signal),
  ]).finally(() => failed.abort());
  console.log(`${moves} moves and ${samples.at(-1)?.end} log entries in ${minutes} minutes`);
  return judge(samples);
});
for (const line of findings) console.log(line);
for (const line of faults) console.log(`FAULT: ${line}`);
process.exitCode = faults.length > 0 ? 1 : 0;
