import { expect, test } from "vitest";
import { checkStayingMembers } from "./expanded-files.ts";

const member = (file, parameters = {}, more = {}) => ({
  ...{ file, fdt: "1,AA,8,A\n", codePage: 819, ...more },
  parameters: { expandedAnchor: 21, ...parameters },
});
const present = [member(21), member(22), member(30, { expandedAnchor: 0 })];
const otherFdt = { fdt: "1,AB,8,A\n" };

test.each([
  [member(21, {}, otherFdt), "file 21 would have another FDT than file 22 of expanded file 21"],
  [member(22, {}, { codePage: 37 }), "file 22 would have another code page than file 21"],
  [member(22, { recordBytesMax: 100 }), "file 22 would have another longest record than file 21"],
  [member(21, { protection: { readLevel: 1, updateLevel: 1, fields: [] } }), "other protection levels"],
  [member(21, { expandedAnchor: 0 }), "file 21 would no longer be the anchor for file 22"],
])("one member of an expanded file is not replaced by one that does not fit (%#)", (coming, message) => {
  expect(() => checkStayingMembers(present, [coming])).toThrow(message);
});

test("a member that fits, a whole chain and an unrelated file can be replaced", () => {
  for (const coming of [
    [member(22)],
    [member(21, {}, otherFdt), member(22, {}, otherFdt)],
    [member(30, { expandedAnchor: 0 }, otherFdt)],
  ])
    expect(() => checkStayingMembers(present, coming)).not.toThrow();
});
