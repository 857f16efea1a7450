// The one place where users' text files become text.
import { isAscii, isUtf8 } from "node:buffer";
import { type ByteString, fromByteString, stripTrailing, toByteString } from "./byte-string.ts";
import { type CodePage, codePage, utf8 } from "./code-page.ts";
import { InputError } from "./input-error.ts";

export interface Line {
  /** From 1; skipped blank lines count. */
  readonly number: number;
  readonly text: string;
}

type FileEncoding = "utf-8" | "utf-16le" | "utf-16be";

const detectionBytes = 4;
const endOfFileMark = "\x1a";
const byteOrderMark = /^\ufeff+/;
const lineEnd = /\r\n|\r|\n/;

/** Without a mark, UTF-16 shows in the zero byte of its first character, which in our formats is ASCII. */
function detectEncoding(head: Uint8Array): FileEncoding {
  const start = toByteString(head.subarray(0, detectionBytes));
  if (start.slice(2) === "\0\0" || start.startsWith("\0\0")) {
    throw new InputError("the file is binary or UTF-32; save it as UTF-8", { line: 1 });
  }
  if (start.startsWith("\xff\xfe") || start[1] === "\0") return "utf-16le";
  if (start.startsWith("\xfe\xff") || start[0] === "\0") return "utf-16be";
  return "utf-8";
}

function decodeUtf16(bytes: Uint8Array, encoding: FileEncoding): string {
  const copy = Buffer.from(bytes);
  return (encoding === "utf-16be" ? copy.swap16() : copy).toString("utf16le");
}

/** A lone last byte is harmless only as the end-of-file mark. */
function checkUtf16Ending(oddBytes: Uint8Array, line?: number): void {
  if (stripTrailing(toByteString(oddBytes), endOfFileMark) !== "") {
    throw new InputError("the UTF-16 file ends in the middle of a character", { line });
  }
}

/**
 * Decodes a definition file, with `\n` for every line end. What is neither UTF-16 nor UTF-8 is taken as
 * Windows-1252: in a definition a wrong guess can only touch comments.
 */
export function decodeTextFile(bytes: Uint8Array): string {
  const encoding = detectEncoding(bytes);
  let text: string;
  if (encoding === "utf-8") {
    const content = toByteString(bytes).replace(/^\xef\xbb\xbf/, "");
    text = (isUtf8(fromByteString(content)) ? utf8 : codePage(1252)).decode(content);
  } else {
    const evenLength = bytes.length - (bytes.length % 2);
    checkUtf16Ending(bytes.subarray(evenLength));
    text = decodeUtf16(bytes.subarray(0, evenLength), encoding);
  }
  return stripTrailing(text.replace(byteOrderMark, ""), endOfFileMark).replace(/\r\n?/g, "\n");
}

/** Splits first and decodes each line afterwards, so that a fault in the encoding has a line number. */
class LineSplitter {
  readonly #lineBytesMax: number;
  #encoding: FileEncoding | undefined;
  #undecoded: Uint8Array = new Uint8Array();
  #partialLine = "";
  #afterCarriageReturn = false;
  #lineNumber = 1;

  constructor(lineBytesMax: number) {
    this.#lineBytesMax = lineBytesMax;
  }

