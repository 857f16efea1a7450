// Runs the inputs of a long run in a thread of their own, so that a hang or a full heap can be told and ended.
import { parentPort, workerData } from "node:worker_threads";
import { inputsOf, outcomeOf, type Target } from "./target.ts";
import { targets } from "./targets/index.ts";

export interface Job {
  name: string;
  firstSeed: number;
  durationMs: number;
}

export type Answer = { read: number; refused: number; fault?: string };

/** The seed that is being run. */
const progress: Uint32Array = workerData;

async function run({ name, firstSeed, durationMs }: Job): Promise<Answer> {
  const target = targets[name] as Target;
  const inputOf = inputsOf(target);
  const counts = { read: 0, refused: 0 };
  const endMs = performance.now() + durationMs;
  let seed = firstSeed;
  try {
    do {
      progress[0] = seed;
      counts[await outcomeOf(target, inputOf(seed++))]++;
    } while (performance.now() < endMs);
    return counts;
  } catch (error) {
    return { ...counts, fault: (error as Error).message };
  }
}

parentPort?.on("message", async (job: Job) => parentPort?.postMessage(await run(job)));
parentPort?.postMessage("ready");
