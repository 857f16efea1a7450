import * as fc from "fast-check";
import { expect, test } from "vitest";
import { difference, intersection, union } from "./isn-sets.ts";

const sorted = (set) => [...set].sort((a, b) => a - b);

test.each([
  [0, 5, 10],
  [3, 900, 1000],
  [3000, 2000, 4000],
  [3000, 3000, 2 ** 32 - 2],
])("sets made of %i and %i ISNs up to %i combine as plain sets do", async (first, second, highest) => {
  const isn = fc.noBias(fc.integer({ min: 1, max: highest }));
  const lists = await Promise.all([first, second].map((numRuns, seed) => fc.sample(isn, { seed, numRuns })));
  const [a, b] = lists.map((list) => union([list]));
  const [left, right] = lists.map((list) => new Set(list));
  expect([...union(lists)]).toEqual(sorted(left.union(right)));
  expect([...intersection(a, b)]).toEqual(sorted(left.intersection(right)));
  expect([...difference(a, b)]).toEqual(sorted(left.difference(right)));
  expect([...difference(b, a)]).toEqual(sorted(right.difference(left)));
});
