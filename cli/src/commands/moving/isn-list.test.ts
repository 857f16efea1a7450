import { expect, test } from "vitest";
import { parseIsnList, parseIsnRanges } from "./isn-list.ts";

test("a list has an ISN or a range a line, however it was saved", () => {
  const text = '\ufeffISN\r\n1\r\n"2";\r\n\r\n10 - 20 # old\r\n7';
  expect(parseIsnList(Buffer.from(text, "utf16le"))).toEqual([1, 2, 10, 20, 7, 7]);
  expect(parseIsnRanges("7, 10-20")).toEqual([7, 7, 10, 20]);
});

test.each(["1,234", "1 234", "1.234", "0", "9-3", "4294967295", "x"])("%s deletes nothing", (line) => {
  expect(() => parseIsnList(Buffer.from(`5\n${line}`))).toThrow(/^line 2: /);
});
