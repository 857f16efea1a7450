import { InputError, quoteInput } from "@inverta/encoding";
import type { Candidate } from "../choice.ts";
import { noteAt, upperCase } from "../source-text.ts";
import {
  type Ddm,
  type DdmEntry,
  type DdmSource,
  ddmFormats,
  descriptorLetters,
  digitsMax,
  isDerived,
  isIndicator,
  longNameLengthMax,
  mapType,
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

const longNamePattern = /^(?:C\*)?[\p{L}#$@&+§£][\p{L}\p{M}\p{N}#$@&+§£_/.-]*$/u;

/** Starts with a level and a short name, or has a name before a format and a length. */
const fieldLike =
  /^(?:[GMP] *)?\d ?[A-Z][A-Z\d](?: |$)|^[GMP] +\d\b|^(?:\S{1,2} +){1,3}\S{3,} +(?:[AUNPIFB] *\d[\d.,]*(?: |$)|[DTL](?: +[A-Z])*$)/i;

/** Whatever is left of the end line: its first asterisks or letters are often lost. */
export function isEndLine(text: string): boolean {
  return /^\*+ *D*M? *OUTPUT +TERMIN/i.test(text.trim());
}

function checkLetter(letter: string, allowed: string, what: string): string {
  if (allowed.includes(letter)) return letter;
  throw new InputError(`${quoteInput(letter)} is no ${what}; there are ${[...allowed].join(", ")}`);
}

/** Natural writes its letters in upper case. Where they are not, the names have lost their case too. */
function inNaturalCase(cells: EntryCells): EntryCells {
  const { type, format, suppression, descriptor, name, longName } = cells;
  if (!/[a-z]/.test(type + format + suppression + descriptor)) return cells;
  return {
    ...cells,
    type: upperCase(type),
    name: upperCase(name),
    longName: longName.replace(/[^ß]+/g, (letters) => letters.toUpperCase()),
    format: upperCase(format),
    suppression: upperCase(suppression),
    descriptor: upperCase(descriptor),
  };
}

function readEntry(cells: EntryCells, line: number, needsLength: boolean): Draft {
  const { name, longName } = cells;
  if (!longNamePattern.test(longName) || longName.length > longNameLengthMax) {
    throw new InputError(
      `${quoteInput(longName)} is not a long name: up to ${longNameLengthMax} letters, digits and -_/@#$, with a letter first`,
    );
  }
  if (!(isIndicator(cells) ? /^\S\S$/ : /^[A-Za-z][A-Za-z0-9]$/).test(name))
    throw new InputError(`${quoteInput(name)} is not a short name: a letter, then a letter or a digit`);
  if (!/^0?[1-7]$/.test(cells.level)) throw new InputError("the level must be from 1 to 7");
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
    if ((digits < 1 && needsLength) || digits > digitsMax)
      throw new InputError(`format ${format} needs a length of 1 to ${digitsMax} digits`);
  } else if (entry.decimals > 0) throw new InputError("only formats N and P can have decimals");
  return entry;
}

/** Collects a DDM's entries, and gives each the extra lines and comments below it. */
export class EntryList implements Candidate {
  name = "";
  library = "";
  database = 0;
  file = 0;
  type = "ADABAS";
  defaultSequence = "";
  readonly entries: Draft[] = [];
  readonly notes: string[] = [];
  /** Kept for when this DDM is chosen, so that it does not spoil the others of its text. */
  #fault: InputError | undefined;
  #readsSources = false;

  addEntry(given: EntryCells, line: number): void {
    const cells = inNaturalCase(given);
    this.#readsSources = false;
    try {
      this.entries.push(readEntry(cells, line, this.type !== mapType));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.#fault ??= error.at({ line, field: /^\w\w$/.test(cells.name) ? cells.name : undefined });
    }
  }

  /** Takes a blank line, a comment or an extra line; false for anything else. */
  addOther(content: string): boolean {
    const text = content.trim();
    const entry = this.entries.at(-1);
    const [, keyword, value = ""] = /^([A-Z]{2,}) ?= ?(.*)$/i.exec(text) ?? [];
    if (/^(?:\/?\*|;)/.test(text)) this.#readSource(text.replace(/^\/?[*;]+/, "").trim());
    else if (keyword && /^LE$/i.test(keyword) && /^\d{1,10}$/.test(value)) {
      if (entry) entry.length = Number(value);
    } else if (keyword) entry?.extras.push(`${upperCase(keyword)}=${value}`);
    else if (/^DY(?:NAMIC)?$/i.test(text)) entry?.extras.push(upperCase(text));
    else return text === "";
    return true;
  }

  /** Free text is noted. What may be a damaged field is a fault, so that no field is ever lost. */
  addUnknown(content: string, line: number): void {
    const text = content.trim();
    if (fieldLike.test(text)) {
      const reason = `${quoteInput(text)} is neither a comment nor a field, such as "1 AA SURNAME A 20 N D"`;
      this.#fault ??= new InputError(reason, { line });
    } else if (this.entries.length > 0) this.addComment(text, line);
  }

  addComment(text: string, line: number): void {
    this.notes.push(noteAt({ line }, `${quoteInput(text)} is taken as a comment`));
  }

  toDdm(): Ddm {
    if (this.#fault) throw this.#fault;
    if (this.entries.length === 0) throw new InputError("the DDM has no fields");
    const { name, database, file, type, defaultSequence, notes } = this;
    const longNames = new Map(this.entries.map(({ longName }) => [longName.toUpperCase(), longName]));
    const entries = this.entries.map((entry) => ({
      ...entry,
      sources: entry.sources.map((source) => ({
        ...source,
        longName: longNames.get(source.longName.toUpperCase()) ?? source.longName,
      })),
    }));
    return { name, database, file, type, defaultSequence, entries, ...(notes.length > 0 && { notes }) };
  }

  #readSource(comment: string): void {
    if (/^[- ]*SOURCE +FIELD(?:\(S\)|S)?[- :]*$/i.test(comment)) this.#readsSources = true;
    if (!this.#readsSources) return;
    const [, longName, from, to] = /^([^\s(]+) *\( *(\d{1,5}) *- *(\d{1,5}) *\)$/.exec(comment) ?? [];
    if (longName) this.entries.at(-1)?.sources.push({ longName, from: Number(from), to: Number(to) });
  }
}
