// Sort keys for human languages, in the manner of the Unicode Collation Algorithm. Intl.Collator gives no keys,
// and its order changes with Node's ICU, which a stored index cannot follow.
import { type ByteString, stripTrailing } from "../byte-string.ts";
import { InputError, quoteInput } from "../input-error.ts";
import { tailorings } from "./tables.ts";
import { capitalShape, normalize, plainAccent, unlistedLead, type Weight, WeightTable } from "./weights.ts";

export interface CollatorOptions {
  /** Such as `de` or `sv_SE`; empty for the common order. */
  readonly locale: string;
  /** What tells texts apart: 1 letters, 2 also accents, 3 also case. */
  readonly strength: 1 | 2 | 3;
  /** Left out, the language decides. */
  readonly capitalsFirst?: boolean | undefined;
}

const levelEnd = "\0";
const lowest = "\x01";
const softHyphen = "\u00ad";

/** Its accents count from the end of a word, which ours never do. */
const canadianFrench = /^fr[-_]ca\b/;

function languageOf(locale: string): string {
  const name = locale.toLowerCase();
  const language = name.replace(/^([a-z]+)[-_][a-z]{2}(?=$|@)/, "$1") || "root";
  if (Object.hasOwn(tailorings, language) && !canadianFrench.test(name)) return language;
  const known = Object.keys(tailorings).join(", ");
  throw new InputError(`the locale ${quoteInput(locale)} is not supported; use one of ${known}`);
}

/** A key is the letter weights, the accent weights and the case weights, each ended by a zero byte. */
export class Collator {
  /** Two collators of one name make the same keys. */
  readonly name: string;
  readonly #table: WeightTable;
  readonly #strength: number;
  readonly #shapeFlip: number;
  readonly #blank: ByteString | undefined;
  /** The first text of the table for each run of weights. */
  #texts: Map<string, string> | undefined;

  /** Throws an InputError for a locale that has no table. */
  constructor({ locale, strength, capitalsFirst }: CollatorOptions) {
    const language = languageOf(locale);
    const tailoring = tailorings[language] ?? {};
    this.#table = new WeightTable(tailoring);
    this.#strength = strength;
    this.#shapeFlip = strength === 3 && (capitalsFirst ?? tailoring.capitalsFirst) ? capitalShape : 0;
    this.#blank = this.#table.weigh(" ")[0]?.letter;
    this.name = `${language}, strength ${strength}${this.#shapeFlip ? ", capitals first" : ""}`;
  }

  /** Trailing blanks do not count. */
  key(text: string): ByteString {
    const weights = this.#table.weigh(text);
    const end = weights.findLastIndex(
      ({ letter, shape }) => letter !== this.#blank || (this.#strength === 3 && shape > 0),
    );
    let letters = "";
    let accents = "";
    let shapes = "";
    for (const { letter, accent, shape } of weights.slice(0, end + 1)) {
      letters += letter;
      accents += String.fromCharCode(accent);
      if (letter) shapes += String.fromCharCode(1 + (shape ^ this.#shapeFlip));
    }
    const levels = [letters, stripTrailing(accents, lowest), stripTrailing(shapes, lowest)];
    return levels.slice(0, this.#strength).join(levelEnd) + levelEnd;
  }

  /** Above the key of every text that starts with the same letters. */
  keyAfterAll(start: string): ByteString {
    return `${this.#table
      .weigh(start)
      .map(({ letter }) => letter)
      .join("")}\xff`;
  }

  /** A text that has this key, without the accents or capitals that the strength ignores. */
  text(key: ByteString): string {
    const weights = this.#weightsOf(key);
    this.#texts ??= this.#reverseTable();
    let text = "";
    for (let index = 0; index < weights.length; ) {
      let length = Math.min(3, weights.length - index);
      let piece: string | undefined;
      for (; length > 0 && piece === undefined; length--)
        piece = this.#texts.get(signature(weights.slice(index, index + length)));
      piece ??= unlistedCharacter(weights[index]?.letter ?? "");
      // Two letters that the language reads as one were kept apart by something ignored.
      if (text && this.#table.entries.has(text.slice(-1) + piece.charAt(0))) text += softHyphen;
      text += piece;
      index += length + 1;
    }
    return normalize(text, "NFC");
  }

  #weightsOf(key: ByteString): Weight[] {
    const letters: string[] = [];
    let offset = 0;
    while (key.charCodeAt(offset) > 0) {
      const length = key.charCodeAt(offset) >= unlistedLead ? 3 : 1;
      letters.push(key.slice(offset, offset + length));
      offset += length;
    }
    const [accents = "", shapes = ""] = key.slice(offset + 1).split(levelEnd);
    const weights: Weight[] = [];
    for (let next = 0; next < letters.length || weights.length < accents.length; ) {
      const accent = accents.charCodeAt(weights.length) || plainAccent;
      if (accent !== plainAccent) weights.push({ letter: "", accent, shape: 0 });
      else {
        const shape = ((shapes.charCodeAt(next) || 1) - 1) ^ this.#shapeFlip;
        weights.push({ letter: letters[next++] ?? "", accent, shape });
      }
    }
    return weights;
  }

  #reverseTable(): Map<string, string> {
    const texts = new Map<string, string>();
    for (const [text, weights] of this.#table.entries) {
      if (!texts.has(signature(weights))) texts.set(signature(weights), text);
    }
    return texts;
  }
}

function signature(weights: readonly Weight[]): string {
  return weights.map(({ letter, accent, shape }) => letter + String.fromCharCode(accent, shape)).join("");
}

function unlistedCharacter(letter: ByteString): string {
  const plane = letter.charCodeAt(0) - unlistedLead;
  return String.fromCodePoint((plane << 16) | (letter.charCodeAt(1) << 8) | letter.charCodeAt(2));
}
