import * as fc from "fast-check";
import { expect, test } from "vitest";
import { sortIsns } from "./sort.ts";

test.each([
  [0, false],
  [1, false],
  [37, true],
  [40_001, false],
  [40_001, true],
])(
  "%i records sort by two keys as strings compare, with ties in ISN order (descending: %s)",
  async (count, descending) => {
    const key = fc.constantFrom("", "a", "ab", "a\0", "b", "\xff");
    const records = await fc.sample(fc.tuple(key, key), { seed: 7, numRuns: count });
    const file = { image: () => "", recordOf: (isn) => records[isn - 1] };
    const keys = [0, 1].map((slot) => ({ keyOf: (record) => record[slot] }));
    const isns = Uint32Array.from(records, (_, index) => index + 1);
    const order = (a, b, slot) => {
      const [left, right] = [records[a - 1][slot], records[b - 1][slot]];
      return (Number(left > right) - Number(left < right)) * (descending ? -1 : 1);
    };
    expect([...(await sortIsns(file, isns, { keys, descending }, { proceed() {} }))]).toEqual(
      [...isns].sort((a, b) => order(a, b, 0) || order(a, b, 1) || a - b),
    );
  },
);

test("a list too long to sort gets response 1 before a record is read", async () => {
  const order = { keys: [{}, {}, {}], descending: false };
  await expect(sortIsns({}, new Uint32Array(27_000_000), order, {})).rejects.toMatchObject({ response: 1 });
});
