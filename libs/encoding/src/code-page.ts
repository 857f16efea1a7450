import { isUtf8 } from "node:buffer";
import { type ByteString, fromByteString, toByteString } from "./byte-string.ts";
import { asciiPages, ebcdicControls, ebcdicPages } from "./code-page-tables.ts";
import { InputError, quoteInput } from "./input-error.ts";

export interface CodePage {
  readonly number: number;
  readonly ebcdic: boolean;
  readonly singleByte: boolean;
  /** One blank; two bytes in UTF-16. */
  readonly blank: ByteString;
  /** Throws an InputError that names the first character the page lacks. */
  encode(text: string): ByteString;
  /** Throws an InputError for malformed Unicode. Single-byte pages decode anything. */
  decode(bytes: ByteString): string;
  /** The longest start of `bytes` that fits and ends between characters. */
  cut(bytes: ByteString, bytesMax: number): ByteString;
}

const beyondAscii = /[\u0080-\uffff]/;
const beyondLatin1 = /[\u0100-\uffff]/;

function missingCharacter(text: string, index: number, pageNumber: number): InputError {
  const point = text.codePointAt(index) ?? 0;
  const name = `U+${point.toString(16).toUpperCase().padStart(4, "0")}`;
  const character = quoteInput(String.fromCodePoint(point));
  return new InputError(`the character ${character} (${name}) is not in code page ${pageNumber}`);
}

function wellFormed(text: string): string {
  if (!text.isWellFormed()) throw new InputError("the text holds half of a surrogate pair");
  return text;
}

/** V8 joins shorter strings by copying, and longer ones by links, of which a chain costs many times its text. */
const joinedLengthMax = 12;
const scratch = Buffer.allocUnsafeSlow(16 * 1024);

/** Each character as the table has it. Undefined for very short or long text, and unless every result is a byte. */
function mappedAtOnce(text: string, table: Uint16Array): string | undefined {
  const { length } = text;
  if (length <= joinedLengthMax || length > scratch.length) return undefined;
  let bits = 0;
  for (let index = 0; index < length; index++) {
    const code = table[text.charCodeAt(index)] ?? 0x100;
    bits |= code;
    scratch[index] = code;
  }
  return bits < 0x100 ? scratch.toString("latin1", 0, length) : undefined;
}

function tablePage(number: number, characters: string, ebcdic: boolean): CodePage {
  const bytesByCharacter = new Map([...characters].map((character, byte) => [character.charCodeAt(0), byte]));
  const decoding = Uint16Array.from(characters, (character) => character.charCodeAt(0));
  const encoding = decoding.map((_, code) => bytesByCharacter.get(code) ?? 0x100);
  return {
    number,
    ebcdic,
    singleByte: true,
    blank: ebcdic ? "\x40" : " ",
    encode(text: string): ByteString {
      if (!ebcdic && !beyondAscii.test(text)) return text;
      const mapped = mappedAtOnce(text, encoding);
      if (mapped !== undefined) return mapped;
      let bytes = "";
      for (let index = 0; index < text.length; index++) {
        const byte = bytesByCharacter.get(text.charCodeAt(index));
        if (byte === undefined) throw missingCharacter(text, index, number);
        bytes += String.fromCharCode(byte);
      }
      return bytes;
    },
    decode(bytes: ByteString): string {
      if (!ebcdic && !beyondAscii.test(bytes)) return bytes;
      const mapped = mappedAtOnce(bytes, decoding);
      if (mapped !== undefined) return mapped;
      let text = "";
      for (let index = 0; index < bytes.length; index++) text += characters.charAt(bytes.charCodeAt(index));
      return text;
    },
    cut: (bytes: ByteString, bytesMax: number): ByteString => bytes.slice(0, bytesMax),
  };
}

const latin1: CodePage = {
  number: 819,
  ebcdic: false,
  singleByte: true,
  blank: " ",
  encode(text: string): ByteString {
    if (beyondLatin1.test(text)) throw missingCharacter(text, text.search(beyondLatin1), 819);
    return text;
  },
  decode: (bytes: ByteString): string => bytes,
  cut: (bytes: ByteString, bytesMax: number): ByteString => bytes.slice(0, bytesMax),
};

export const utf8: CodePage = {
  number: 4091,
  ebcdic: false,
  singleByte: false,
  blank: " ",
  encode(text: string): ByteString {
    return beyondAscii.test(text) ? toByteString(Buffer.from(wellFormed(text), "utf8")) : text;
  },
  decode(bytes: ByteString): string {
    if (!beyondAscii.test(bytes)) return bytes;
    const buffer = fromByteString(bytes);
    if (!isUtf8(buffer)) throw new InputError("the text is not valid UTF-8");
    return buffer.toString("utf8");
  },
  cut(bytes: ByteString, bytesMax: number): ByteString {
    let end = bytesMax;
    while (end > 0 && (bytes.charCodeAt(end) & 0xc0) === 0x80) end--;
    return bytes.slice(0, end);
  },
};

function utf16Page(number: number, littleEndian: boolean): CodePage {
  const ordered = (buffer: Buffer): Buffer => (littleEndian ? buffer : buffer.swap16());
  return {
    number,
    ebcdic: false,
    singleByte: false,
    blank: littleEndian ? " \0" : "\0 ",
    encode: (text: string): ByteString => toByteString(ordered(Buffer.from(wellFormed(text), "utf16le"))),
    decode(bytes: ByteString): string {
      if (bytes.length % 2 === 1) throw new InputError("UTF-16 text has an odd number of bytes");
      return wellFormed(ordered(fromByteString(bytes)).toString("utf16le"));
    },
    cut(bytes: ByteString, bytesMax: number): ByteString {
      const end = bytesMax - (bytesMax % 2);
      const splitsPair = (bytes.charCodeAt(littleEndian ? end + 1 : end) & 0xfc) === 0xdc;
      return bytes.slice(0, splitsPair ? Math.max(0, end - 2) : end);
    },
  };
}

export const utf16BigEndian = utf16Page(4095, false);
export const utf16LittleEndian = utf16Page(1202, true);

/** 4091 and 4095 are Adabas's keys for Unicode; 1200, 1202 and 1208 are IBM's. */
const pages = new Map<number, CodePage>([
  [819, latin1],
  [1200, utf16BigEndian],
  [1202, utf16LittleEndian],
  [1208, utf8],
  [4091, utf8],
  [4095, utf16BigEndian],
]);

export const codePageNumbers: readonly number[] = [
  ...pages.keys(),
  ...Object.keys({ ...ebcdicPages, ...asciiPages }).map(Number),
].sort((left, right) => left - right);

function buildPage(number: number): CodePage {
  const ebcdicRows = ebcdicPages[number];
  if (ebcdicRows) return tablePage(number, [...ebcdicControls, ...ebcdicRows].join(""), true);
  const asciiRows = asciiPages[number];
  if (asciiRows)
    return tablePage(number, String.fromCharCode(...Array(128).keys()) + asciiRows.join(""), false);
  throw new InputError(`code page ${number} is not supported; use one of ${codePageNumbers.join(", ")}`);
}

export function codePage(number: number): CodePage {
  let page = pages.get(number);
  if (!page) {
    page = buildPage(number);
    pages.set(number, page);
  }
  return page;
}

/** Throws an InputError for a character that `to` lacks. Within one page the bytes pass unchecked. */
export function transcode(bytes: ByteString, from: CodePage, to: CodePage): ByteString {
  return from === to ? bytes : to.encode(from.decode(bytes));
}
