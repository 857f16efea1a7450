import { expect, test } from "vitest";
import { layoutOf } from "../fixtures.ts";
import { recordFromJson } from "../index.ts";

test.each([
  ["1,XX,2,P,DE,NU", [{ XX: -1 }, {}, { XX: 1 }], true],
  ["1,XX,2,P,NC", [{ XX: -1 }, { XX: null }, { XX: 1 }], false],
  ["1,XX,2,A,MU", [{ XX: [] }, { XX: ["z", "a"] }, { XX: ["b"] }], false],
  ["1,AA,1,A,NU 1,AB,1,A XX=AB(1,1),AA(1,1)", [{ AB: "z" }, { AA: "b", AB: "a" }], true],
  ["1,AA,2,A XX=SUBFN(AA(2,2))", [{ AA: "za" }, { AA: "ab" }], false],
])("%s sorts %j in that order", (definitions, records, isDescriptor) => {
  const layout = layoutOf(definitions);
  const sortKey = layout.sortKey("XX");
  const keys = records.map((json) => sortKey.keyOf(recordFromJson(layout, json)));
  expect([...new Set(keys)].sort()).toEqual(keys);
  expect(sortKey.isDescriptor).toBe(isDescriptor);
});

test.each(["GG", "PF", "PH", "LA", "ZZ"])("%s cannot be sorted by", (name) => {
  const layout = layoutOf("1,AA,4,A 1,LA,0,A,LA,DE 1,GG,PE 2,PF,1,A,DE PH=PHON(AA)");
  expect(layout.sortKey(name)).toBeUndefined();
});
