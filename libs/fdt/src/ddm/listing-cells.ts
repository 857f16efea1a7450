// A field line of a listing. Cells are told apart by their order, and by their column only where that leaves a doubt.
import type { EntryCells } from "./entry-list.ts";
import { ddmFormats, descriptorLetters, suppressionLetters } from "./model.ts";

/** Counted from the short name, so that an indented or trimmed line reads the same. */
export interface Columns {
  readonly format: number;
  readonly suppression: number;
  readonly descriptor: number;
}

export const usualColumns: Columns = { format: 37, suppression: 45, descriptor: 47 };

/** Some listings mark a derived descriptor by its type, and give it no level. */
const fieldStart = /^ *(?:(?:([A-Z]) *)?(\d{1,2})|([SHQ])) +(?=\S\S +\S)/i;
const derivedTypes: Readonly<Record<string, string>> = { S: "S", Q: "S", H: "H" };

export function columnsOf(banner: string): Columns {
  const cells = banner.slice(banner.search(/\bDB\b/i));
  const [format = -1, suppression = -1, descriptor = -1] = [/ F /i, / S /i, / D\b/i].map((cell) =>
    cells.search(cell),
  );
  if (format < 0 || suppression < format || descriptor < suppression) return usualColumns;
  return { format: format + 1, suppression: suppression + 1, descriptor: descriptor + 1 };
}

class Words {
  readonly #text: string;
  readonly #words: RegExpExecArray[];

  constructor(text: string) {
    this.#text = text;
    this.#words = [...text.matchAll(/\S+/g)];
  }

  get column(): number {
    return this.#words[0]?.index ?? this.#text.length;
  }

  get rest(): string {
    return this.#text.slice(this.column);
  }

  take(pattern: RegExp, columnMax = Number.POSITIVE_INFINITY): string {
    const [next] = this.#words;
    if (!next || next.index > columnMax || !pattern.test(next[0])) return "";
    this.#words.shift();
    return next[0];
  }
}

/** The columns that the line keeps, if any. A digit more in the length pushes the letters to the right. */
function alignment(words: Words, banner: Columns): Columns | undefined {
  const columns = [banner, usualColumns].find(({ format }) => format === words.column);
  if (!columns) return undefined;
  const lettersEnd = columns.descriptor - columns.format + 1;
  const shifted = new RegExp(`^(?: {1,3}[${suppressionLetters}${descriptorLetters}]){1,2}$`, "i");
  // A letter or two alone, just past their columns, are no remark.
  return shifted.test(words.rest.slice(lettersEnd).replace(/^(?=\S)/, " ")) ? undefined : columns;
}

export function cellsOf(text: string, banner: Columns): EntryCells | undefined {
  const [start, marked = "", level = "1", levelless] = fieldStart.exec(text) ?? [];
  if (start === undefined) return undefined;
  const derived = derivedTypes[(levelless ?? marked).toUpperCase()];
  const type = derived ? "" : marked;
  const words = new Words(text.slice(start.length));
  const name = words.take(/./);
  const longName = words.take(/./);
  const cells = { type, level, name, longName, format: "", length: "", suppression: "", descriptor: "" };
  const hasFormat = new RegExp(`^[${ddmFormats.join("")}](?: *\\d| +[A-Z](?: |$)|$)|^[DTL] `, "i");
  const isRemark =
    !hasFormat.test(words.rest) || words.column > Math.max(banner.format, usualColumns.format) + 12;
  if (/[GPC]/i.test(type) && isRemark && !/^(?:[A-Z] +)?[SHU](?: |$)/.test(words.rest))
    return { ...cells, descriptor: derived ?? "", remark: words.rest };
  const columns = alignment(words, banner);
  const formatAndLength = words.take(/^[A-Z](?:\d[\d.,]*)?$/i);
  const format = formatAndLength.slice(0, 1);
  // A date, time or logical field needs no length, so a number further right is its remark.
  const lengthColumnMax = columns && /[DTL]/i.test(format) ? columns.suppression : columns?.descriptor;
  let length = formatAndLength.slice(1) || words.take(/^\S*\d|^[.,]/, lengthColumnMax);
  length += words.take(/[.,]$/.test(length) ? /^\d+$/ : /^[.,]\d+$/, columns?.suppression);
  // A lone digit may be decimals that lost their point, so it spoils the length instead of becoming a remark.
  if (/[NP]/i.test(format) && /^\d(?: +[A-Z])*$/i.test(words.rest))
    length = `${length} ${words.take(/./, columns?.suppression)}`.trim();
  words.take(/^\(?DYNAMIC\)?$/i, columns?.suppression);
  const [suppressed, described] = words.take(/^(?!NU)[NFRM][DUSPH]$/, columns?.descriptor);
  if (suppressed && described)
    return { ...cells, format, length, suppression: suppressed, descriptor: described, remark: words.rest };
  const letter = (allowed: string): RegExp => new RegExp(`^[${allowed}]$`, /[a-z]/.test(format) ? "i" : "");
  const suppression = words.take(letter(suppressionLetters), columns && columns.descriptor - 1);
  const descriptor = words.take(letter(columns ? "A-Z" : descriptorLetters), columns?.descriptor);
  return {
    ...cells,
    format,
    length,
    suppression,
    descriptor: descriptor || (derived ?? ""),
    remark: words.rest,
  };
}
