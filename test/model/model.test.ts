import { expect, test, vi } from "vitest";
import { plantBug } from "../support/index.ts";
import { Disagreement, runModel } from "./run-model.ts";

const seed = 20_261;

// A whole run takes over a minute on a busy machine.
vi.setConfig({ testTimeout: 240_000 });

test(`the nucleus and a naive model agree on every reply (seed ${seed})`, async () => {
  const tally = await runModel({ seed, calls: 24_000, restarts: 1 });
  for (const outcome of [
    "N1 98",
    "N2 113",
    "N2 0",
    "A1 98",
    "A1 144",
    "A1 145",
    "E1 0",
    "RI 113",
    "L3 3",
    "L9 3",
    "L1 21",
  ]) {
    expect(tally.get(outcome), outcome).toBeGreaterThan(0);
  }
});

test.each([
  [
    "read-ahead outlives the changes that corrected it",
    "return flushedPosition >= this.#retiredPosition;",
    "return true;",
  ],
  [
    "a backout forgets an unflushed commit",
    "replaced && replaced.position > this.#retiredPosition",
    "replaced?.position === Infinity",
  ],
  [
    "a unique descriptor's index lacks the values of the tables",
    "new ValueIndex(this, layout, descriptor)",
    "new ValueIndex({ pool, changes: this.changes, tables: { placesBeyond: async () => [] } }, layout, descriptor)",
  ],
])("the model catches a planted bug: %s", async (_, correct, faulty) => {
  const env = plantBug("services/nucleus/src/pool/file-records.ts", correct, faulty);
  await expect(runModel({ seed, calls: 24_000, restarts: 0, env })).rejects.toThrow(Disagreement);
});
