import { expect, test } from "vitest";
import { membersLeftOut } from "./describe.ts";

test("a subscription to an anchor is told of the members that it lacks", () => {
  const all = [21, 22, 23].map((file) => ({ file, parameters: { expandedAnchor: 21 } }));
  all.push({ file: 30, parameters: {} });
  expect(membersLeftOut(all, [21, 23])).toEqual([expect.stringContaining("file 22 of expanded file 21")]);
  for (const files of [[21, 22, 23], [22], [30]]) expect(membersLeftOut(all, files)).toEqual([]);
});
