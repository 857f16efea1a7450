import { describe, expect, test } from "vitest";
import { decodeTextFile, readLines } from "./text-file.ts";

const text = "one é\n\n  \nfour 😀\nfive";
const utf16 = (content) => Buffer.from(content, "utf16le");

async function linesOf(bytes, chunkBytes = 1024, lineBytesMax = 100) {
  const chunks = [];
  for (let start = 0; start < bytes.length; start += chunkBytes)
    chunks.push(bytes.subarray(start, start + chunkBytes));
  return (await Array.fromAsync(readLines(chunks, { lineBytesMax }))).flat();
}

describe.each([
  ["UTF-8", Buffer.from(text)],
  ["a byte-order mark", Buffer.from(`\ufeff${text}`)],
  ["CRLF", Buffer.from(text.replaceAll("\n", "\r\n"))],
  ["CR", Buffer.from(text.replaceAll("\n", "\r"))],
  ["Ctrl-Z", Buffer.from(`${text}\x1a`)],
  ["UTF-16LE", utf16(`\ufeff${text.replaceAll("\n", "\r\n")}`)],
  ["UTF-16BE", utf16(`\ufeff${text}`).swap16()],
  ["unmarked UTF-16LE", utf16(text)],
  ["unmarked UTF-16BE", utf16(text).swap16()],
])("a file with %s", (_name, bytes) => {
  test("decodes to the same text", () => expect(decodeTextFile(bytes)).toBe(text));
  test.each([1, 3, 1024])("gives the same lines in chunks of %i", async (chunkBytes) => {
    expect(await linesOf(bytes, chunkBytes)).toEqual([
      { number: 1, text: "one é" },
      { number: 4, text: "four 😀" },
      { number: 5, text: "five" },
    ]);
  });
});

test("a legacy code page is accepted in a definition and refused in data", async () => {
  const bytes = Buffer.from("ok\n5 \x80", "latin1");
  expect(decodeTextFile(bytes)).toBe("ok\n5 €");
  await expect(linesOf(bytes)).rejects.toThrow("line 2: the text is not valid UTF-8");
});

test("empty and tiny files are read", async () => {
  expect(await linesOf(Buffer.alloc(0))).toEqual([]);
  expect(await linesOf(Buffer.from("{}"))).toEqual([{ number: 1, text: "{}" }]);
});

test("long lines, cut UTF-16 and UTF-32 are refused", async () => {
  await expect(linesOf(Buffer.from(`a\n${"b".repeat(101)}`), 7)).rejects.toThrow(
    "line 2: the line is longer than 100 bytes",
  );
  await expect(linesOf(utf16("ab\ncd").subarray(0, 9))).rejects.toThrow("line 2: the UTF-16 file ends");
  expect(() => decodeTextFile(Buffer.from("fffe000031000000", "hex"))).toThrow("UTF-32");
});
