import { randomInt } from "node:crypto";
import { once } from "node:events";
import { parseArgs } from "node:util";
import { Worker } from "node:worker_threads";
import { targets } from "./targets/index.ts";
import type { Answer, Job } from "./worker.ts";

const inputMsMax = 2000;
const heapMebibytesMax = 512;
const residentBytesMax = 1536 * 1024 * 1024;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    seconds: { type: "string", default: "10" },
    seed: { type: "string", default: String(randomInt(2 ** 31)) },
  },
});
const [seconds, firstSeed] = [Number(values.seconds), Number(values.seed)];
const names = Object.keys(targets).filter(
  (name) => positionals.length === 0 || positionals.some((part) => name.includes(part)),
);
if (!(seconds >= 0) || !Number.isInteger(firstSeed) || names.length === 0) {
  console.error(
    `usage: npm run test:fuzz -- [--seconds N] [--seed N] [parser]...\nparsers: ${Object.keys(targets).join(", ")}`,
  );
  process.exit(2);
}

const progress = new Uint32Array(new SharedArrayBuffer(4));

async function startWorker(): Promise<Worker> {
  const worker = new Worker(new URL("worker.ts", import.meta.url), {
    workerData: progress,
    // The stack of a main thread, where the parsers run.
    resourceLimits: { maxOldGenerationSizeMb: heapMebibytesMax, stackSizeMb: 1 },
  });
  await once(worker, "message");
  return worker;
}

/** Rejects if an input takes too long or too much memory. */
async function watched(worker: Worker, job: Job): Promise<Answer> {
  const alarm = Promise.withResolvers<never>();
  let last = { seed: -1, sinceMs: 0 };
  const watch = setInterval(() => {
    const [seed = 0] = progress;
    if (seed !== last.seed) last = { seed, sinceMs: performance.now() };
    if (performance.now() - last.sinceMs > inputMsMax)
      alarm.reject(new Error(`it takes over ${inputMsMax} ms`));
    if (process.memoryUsage.rss() > residentBytesMax) alarm.reject(new Error("it takes too much memory"));
  }, 20);
  worker.postMessage(job);
  const [answer] = await Promise.race([once(worker, "message"), alarm.promise]).finally(() =>
    clearInterval(watch),
  );
  return answer;
}

let worker: Worker | undefined;
for (const name of names) {
  worker ??= await startWorker();
  let fault: string | undefined;
  try {
    const answer = await watched(worker, { name, firstSeed, durationMs: seconds * 1000 });
    console.log(`${name}: ${answer.read} read, ${answer.refused} refused`);
    ({ fault } = answer);
  } catch (error) {
    fault = String(error);
    await worker.terminate();
    worker = undefined;
  }
  if (fault === undefined) continue;
  console.log(`FAULT: npm run test:fuzz -- --seconds 0 --seed ${progress[0]} "${name}"\n${fault}\n`);
  process.exitCode = 1;
}
await worker?.terminate();
