import { expect, test } from "vitest";
import { judge, type Sample } from "./verdict.ts";

/** Memory doubles during the warm-up, and then only swings. */
function faultsOf(change: (at: number) => Partial<Sample>): string[] {
  const samples = Array.from({ length: 90 }, (_, at) => ({
    memory: { nucleus: 2e8 * Math.min(1 + at / 30, 2) + (at % 5) * 1e7 },
    activeLogBytes: (at % 6) * 1e6,
    ...{ end: 100 * at, trimmed: 100 * (at - (at % 6)), published: 100 * at },
    ...change(at),
  }));
  return judge(samples).faults;
}

test("a level run passes", () => expect(faultsOf(() => ({}))).toEqual([]));

test.each([
  ["nucleus", (at) => ({ memory: { nucleus: 2e8 + at * 2e6 } })],
  ["active log", (at) => ({ activeLogBytes: at * 1e6 })],
  ["trimmed", () => ({ trimmed: 100 })],
  ["committed", () => ({ end: 100 })],
  ["published", () => ({ published: 100 })],
])("a fault is found: %s", (word, change) =>
  expect(faultsOf(change)).toEqual([expect.stringContaining(word)]),
);
