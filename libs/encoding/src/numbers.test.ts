import * as fc from "fast-check";
import { expect, test } from "vitest";
import { decodeSigned, decodeUnsigned, encodeSigned, encodeUnsigned, padSigned } from "./binary.ts";
import { decodePacked, decodeZoned, encodePacked, encodeZoned } from "./decimal.ts";
import { decodeIbmFloat, decodeIeeeFloat, encodeIbmFloat, encodeIeeeFloat } from "./float.ts";
import { narrowInteger } from "./integer.ts";

const x = (hex) => Buffer.from(hex, "hex").toString("latin1");
const seeded = { seed: 1, numRuns: 1000 };

test("packed and zoned numbers carry each platform's signs", () => {
  expect([encodePacked(123, 0xf), encodePacked(123, 0xc), encodePacked(-12, 0xc)]).toEqual(
    ["123F", "123C", "012D"].map(x),
  );
  expect(["123A", "123B", "123E", "000D"].map(x).map(decodePacked)).toEqual([123, -123, 123, 0]);
  expect([encodeZoned(-123, 3, true), encodeZoned(-123, 4, false)]).toEqual(["F1F2D3", "30313273"].map(x));
  expect(decodeZoned(x("F1F2C3"), true)).toBe(123);
  expect(decodeZoned(x("3070"), false)).toBe(0);
});

test("bad digits and signs are refused", () => {
  for (const hex of ["1239", "1A3C", "A23C", "2020"]) expect(decodePacked(x(hex))).toBeUndefined();
  for (const text of [" 1", "1 ", "q1", "1:", "\xf1"]) expect(decodeZoned(text, false)).toBeUndefined();
  expect(decodeZoned(x("C1F2"), true)).toBeUndefined();
});

test("integers of any size survive every codec, as numbers up to 15 digits", async () => {
  const integers = fc
    .tuple(fc.constantFrom(2n, 10n), fc.bigInt(0n, 64n), fc.bigInt(-300n, 300n), fc.constantFrom(1n, -1n))
    .map(([base, power, near, sign]) => narrowInteger(sign * base ** power + near));
  await fc.assert(
    fc.property(integers, fc.boolean(), (value, ebcdic) => {
      expect(decodePacked(encodePacked(value, 0xc).padStart(9, "\0"))).toBe(value);
      expect(decodeZoned(encodeZoned(value, 1, ebcdic), ebcdic)).toBe(value);
      expect(decodeSigned(encodeSigned(value))).toBe(value);
      expect(decodeSigned(padSigned(encodeSigned(value), 8))).toBe(value);
      if (value >= 0) expect(decodeUnsigned(encodeUnsigned(value).padStart(8, "\0"))).toBe(value);
    }),
    seeded,
  );
});

test("two's complement takes the fewest bytes", () => {
  expect([0, 127, 128, -1, -128, -129].map(encodeSigned)).toEqual(
    ["", "7F", "0080", "FF", "80", "FF7F"].map(x),
  );
});

test("floats have their known forms and limits", async () => {
  expect([1, -118.625].map((value) => encodeIbmFloat(value, 4))).toEqual(["41100000", "C276A000"].map(x));
  expect([1, -118.625].map((value) => encodeIeeeFloat(value, 4))).toEqual(["3F800000", "C2ED4000"].map(x));
  expect(encodeIbmFloat(0.99999999, 4)).toBe(x("41100000"));
  expect([encodeIbmFloat(1e76, 8), encodeIeeeFloat(1e39, 4), encodeIeeeFloat(Number.NaN, 8)]).toEqual([
    undefined,
    undefined,
    undefined,
  ]);
  await fc.assert(
    fc.property(fc.double({ min: 1e-70, max: 1e70, noNaN: true }), (value) => {
      expect(decodeIbmFloat(encodeIbmFloat(-value, 8))).toBe(-value);
      expect(decodeIeeeFloat(encodeIeeeFloat(value, 8))).toBe(value);
    }),
    seeded,
  );
});
