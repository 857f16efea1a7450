import { InputError, quoteInput } from "@inverta/encoding";
import {
  type DdmEntry,
  type DdmSource,
  ddmFormats,
  descriptorLetters,
  isDerived,
  isIndicator,
  suppressionLetters,
} from "./model.ts";

/** The cells of a field line, as either layout gives them. Missing ones are empty. */
export interface EntryCells {
  readonly type: string;
  readonly level: string;
  readonly name: string;
  readonly longName: string;
  readonly format: string;
  /** Such as `8`, `7.2` or `7,2`. */
  readonly length: string;
  readonly suppression: string;
  readonly descriptor: string;
  readonly remark: string;
}

interface Draft extends DdmEntry {
  length: number;
  readonly extras: string[];
  readonly sources: DdmSource[];
}

const longNamePattern = /^(?:C\*)?[\p{L}#$@&+§][\p{L}\p{M}\p{N}#$@&+§_/.-]*$/u;
const longNameLengthMax = 32;
const digitsMax = 29;

/** Whatever is left of the end line: its first asterisks or letters are often lost. */
export function isEndLine(text: string): boolean {
  return /^\*+ ?D*M? ?OUTPUT TERMINATED/i.test(text.trim());
}

function checkLetter(letter: string, allowed: string, what: string): string {
  if (allowed.includes(letter)) return letter;
  throw new InputError(`${quoteInput(letter)} is no ${what}; there are ${[...allowed].join(", ")}`);
}

function readEntry(cells: EntryCells, line: number): Draft {
  const { name, longName } = cells;
  if (!longNamePattern.test(longName) || longName.length > longNameLengthMax) {
    throw new InputError(
      `${quoteInput(longName)} is not a long name: up to ${longNameLengthMax} letters, digits and -_/@#$, with a letter first`,
    );
  }
  if (!(isIndicator(cells) ? /^\S\S$/ : /^[A-Za-z][A-Za-z0-9]$/).test(name))
    throw new InputError(`${quoteInput(name)} is not a short name: a letter, then a letter or a digit`);
  if (!/^[1-7]$/.test(cells.level)) throw new InputError("the level must be from 1 to 7");
  checkLetter(cells.format, ddmFormats.join(""), "format");
  const format = ddmFormats.find((known) => known === cells.format);
  const [, length, decimals] = /^(\d{0,10})(?:[.,](\d{1,2}))?$/.exec(cells.length) ?? [];
  if (length === undefined) throw new InputError(`${quoteInput(cells.length)} is not a length`);
  const entry: Draft = {
    line,
    type: checkLetter(cells.type, "GMP", "type") as DdmEntry["type"],
    level: Number(cells.level),
    name,
    longName,
    format,
    length: Number(length),
    decimals: Number(decimals ?? 0),
    suppression: checkLetter(cells.suppression, suppressionLetters, "kind of suppression"),
    descriptor: checkLetter(cells.descriptor, descriptorLetters, "kind of descriptor"),
    remark: cells.remark.trim(),
    extras: [],
    sources: [],
  };
  if (!format && entry.type !== "G" && entry.type !== "P" && !isDerived(entry))
    throw new InputError("the field has no format, and is not marked as a group");
  if (format === "N" || format === "P") {
    const digits = entry.length + entry.decimals;
    if (digits < 1 || digits > digitsMax)
      throw new InputError(`format ${format} needs a length of 1 to ${digitsMax} digits`);
  } else if (entry.decimals > 0) throw new InputError("only formats N and P can have decimals");
  return entry;
}

/** Collects a DDM's entries, and gives each the extra lines and comments below it. */
export class EntryList {
  readonly entries: Draft[] = [];
  #readsSources = false;

  addEntry(cells: EntryCells, line: number): void {
    try {
      this.entries.push(readEntry(cells, line));
      this.#readsSources = false;
    } catch (error) {
      const field = /^\w\w$/.test(cells.name) ? cells.name : undefined;
      throw error instanceof InputError ? error.at({ line, field }) : error;
    }
  }

  /** Takes a blank line, a comment or an extra line; false for anything else. */
  addOther(content: string): boolean {
    const text = content.trim();
    const entry = this.entries.at(-1);
    if (text.startsWith("*") || text.startsWith("/*")) this.#addComment(text.slice(1).trim());
    else if (/^LE ?= ?\d{1,10}$/.test(text)) {
      if (entry) entry.length = Number(text.replace(/\D/g, ""));
    } else if (/^(?:[A-Z]{2,}=|DY(?:NAMIC)?$)/.test(text)) entry?.extras.push(text);
    else return text === "";
    return true;
  }

  #addComment(comment: string): void {
    if (/SOURCE FIELD/i.test(comment)) this.#readsSources = true;
    if (!this.#readsSources) return;
    const [, longName, from, to] = /^([^\s(]+) *\( *(\d{1,5}) *- *(\d{1,5}) *\)$/.exec(comment) ?? [];
    if (longName) this.entries.at(-1)?.sources.push({ longName, from: Number(from), to: Number(to) });
  }
}
