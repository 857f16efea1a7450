import { createHash } from "node:crypto";
import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Collator } from "./collator.ts";

const seeded = { seed: 1, numRuns: 500 };
const compare = (left, right) => Number(left > right) - Number(left < right);
const sensitivities = { 1: "base", 2: "accent", 3: "variant" };

describe.each([
  ["", "en", "aeéèêëoôøcçsßæłl -.1"],
  ["de_DE", "de", "aäeoöuüsßz"],
  ["de@collation=phonebook", "de-u-co-phonebk", "aädefoöuü"],
  ["fr", "fr", "ceéèêoôœt'"],
  ["es", "es", "aánñoü"],
  ["sv-SE", "sv", "aåäöéuüvwyzæø"],
  ["fi", "fi", "aåäövwzüy"],
  ["da", "da", "bæøåäöéyüz"],
  ["nb", "nb", "bæøåäöéyüz"],
  ["pl", "pl", "aącćeęlłnńoósśzźż"],
  ["cs", "cs", "aáčdďeéěhirřsšuúůzž"],
  ["el", "el", "zαάβιϊσω"],
  ["ru", "ru", "zаеёжийкя"],
])("the locale %j", (locale, intlLocale, alphabet) => {
  const characters = fc.constantFrom(...alphabet, ...alphabet.replace("ß", "").toUpperCase());
  const words = fc.string({ unit: characters, maxLength: 3 }).map((word) => word.trimEnd());

  test.each([1, 2, 3])("at strength %i orders its alphabet as ICU does", async (strength) => {
    const collator = new Collator({ locale, strength });
    const intl = new Intl.Collator(intlLocale, { sensitivity: sensitivities[strength] });
    await fc.assert(
      fc.property(fc.array(words, { minLength: 30, maxLength: 30 }), (list) => {
        const sorted = list.toSorted(intl.compare);
        const neighbours = sorted.slice(1).map((word, index) => [sorted[index], word]);
        const differing = neighbours.filter(
          ([left, right]) => compare(collator.key(left), collator.key(right)) !== intl.compare(left, right),
        );
        expect(differing).toEqual([]);
      }),
      { ...seeded, numRuns: 100 },
    );
  });

  test.each([1, 2, 3])("at strength %i gives back a text of the same key", async (strength) => {
    const collator = new Collator({ locale, strength });
    const unit = fc.oneof(characters, fc.constantFrom(..."aAcChH \0\u00a0ª²ßẞĲþ中😀\u0100\uffff"));
    await fc.assert(
      fc.property(fc.string({ unit }), (text) => {
        expect(collator.key(collator.text(collator.key(text)))).toBe(collator.key(text));
      }),
      seeded,
    );
  });
});

test.each([
  [{ locale: "cs", strength: 1 }, ["cibule", "hrad", "Chata", "ibis"]],
  [{ locale: "da", strength: 3 }, ["Zink", "zink", "Ærø", "Århus", "Aarhus", "Åsum"]],
  [{ locale: "nb", strength: 2 }, ["zink", "ås", "Aas"]],
  [{ locale: "en", strength: 3, capitalsFirst: true }, ["A", "a", "B", "я", "中", "😀"]],
])("%j orders %j", (options, words) => {
  const collator = new Collator(options);
  const keys = words.map((word) => collator.key(word));
  expect([...new Set(keys)].sort()).toEqual(keys);
});

test("a key stands for the text as far as the strength sees it", () => {
  const texts = [1, 2, 3].map((strength) => {
    const collator = new Collator({ locale: "de", strength });
    return collator.text(collator.key("Gro\u0308ße Ørne  "));
  });
  expect(texts).toEqual(["grosse orne", "größe ørne", "Größe Ørne"]);
});

test.each(["tr", "fr_CA", "de@collation=eor", "zh-Hans", "constructor"])(
  "%s is refused by name",
  (locale) => {
    expect(() => new Collator({ locale, strength: 3 })).toThrow(`the locale "${locale}" is not supported`);
  },
);

test("keys never change, because indexes hold them", () => {
  const everything = `${String.fromCharCode(...Array(0x2100).keys())} aa Ch 😀`;
  const hash = createHash("sha256");
  for (const locale of "root cs da de@collation=phonebook el es nb pl ru sv".split(" "))
    hash.update(new Collator({ locale, strength: 3 }).key(everything), "latin1");
  expect(hash.digest("hex")).toBe("94af207a7e4dbdeb7aab1f9bdf61c0966e277a3890af26690a9db1dd0246916e");
});
