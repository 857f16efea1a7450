import * as fc from "fast-check";
import { expect, test } from "vitest";
import { HashTable, hashOf } from "./hash-table.ts";

test("it holds what a plain set holds, also where slots collide and wrap round the end", async () => {
  const hashes = [0, 1, 2, 1022, 1023, 1024, 2047, 2 ** 31, 2 ** 32 - 1];
  const steps = fc.array(fc.tuple(fc.nat(20), fc.constantFrom(...hashes), fc.integer({ min: 1, max: 4 })), {
    size: "large",
  });
  await fc.assert(
    fc.property(steps, (all) => {
      const table = new HashTable();
      const model = new Map(hashes.map((hash) => [hash, new Set()]));
      for (const [choice, hash, isn] of all) {
        if (choice === 0 && table.bytes < 20_000) table.grow();
        table[choice < 12 ? "add" : "remove"](hash, isn);
        model.get(hash)[choice < 12 ? "add" : "delete"](isn);
        expect(hashes.map((each) => table.numbersOf(each).sort())).toEqual(
          [...model.values()].map((isns) => [...isns].sort()),
        );
      }
    }),
    { seed: 5, numRuns: 60 },
  );
});

test("keys that count up get hashes of their own", () => {
  const hashes = new Set(Array.from({ length: 50_000 }, (_, number) => hashOf(`S${number}`)));
  expect(hashes.size).toBeGreaterThan(49_980);
});
