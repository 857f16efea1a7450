// Stored indexes hold keys made from these tables. A locale may be added; any other change means rebuilding them.

/** What has a place of its own, in order. Any other character comes after these, by code point. */
export const scripts = {
  common: "\t\n\v\f\r _-–—,;:!¡?¿.·'‘’‚‹›\"“”„«»()[]{}§¶@*/\\&#%‰†‡•`´^¯¨¸°©®+±÷×<=>¬|¦~¤¢$£¥€0123456789",
  latin: "abcdefghiıjklmnŋopqĸrstŧuvwxyzþ",
  greek: "αβγδεζηθικλμνξοπρστυφχψω",
  cyrillic: "абвгдђеєжзѕиійјклљмнњопрстћуфхцчџшщъыьэюя",
};

/** Letters whose capital is another letter's, or that have none. */
export const withoutCapital = "ıĸ";

/** Sets a letter apart from those that it sorts as. An accent above, so that normalizing leaves it last. */
const distinct = "\u034c";

/** The combining accents in order. The rest of U+0300 to U+034E follow by code point. */
export const accents = [
  0x301, 0x300, 0x306, 0x302, 0x30c, 0x30a, 0x308, 0x30b, 0x303, 0x307, 0x338, 0x327, 0x328, 0x304, 0x335,
];

/** Letters that sort as others with an accent. Their capitals follow suit. */
export const spellings: Readonly<Record<string, string>> = {
  æ: `a${distinct}e`,
  œ: `o${distinct}e`,
  ß: `s${distinct}s`,
  ð: `d${distinct}`,
  đ: "d\u0335",
  ħ: "h\u0335",
  ł: "l\u0335",
  ø: "o\u0338",
  ґ: `г${distinct}`,
};

/** Characters that differ from another only as a capital does. */
export const variants: Readonly<Record<string, string>> = {
  "\u00a0": " ",
  "¹": "1",
  "²": "2",
  "³": "3",
  ª: "a",
  º: "o",
  ĳ: "ij",
  Ĳ: "IJ",
  ſ: "s",
  ς: "σ",
  "\u00b5": "μ",
};

/** How a language departs from the common order. */
export interface Tailoring {
  /** The script that comes before the others. */
  readonly first?: "greek" | "cyrillic";
  /** Further letters, by the one that they follow. */
  readonly letters?: Readonly<Record<string, readonly string[]>>;
  readonly spellings?: Readonly<Record<string, string>>;
  readonly variants?: Readonly<Record<string, string>>;
  readonly capitalsFirst?: boolean;
}

const swedish: Tailoring = {
  letters: { z: ["å", "ä", "ö"] },
  spellings: { æ: `ä${distinct}`, ø: `ö${distinct}`, ü: `y${distinct}`, þ: `t${distinct}h` },
};

const danish: Tailoring = {
  letters: { z: ["æ", "ø", "å"] },
  spellings: { ä: `æ${distinct}`, ö: `ø${distinct}`, ü: `y${distinct}`, þ: `t${distinct}h` },
};

const norwegian: Tailoring = { ...danish, spellings: { ...danish.spellings, aa: `å${distinct}` } };

export const tailorings: Readonly<Record<string, Tailoring>> = {
  root: {},
  cs: { letters: { c: ["č"], h: ["ch"], r: ["ř"], s: ["š"], z: ["ž"] } },
  da: { ...danish, variants: { aa: "å" }, capitalsFirst: true },
  de: {},
  "de@collation=phonebook": { spellings: { ä: `ae${distinct}`, ö: `oe${distinct}`, ü: `ue${distinct}` } },
  el: { first: "greek" },
  en: {},
  es: { letters: { n: ["ñ"] } },
  fi: swedish,
  fr: {},
  it: {},
  nb: norwegian,
  nl: {},
  no: norwegian,
  pl: { letters: { a: ["ą"], c: ["ć"], e: ["ę"], l: ["ł"], n: ["ń"], o: ["ó"], s: ["ś"], z: ["ź", "ż"] } },
  pt: {},
  ru: { first: "cyrillic" },
  sv: swedish,
};
