import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { temporaryFolder } from "@inverta/test/support";
import { expect, test } from "vitest";
import { Sorter } from "./sorter.ts";
import { prepareSpillFolder } from "./spill-file.ts";

const changes = Array.from({ length: 2000 }, (_, n) => ({
  isn: (n * 7919) % 101,
  sequence: n + 1,
  before: "\0\xff",
  after: String(n),
  timeMicros: n,
  user: "É",
}));

const order = {
  compare: (left, right) => left.isn - right.isn || left.sequence - right.sequence,
  bytesOf: ({ before, after }) => before.length + after.length + 160,
};

test.each([
  { memoryBytes: 2 ** 24, runs: 0 },
  { memoryBytes: 40_000, runs: 8 },
  { memoryBytes: 1600, runs: 200 },
])(
  "sorts stably through $runs spilled runs, twice, in a file with no name",
  async ({ memoryBytes, runs }) => {
    const spillFolder = temporaryFolder();
    const sorter = new Sorter(order, { memoryBytes, spillFolder });
    await sorter.add(changes);
    expect(sorter.spilledRuns).toBe(runs);
    expect(readdirSync(spillFolder)).toEqual([]);
    const expected = changes.toSorted((left, right) => left.isn - right.isn);
    expect((await Array.fromAsync(sorter.sorted())).flat()).toEqual(expected);
    expect((await Array.fromAsync(sorter.sorted())).flat()).toEqual(expected);
    await sorter.close();
  },
);

const packedOrder = {
  compare: order.compare,
  keyOf: ({ isn }) => isn,
  pack({ isn, sequence, after }, packer) {
    packer.integer(isn);
    packer.number(sequence);
    packer.integer(after.length);
    packer.bytes(after);
  },
  unpack: (from) => ({ isn: from.integer(), sequence: from.number(), after: from.bytes(from.integer()) }),
};

test.each([
  { memoryBytes: 2 ** 24, runs: 0 },
  { memoryBytes: 40_000, runs: 3 },
  { memoryBytes: 600, runs: 142 },
])(
  "sorts packed items through $runs spilled runs, with two readers at once",
  async ({ memoryBytes, runs }) => {
    const items = changes.map(({ isn, sequence, after }) => ({
      isn: isn * 42_000_000,
      sequence,
      after: sequence === 7 ? "\xff".repeat(200_000) : after,
    }));
    const sorter = new Sorter(packedOrder, { memoryBytes, spillFolder: temporaryFolder() });
    await sorter.add(items);
    expect(sorter.spilledRuns).toBe(runs);
    const [early, late] = [sorter.sorted(), sorter.sorted()];
    const { value: first } = await early.next();
    const expected = items.toSorted((left, right) => left.isn - right.isn);
    expect((await Array.fromAsync(late)).flat()).toEqual(expected);
    expect([first, ...(await Array.fromAsync(early))].flat()).toEqual(expected);
    await sorter.close();
  },
);

test("preparing the folder removes a crash's spill file and nothing else", async () => {
  const folder = temporaryFolder();
  for (const name of [`spill-${crypto.randomUUID()}`, "spill-notes"]) writeFileSync(join(folder, name), "");
  await prepareSpillFolder(folder);
  expect(readdirSync(folder)).toEqual(["spill-notes"]);
});
