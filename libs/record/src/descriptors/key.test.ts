import { codePage, defaultSessionEncoding, sessionEncoding } from "@inverta/encoding";
import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { layoutOf } from "../fixtures.ts";
import { compileFormatBuffer, compileSearchBuffer, recordFromJson } from "../index.ts";

const seeded = { seed: 1, numRuns: 200 };
const unicode = sessionEncoding({ codePage: 4091 });
const compare = (left, right) => Number(left > right) - Number(left < right);
const integers = (min, max) => fc.oneof(fc.bigInt(min, max), fc.bigInt(min < 0n ? -300n : 0n, 300n));
const texts = (characters) => fc.string({ unit: fc.constantFrom(...characters), maxLength: 4 });
const utf8 = (text) => codePage(4091).encode(text);
const same = (value) => value;

/**
 * Keys of XX must order as `naive` orders the values, and what L9 gives for a key must search for that key.
 * The value goes to the field AA, to the exit, or by `toJson` to several fields.
 */
async function checkOrder(
  layout,
  values,
  naive,
  { toJson = (AA) => ({ AA }), element = "XX.", encoding = defaultSessionEncoding } = {},
) {
  const descriptor = layout.descriptor(element.slice(0, 2));
  const format = compileFormatBuffer(layout, element);
  const search = compileSearchBuffer(layout, element);
  const exits = new Map([[1, ({ parents }) => parents.AA]]);
  const keyOf = (value) => {
    const record = layout.complete(recordFromJson(layout, toJson(value)), { file: 1, exits });
    const [{ key }] = descriptor.entries(layout.decompress(layout.compress(record)));
    const shown = format.readDescriptorValue(descriptor, key, encoding);
    expect(search.bind(shown, encoding).ranges).toEqual([{ from: key, to: `${key}\0` }]);
    return key;
  };
  await fc.assert(
    fc.property(values, values, (left, right) => {
      expect(compare(keyOf(left), keyOf(right))).toBe(compare(naive(left), naive(right)));
    }),
    seeded,
  );
}

const euroPages = Array.from({ length: 10 }, (_, index) => 1140 + index);

test.each([37, 273, 277, 278, 280, 284, 285, 297, 500, 871, 1047, ...euroPages, 437, 819, 850, 923, 1252])(
  "text in code page %i orders by its bytes, as if padded with blanks",
  async (number) => {
    const page = codePage(number);
    const values = texts(`  aA1${page.decode("\0\x01\x02\x4a\x9f\xff")}`);
    const naive = (text) => page.encode(text.padEnd(4));
    await checkOrder(layoutOf("1,AA,4,A,DE", "open", number), values, naive, {
      element: "AA,0.",
      encoding: unicode,
    });
  },
);

test.each([
  ["open", ["1", "A", "a"]],
  ["mainframe", ["a", "A", "1"]],
])("the %s edition reads %j in that order", (edition, values) => {
  const layout = layoutOf("1,AA,1,A,DE", edition);
  const keys = values.map((AA) => layout.descriptor("AA").entries(recordFromJson(layout, { AA }))[0].key);
  expect(keys.toSorted()).toEqual(keys);
});

describe.each(["open", "mainframe"])("in the %s edition", (edition) => {
  const page = layoutOf("1,AA,1,A", edition).storage.codePage;
  const decimals = integers(-(10n ** 28n), 10n ** 28n);
  const floats = { noNaN: true, noDefaultInfinity: true };
  const narrow = texts("\0\x01\x02  aA1");

  describe.each([
    ["4,A", narrow, (text) => page.encode(text.padEnd(4))],
    ["15,P", decimals, same],
    ["29,U", decimals, same],
    ["8,F", integers(-(2n ** 63n), 2n ** 63n - 1n), same],
    ["12,B", integers(0n, 2n ** 90n), same],
    ["4,G", fc.float(floats), same],
    ["8,G", fc.double(floats), same],
  ])("values of %s order", (type, values, naive) => {
    test("as a field", async () => {
      await checkOrder(layoutOf(`1,AA,${type},DE`, edition), values, naive, { element: "AA." });
    });

    test("as a hyperdescriptor", async () => {
      await checkOrder(layoutOf(`1,AA,${type} XX,${type}=HYPER(1,AA)`, edition), values, naive);
    });
  });

  test("wide text is padded with blanks only on mainframes", async () => {
    const naive = (text) => (edition === "open" ? utf8(text.replace(/ +$/, "")) : utf8(text).padEnd(16));
    await checkOrder(layoutOf("1,AA,16,W,DE", edition), texts("\0\x01\x02  aé😀"), naive, { element: "AA." });
  });

  test.each([
    ["4,A", "2,3", narrow, (text) => page.encode(text.padEnd(4).slice(1, 3))],
    ["6,U", "3,5", integers(0n, 999_999n), (value) => (value / 100n) % 1000n],
    ["4,P", "2,3", integers(-9_999_999n, 9_999_999n), (value) => (value / 10n) % 10_000n],
    ["4,B", "2,3", integers(0n, 2n ** 32n - 1n), (value) => (value >> 8n) & 0xffffn],
  ])("a subdescriptor of %s orders by bytes %s", async (type, range, values, naive) => {
    await checkOrder(layoutOf(`1,AA,${type} XX=AA(${range})`, edition), values, naive);
  });

  test.each([
    ["A", narrow, (text) => page.encode(text.padEnd(4))],
    ["W", texts("\0\x01  aA"), (text) => text.padEnd(4)],
    ["U", integers(0n, 9999n), (value) => String(value).padStart(4, "0")],
    ["B", integers(0n, 9999n), (value) => String(value).padStart(4, "0")],
  ])(
    "a superdescriptor orders by its first part, of format %s, then by its second",
    async (format, firsts, naive) => {
      const pairs = fc.tuple(firsts, fc.constantFrom(0, 5, 0x20, 0x40, 0x2020, 0x4040, 0xffff));
      const layout = layoutOf(`1,AA,4,${format} 1,AB,2,B XX=AA(1,4),AB(1,2)`, edition);
      await checkOrder(layout, pairs, ([first, second]) => naive(first) + String(second).padStart(5, "0"), {
        toJson: ([AA, AB]) => ({ AA, AB }),
      });
    },
  );

  test("a collation descriptor orders by letters, whatever the code page", async () => {
    const naive = (text) => text.toLowerCase().replaceAll("é", "e").trimEnd();
    await checkOrder(layoutOf("1,AA,4,A XX=COLLATING(AA,PRIMARY)", edition), texts(" 1aAeéÉz"), naive);
  });
});
