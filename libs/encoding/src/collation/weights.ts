// One language's table: from decomposed text to the weights that it sorts by.
import { accents, scripts, spellings, type Tailoring, variants, withoutCapital } from "./tables.ts";

/** A letter has a `letter` weight and `accent` 1; an accent has no `letter` weight and a higher `accent`. */
export interface Weight {
  readonly letter: string;
  readonly accent: number;
  /** The sum of 1 for a variant and 2 for a capital. */
  readonly shape: number;
}

export const plainAccent = 1;
export const capitalShape = 2;
const variantShape = 1;

const accentFirst = 0x300;
const accentLast = 0x34e;

/**
 * Only characters assigned long ago are normalized. Unicode promises never to change their decompositions, so
 * the result is the same in every release of Node.
 */
const settled =
  /[\u0300-\u034eA-Za-z\u00c0-\u024f\u0386\u0388-\u038a\u038c\u038e-\u03a1\u03a3-\u03ce\u0400-\u045f\u1e00-\u1eff]+/g;

export function normalize(text: string, form: "NFC" | "NFD"): string {
  return text.replace(settled, (run) => run.normalize(form));
}

/** Control characters and the soft hyphen. */
function isIgnored(point: number): boolean {
  return point < 0x20 || (point >= 0x7f && point < 0xa0) || point === 0xad;
}

/** The weights of the characters that the tables lack start with this byte or a higher one. */
export const unlistedLead = 0xe0;

function unlistedWeight(point: number): Weight {
  const letter = String.fromCharCode(unlistedLead + (point >> 16), (point >> 8) & 0xff, point & 0xff);
  return { letter, accent: plainAccent, shape: 0 };
}

function lettersOf({ first, letters = {} }: Tailoring): string[] {
  const { common, latin, greek, cyrillic } = scripts;
  const ordered = new Set(common + (first ? scripts[first] : "") + latin + greek + cyrillic);
  return [...ordered].flatMap((letter) => [letter, ...(letters[letter] ?? [])]);
}

export class WeightTable {
  /** By one or two units of decomposed text. */
  readonly entries = new Map<string, readonly Weight[]>();

  constructor(tailoring: Tailoring) {
    const others = Array.from({ length: accentLast - accentFirst + 1 }, (_, index) => accentFirst + index);
    for (const [index, point] of [...new Set([...accents, ...others])].entries())
      this.entries.set(String.fromCharCode(point), [
        { letter: "", accent: plainAccent + 1 + index, shape: 0 },
      ]);
    for (const [index, letter] of lettersOf(tailoring).entries())
      this.#add(letter, [{ letter: String.fromCharCode(index + 1), accent: plainAccent, shape: 0 }]);
    const added = Object.values(tailoring.letters ?? {}).flat();
    for (const [text, spelling] of Object.entries({ ...spellings, ...tailoring.spellings })) {
      if (!added.includes(text)) this.#add(text, this.weigh(spelling));
    }
    const variantOf = (text: string): Weight[] =>
      this.weigh(text).map((weight) => ({ ...weight, shape: weight.shape | variantShape }));
    for (const [text, base] of Object.entries(variants)) this.entries.set(text, variantOf(base));
    for (const [text, base] of Object.entries(tailoring.variants ?? {})) this.#add(text, variantOf(base));
  }

  weigh(composed: string): Weight[] {
    const text = normalize(composed, "NFD");
    const weights: Weight[] = [];
    for (let index = 0; index < text.length; index++) {
      const pair = this.entries.get(text.slice(index, index + 2));
      const listed = pair ?? this.entries.get(text.charAt(index));
      const point = text.codePointAt(index) ?? 0;
      if (listed) weights.push(...listed);
      else if (!isIgnored(point)) weights.push(unlistedWeight(point));
      if (pair || point > 0xffff) index++;
    }
    return weights;
  }

  /** Adds the text in lower case, with a capital first, and in capitals. */
  #add(composed: string, weights: readonly Weight[]): void {
    const text = normalize(composed, "NFD");
    this.entries.set(text, weights);
    if (withoutCapital.includes(text) || text === text.toUpperCase()) return;
    const capitals = weights.map((weight) =>
      weight.letter ? { ...weight, shape: weight.shape | capitalShape } : weight,
    );
    const first = text === "ß" ? "ẞ" : text.charAt(0).toUpperCase();
    for (const rest of [text.slice(1), text.slice(1).toUpperCase()]) this.entries.set(first + rest, capitals);
  }
}
