// Cuts text into rows and cells. It works on bytes, so that each row can show which encoding it has.
import { isUtf8 } from "node:buffer";
import { type ByteString, codePage, fromByteString, InputError, utf8 } from "@inverta/encoding";
import { lineBytesMax } from "../contract.ts";

/** Null if it is empty and has no quotes. */
export type Cell = string | null;

export interface Row {
  line: number;
  /** Without its line end. */
  source: ByteString;
  cells: Cell[];
  isAllQuoted: boolean;
  /** The first column, from 1, in which text follows a closing quote. */
  strayColumn: number | undefined;
}

export interface RowSyntax {
  readonly delimiter: string;
  readonly quotes: boolean;
  /** Blanks before a cell are not part of it. */
  readonly padded?: boolean;
}

const lineEnds = /\r\n|\r|\n/g;
const beyondAscii = /[\x80-\xff]/;
const [quote, carriageReturn, lineFeed, blank] = [0x22, 0x0d, 0x0a, 0x20];

export class RowSplitter {
  readonly #syntax: RowSyntax;
  readonly #bare: RegExp;
  #line: number;
  #text = "";
  #at = 0;
  #triedLength = 0;

  constructor(syntax: RowSyntax, firstLine = 1) {
    this.#syntax = syntax;
    this.#bare = new RegExp(
      `[^\\x${syntax.delimiter.charCodeAt(0).toString(16).padStart(2, "0")}\\r\\n]*`,
      "y",
    );
    this.#line = firstLine;
  }

  /** The rows that are now complete. */
  push(bytes: ByteString, last: boolean): Row[] {
    this.#text += bytes;
    // A long row is tried again only when it has doubled, or its cost would be quadratic.
    if (!last && this.#text.length < Math.min(2 * this.#triedLength, lineBytesMax)) return [];
    if (last && this.#text.endsWith("\x1a")) this.#text = this.#text.slice(0, -1);
    const rows: Row[] = [];
    for (let row = this.#row(last); row; row = this.#row(last)) rows.push(row);
    this.#text = this.#text.slice(this.#at);
    this.#at = 0;
    this.#triedLength = this.#text.length;
    if (this.#text.length > lineBytesMax)
      throw new InputError(`the row has more than ${lineBytesMax} bytes; is a quote not closed?`, {
        line: this.#line,
      });
    return rows;
  }

  /** After the last bytes. */
  checkEnd(): void {
    if (this.#text !== "") throw new InputError("a quote in this row is never closed", { line: this.#line });
  }

  #row(last: boolean): Row | undefined {
    const text = this.#text;
    const { delimiter, quotes, padded } = this.#syntax;
    const start = this.#at;
    if (start === text.length) return undefined;
    const row: Row = { line: this.#line, source: "", cells: [], isAllQuoted: true, strayColumn: undefined };
    let at = start;
    let lines = 1;
    for (; ; at++) {
      let first = at;
      while (delimiter !== " " && text.charCodeAt(first) === blank) first++;
      if (quotes && text.charCodeAt(first) === quote) {
        let end = text.indexOf('"', first + 1);
        while (end >= 0 && text.charCodeAt(end + 1) === quote) end = text.indexOf('"', end + 2);
        if (end < 0) return undefined;
        const cell = text.slice(first + 1, end).replaceAll('""', '"');
        lines += cell.match(lineEnds)?.length ?? 0;
        row.cells.push(cell);
        at = this.#endOfBare(end + 1);
        if (at > end + 1 && text.slice(end + 1, at).trim() !== "") row.strayColumn ??= row.cells.length;
      } else {
        const end = this.#endOfBare(first);
        row.cells.push(text.slice(padded ? first : at, end) || null);
        row.isAllQuoted = false;
        at = end;
      }
      if (text[at] !== delimiter) break;
    }
    const mayGoOn = at === text.length || (at === text.length - 1 && text.charCodeAt(at) === carriageReturn);
    if (mayGoOn && !last) return undefined;
    row.source = text.slice(start, at);
    const isPair = text.charCodeAt(at) === carriageReturn && text.charCodeAt(at + 1) === lineFeed;
    this.#at = Math.min(text.length, at + (isPair ? 2 : 1));
    this.#line += lines;
    return row;
  }

  #endOfBare(from: number): number {
    this.#bare.lastIndex = from;
    this.#bare.test(this.#text);
    return this.#bare.lastIndex;
  }
}

/** Bytes that Windows-1252 leaves undefined. */
const notWindows = /[\x81\x8d\x8f\x90\x9d]/;

/** Where nothing names the encoding, the first row beyond ASCII decides between UTF-8 and Windows-1252. */
export class RowDecoder {
  readonly #notes: string[];
  #first: { line: number; isUtf8: boolean } | undefined;

  constructor(notes: string[] = []) {
    this.#notes = notes;
  }

  cells({ line, source, cells }: Row, isAssumed: boolean): Cell[] {
    if (!beyondAscii.test(source)) return cells;
    const valid = isUtf8(fromByteString(source));
    const advice = "save the file as UTF-8, or give --code-page";
    if (!valid && !isAssumed) throw new InputError("the text is not valid UTF-8", { line });
    if (!valid && notWindows.test(source))
      throw new InputError(`the text is neither UTF-8 nor Windows-1252; ${advice}`, { line });
    if (!this.#first && !valid)
      this.#notes.push(
        `line ${line} is not UTF-8, so the text was read as Windows-1252; --code-page names another`,
      );
    this.#first ??= { line, isUtf8: valid };
    if (this.#first.isUtf8 !== valid) {
      const contrast = valid
        ? `is UTF-8, but line ${this.#first.line} is not`
        : `is not UTF-8, but line ${this.#first.line} is`;
      throw new InputError(`the text ${contrast}; ${advice}`, { line });
    }
    const page = valid ? utf8 : codePage(1252);
    return cells.map((cell) => cell && page.decode(cell));
  }
}
