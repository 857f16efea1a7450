import { parseArgs } from "node:util";
import { allLogs, stopEverything } from "../../support/resources.ts";
import { checkAll } from "./checker.ts";
import { runFaults } from "./run.ts";

const { values } = parseArgs({
  options: {
    faults: { type: "string", default: "300" },
    seed: { type: "string", default: String(Date.now() % 100_000) },
  },
});
const [count, seed] = [Number(values.faults), Number(values.seed)];
if (![count, seed].every(Number.isInteger)) throw new Error("--faults and --seed take whole numbers");
const tally: Record<string, number> = {};
const add = (what: string): void => {
  tally[what] = (tally[what] ?? 0) + 1;
};
console.error(`seed ${seed}`);
try {
  const evidence = await runFaults({
    seed,
    count,
    onFault(kind, target) {
      add(kind);
      console.error(`${new Date().toISOString()} ${kind}: ${target}`);
    },
  });
  checkAll(evidence);
  for (const { outcome } of evidence.attempts) add(outcome);
  console.log({ seed, ...tally, "Delta runs": evidence.deltas.length });
} catch (error) {
  console.error(allLogs(), error);
  process.exitCode = 1;
}
await stopEverything();
process.exit();
