import { randomInt } from "node:crypto";
import { parseArgs } from "node:util";
import { stopEverything } from "../support/index.ts";
import { runModel } from "./run-model.ts";

const { values } = parseArgs({
  options: { calls: { type: "string", default: "1000000" }, seed: { type: "string" } },
});
const [calls, seed] = [Number(values.calls), Number(values.seed ?? randomInt(1_000_000))];
if (!Number.isInteger(calls) || !Number.isInteger(seed))
  throw new Error("--calls and --seed take whole numbers");

console.log(`seed ${seed}`);
try {
  const restarts = Math.floor(calls / 50_000);
  const tally = await runModel({ seed, calls, restarts });
  console.log(
    [...tally]
      .sort()
      .map(([outcome, count]) => `${outcome}: ${count}`)
      .join(", "),
  );
  console.log(
    `${tally.values().reduce((sum, count) => sum + count)} calls and ${restarts} restarts: all replies agree`,
  );
} finally {
  await stopEverything();
}
