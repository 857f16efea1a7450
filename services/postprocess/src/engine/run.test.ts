import * as fc from "fast-check";
import { expect, test } from "vitest";
import { changeOf, layoutOf, outputsOf, sourceOf } from "./fixtures.ts";

const layout = layoutOf("1,AA,8,A");
const rowsOf = ({ data }) => data.split("\n").slice(0, -1).map(JSON.parse);

/** `Sa` stores a, `Ub` updates to b and `D` deletes; a record that was there before holds o. */
function history(steps) {
  let current = steps.startsWith("S") ? undefined : { AA: "o" };
  const changes = steps.split(" ").map(([, value]) => {
    const before = current;
    current = value && { AA: value };
    return changeOf(layout, 5, before, current);
  });
  return sourceOf([layout], changes);
}

test.each([
  ["Sa", "S:a", "S:a", "A:a"],
  ["Sa Ub Uc", "S:c", "S:c", "A:a B:a A:b B:b A:c"],
  ["Ua Ub Uc", "U:c", "B:o U:c", "B:o A:a B:a A:b B:b A:c"],
  ["D", "D:o", "B:o D:o", "B:o"],
  ["Ua D", "D:a", "B:o D:a", "B:o A:a B:a"],
  ["Sa D", "", "", "A:a B:a"],
  ["Sa Ub D", "", "", "A:a B:a A:b B:b"],
  ["D Sa", "D:o S:a", "B:o D:o S:a", "B:o A:a"],
  ["Ua D Sb Uc", "D:a S:c", "B:o D:a S:c", "B:o A:a B:a A:b B:b A:c"],
  ["Sa D Sb", "S:b", "S:b", "A:a B:a A:b"],
  ["D Sa D", "D:o", "B:o D:o", "B:o A:a B:a"],
  ["Ua Uo", "U:o", "B:o U:o", "B:o A:a B:a A:o"],
])("%s gives [%s] in Delta, [%s] in First and Last and [%s] in All", async (steps, ...expected) => {
  const found = [];
  for (const mode of ["delta", "first-last", "all"]) {
    const rows = rowsOf(await outputsOf(history(steps), { mode }));
    found.push(rows.map(({ flag, record }) => `${flag}:${record.AA}`).join(" "));
  }
  expect(found).toEqual(expected);
});

test("Total counts the images read, and the other figures the rows written", async () => {
  const totals = async (steps, mode) => (await outputsOf(history(steps), { mode })).totals;
  expect(await totals("Sa Ub Uc", "delta")).toBe(
    "00000000005 Total, 0000000001 Stores, 0000000000 Updates, 0000000000 Deletes\n",
  );
  expect(await totals("Ua D", "first-last")).toBe(
    "00000000003 Total, 0000000000 Stores, 0000000000 Updates, 0000000001 Deletes\n",
  );
  expect(await totals("Sa Ub Uc", "all")).toBe(
    "00000000005 Total, 0000000002 BI Images, 0000000003 AI Images\n",
  );
});

test("an empty log gives no rows and zero totals", async () => {
  for (const [format, data] of Object.entries({ fixed: "", jsonl: "", csv: "flag,file,isn,AA\r\n" })) {
    expect(await outputsOf(sourceOf([layout], []), { format })).toMatchObject({
      data,
      totals: "00000000000 Total, 0000000000 Stores, 0000000000 Updates, 0000000000 Deletes\n",
    });
  }
});

test("applying Delta to the old state gives the new, with or without spilling", async () => {
  const isn = fc.integer({ min: 1, max: 12 });
  const steps = fc.array(fc.tuple(isn, fc.boolean()), { maxLength: 120, size: "max" });
  const property = fc.asyncProperty(fc.uniqueArray(isn), steps, async (oldIsns, steps) => {
    const applied = new Map(oldIsns.map((isn) => [isn, { AA: `old${isn}` }]));
    const state = new Map(applied);
    const changes = steps.map(([isn, deletes], step) => {
      const before = state.get(isn);
      if (before && deletes) state.delete(isn);
      else state.set(isn, { AA: `new${step}` });
      return changeOf(layout, isn, before, state.get(isn));
    });
    const outputs = await outputsOf(sourceOf([layout], changes), {});
    expect(await outputsOf(sourceOf([layout], changes), { memoryBytes: 1000 })).toEqual(outputs);
    for (const { flag, isn, record } of rowsOf(outputs)) {
      expect(applied.has(isn)).toBe(flag !== "S");
      if (flag === "D") applied.delete(isn);
      else applied.set(isn, { AA: record.AA });
    }
    expect(applied).toEqual(state);
  });
  await fc.assert(property, { seed: 20_250_203, numRuns: 50 });
});
