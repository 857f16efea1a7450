import * as fc from "fast-check";
import { expect, test } from "vitest";
import { codePage, codePageNumbers, transcode, utf8 } from "./code-page.ts";
import { defaultSessionEncoding, sessionEncoding } from "./data-encoding.ts";

const allBytes = String.fromCharCode(...Array(256).keys());

test.each([
  [37, "[", "\xba"],
  [500, "[", "\x4a"],
  [273, "[", "\x63"],
  [1047, "[", "\xad"],
  [1140, "€", "\x9f"],
  [1252, "€", "\x80"],
  [923, "€", "\xa4"],
  [437, "ü", "\x81"],
  [850, "ø", "\x9b"],
  [4091, "é", "\xc3\xa9"],
  [4095, "é", "\0\xe9"],
])("page %i writes %s", (number, text, bytes) => {
  expect(codePage(number).encode(text)).toBe(bytes);
  expect(codePage(number).decode(bytes)).toBe(text);
});

test("long text converts as its characters do one by one", async () => {
  const pages = codePageNumbers.map(codePage).filter((page) => page.singleByte);
  const texts = fc.uint8Array({ maxLength: 40, size: "max" }).map((codes) => String.fromCharCode(...codes));
  await fc.assert(
    fc.property(fc.constantFrom(...pages), texts, (page, bytes) => {
      const text = [...bytes].map((byte) => page.decode(byte)).join("");
      expect([page.decode(bytes), page.encode(text)]).toEqual([text, bytes]);
      expect(() => page.encode(`${text}\u4e00`)).toThrow("(U+4E00) is not in code page");
    }),
    { seed: 4, numRuns: 500 },
  );
});

test("every single-byte page gives back all 256 bytes", () => {
  const pages = codePageNumbers.map(codePage).filter((page) => page.singleByte);
  expect(pages).toHaveLength(26);
  for (const page of pages) {
    expect(page.encode(page.decode(allBytes))).toBe(allBytes);
    expect(page.encode(" ")).toBe(page.blank);
  }
});

test("refusals name the character or the page", () => {
  expect(() => codePage(37).encode("5 €")).toThrow('"€" (U+20AC) is not in code page 37');
  expect(() => codePage(819).encode("a😀")).toThrow("U+1F600");
  expect(() => codePage(932)).toThrow("code page 932 is not supported");
  expect(() => utf8.decode("\xc3")).toThrow("not valid UTF-8");
  expect(() => utf8.encode("\ud800")).toThrow("surrogate");
});

test("transcodes between pages", () => {
  expect(transcode("A1\xff", codePage(819), codePage(37))).toBe("\xc1\xf1\xdf");
});

test.each([
  [4091, 4, "a"],
  [4091, 5, "a😀"],
  [4095, 5, "a"],
  [1202, 4, "a"],
  [1202, 6, "a😀"],
])("page %i cuts at %i bytes between characters", (number, bytesMax, text) => {
  const page = codePage(number);
  expect(page.decode(page.cut(page.encode("a😀b"), bytesMax))).toBe(text);
});

test("a session's encoding follows its architecture and code pages", () => {
  expect(sessionEncoding({})).toEqual(defaultSessionEncoding);
  expect(sessionEncoding({ architecture: 2 })).toMatchObject({
    codePage: codePage(37),
    littleEndian: false,
    float: "ibm",
  });
  expect(sessionEncoding({ architecture: 2, codePage: 273 }).codePage.number).toBe(273);
  expect(sessionEncoding({ wideCharset: "utf-16" }).wideCodePage.blank).toBe(" \0");
  expect(sessionEncoding({ architecture: 8, wideCodePage: 4095 }).wideCodePage.blank).toBe("\0 ");
  expect(() => sessionEncoding({ architecture: 5 })).toThrow("VAX");
  expect(() => sessionEncoding({ wideCharset: "SJIS" })).toThrow('"SJIS"');
  expect(() => sessionEncoding({ codePage: 4095 })).toThrow("only wide fields");
});
