import * as fc from "fast-check";
import { expect, test } from "vitest";
import { RecordCache } from "./record-cache.ts";

test.each([1, 600, 20_000])(
  "a cache of %i bytes gives the last image or none, and keeps to its size",
  async (bytesMax) => {
    const step = fc.tuple(fc.nat(9), fc.nat(1), fc.constantFrom(1, 2, 2 ** 32 - 2), fc.nat(60), fc.nat(400));
    const cache = new RecordCache(bytesMax);
    const model = new Map();
    let hits = 0;
    for (const [serial, [kind, space, high, low, length]] of (
      await fc.sample(fc.noBias(step), { seed: 6, numRuns: 30_000 })
    ).entries()) {
      const isn = Math.abs(high - low);
      const key = `${space}:${isn}`;
      if (kind < 5) {
        const image = cache.get(space, isn);
        if (image !== undefined && ++hits) expect(image).toBe(model.get(key));
        continue;
      }
      cache.delete(space, isn);
      model.delete(key);
      if (kind === 5) continue;
      model.set(key, `${serial}\xff`.repeat(length).slice(0, length >> (kind - 6)));
      cache.add(space, isn, model.get(key));
      expect(cache.sizeBytes).toBeLessThanOrEqual(1.5 * bytesMax);
    }
    expect(hits > 0).toBe(bytesMax > 1);
  },
);

test("images that are read outlast a scan, and updates push out nothing while there is room", () => {
  const cache = new RecordCache(100_000);
  const image = "x".repeat(100);
  const all = (count) => Array.from({ length: count }, (_, isn) => cache.get(0, isn));
  for (let isn = 0; isn < 500; isn++) cache.add(0, isn, image);
  for (let round = 0; round < 20_000; round++) {
    cache.delete(0, round % 7);
    cache.add(0, round % 7, image);
  }
  expect(all(500)).not.toContain(undefined);
  for (let isn = 0; isn < 20_000; isn++) {
    cache.add(1, isn, image);
    if (isn % 100 === 0) expect(all(50)).not.toContain(undefined);
  }
  expect(cache.sizeBytes).toBeLessThanOrEqual(100_000);
});