  push(chunk: Uint8Array, last: boolean): Line[] {
    // Once the encoding is known, no bytes of UTF-8 are held back.
    const isWhole = this.#encoding === "utf-8";
    let units = this.#codeUnits(chunk, last);
    if (units !== "") {
      if (this.#afterCarriageReturn && units.startsWith("\n")) units = units.slice(1);
      this.#afterCarriageReturn = units.endsWith("\r");
    }
    const lines: Line[] = [];
    const pieces = units.split(units.includes("\r") ? lineEnd : "\n");
    const isAllAscii = isWhole && isAscii(chunk);
    for (const [index, piece] of pieces.entries()) {
      this.#append(piece);
      // The first line may have begun in an earlier chunk.
      if (last || index < pieces.length - 1) this.#endLine(lines, isAllAscii && index > 0);
    }
    if (last) checkUtf16Ending(this.#undecoded, this.#lineNumber - 1);
    return lines;
  }

  #codeUnits(chunk: Uint8Array, last: boolean): string {
    const bytes = this.#undecoded.length === 0 ? chunk : Buffer.concat([this.#undecoded, chunk]);
    if (last || bytes.length >= detectionBytes) this.#encoding ??= detectEncoding(bytes);
    let usable = 0;
    if (this.#encoding) usable = bytes.length - (this.#encoding === "utf-8" ? 0 : bytes.length % 2);
    this.#undecoded = Uint8Array.from(bytes.subarray(usable));
    if (!this.#encoding) return "";
    if (this.#encoding === "utf-8") return toByteString(bytes);
    return decodeUtf16(bytes.subarray(0, usable), this.#encoding);
  }

  #append(piece: string): void {
    this.#partialLine += piece;
    if (this.#partialLine.length * (this.#encoding === "utf-8" ? 1 : 2) > this.#lineBytesMax) {
      throw new InputError(`the line is longer than ${this.#lineBytesMax} bytes`, { line: this.#lineNumber });
    }
  }

  #endLine(lines: Line[], isAsciiLine: boolean): void {
    const number = this.#lineNumber++;
    const decoded = isAsciiLine ? this.#partialLine : this.#decodeLine(number).replace(byteOrderMark, "");
    const text = stripTrailing(decoded, endOfFileMark);
    this.#partialLine = "";
    if (/\S/.test(text)) lines.push({ number, text });
  }

  #decodeLine(line: number): string {
    if (this.#encoding !== "utf-8") {
      if (this.#partialLine.isWellFormed()) return this.#partialLine;
      throw new InputError("the text is not valid UTF-16", { line });
    }
    try {
      return utf8.decode(this.#partialLine);
    } catch {
      throw new InputError("the text is not valid UTF-8; save the file as UTF-8 or UTF-16", { line });
    }
  }
}

/** The lines of a UTF-8 or UTF-16 data file, in batches. Data is never read in a guessed code page. */
export async function* readLines(
  chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  { lineBytesMax }: { readonly lineBytesMax: number },
): AsyncGenerator<Line[]> {
  const splitter = new LineSplitter(lineBytesMax);
  for await (const chunk of chunks) {
    const lines = splitter.push(chunk, false);
    if (lines.length > 0) yield lines;
  }
  const lines = splitter.push(new Uint8Array(), true);
  if (lines.length > 0) yield lines;
}

export interface Utf8Stretch {
  /** Cut anywhere, even within a character. */
  readonly bytes: ByteString;
  /** Nothing names the file's encoding, so these are its own bytes, which may or may not be UTF-8. */
  readonly isAssumed: boolean;
}

/** A text file in UTF-8, without its byte-order mark, for formats in which a line end can be data. */
export async function* readAsUtf8(
  chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  page?: CodePage,
): AsyncGenerator<Utf8Stretch> {
  let convert: Utf8Converter | undefined;
  let head = Buffer.alloc(0);
  for await (const chunk of chunks) {
    if (convert) yield convert(chunk, false);
    else {
      head = Buffer.concat([head, chunk]);
      if (head.length < detectionBytes) continue;
      convert = utf8Converter(head, page);
      yield convert(head, false);
    }
  }
  yield convert ? convert(new Uint8Array(), true) : utf8Converter(head, page)(head, true);
}

type Utf8Converter = (chunk: Uint8Array, last: boolean) => Utf8Stretch;

/** A byte-order mark overrules `page`. */
function utf8Converter(head: Uint8Array, page: CodePage | undefined): Utf8Converter {
  const start = toByteString(head.subarray(0, detectionBytes));
  const mark = /^(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)/.exec(start)?.[0] ?? "";
  if (page?.singleByte && mark === "")
    return (chunk) => ({ bytes: utf8.encode(page.decode(toByteString(chunk))), isAssumed: false });
  const encoding = detectEncoding(head);
  if (encoding === "utf-8") {
    let skipped = mark.length;
    return (chunk) => {
      const bytes = toByteString(chunk).slice(skipped);
      skipped = 0;
      return { bytes, isAssumed: mark === "" && !page };
    };
  }
  const decoder = new TextDecoder(encoding, { fatal: true });
  let received = 0;
  let odd: Uint8Array = new Uint8Array();
  return (chunk, last) => {
    const bytes = Buffer.concat([odd, chunk]);
    const even = bytes.subarray(0, bytes.length - (bytes.length % 2));
    odd = bytes.subarray(even.length);
    received += chunk.length;
    if (last) checkUtf16Ending(odd);
    try {
      return { bytes: utf8.encode(decoder.decode(even, { stream: !last })), isAssumed: false };
    } catch {
      throw new InputError(`the text is not valid UTF-16, somewhere before offset ${received}`);
    }
  };
}
