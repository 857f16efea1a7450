import { type CodePage, codePage, utf8, utf16BigEndian, utf16LittleEndian } from "./code-page.ts";
import { InputError, quoteInput } from "./input-error.ts";
import { type TimeZone, timeZone } from "./time-zone.ts";

/** How a caller writes the values in its buffers. */
export interface DataEncoding {
  readonly codePage: CodePage;
  readonly wideCodePage: CodePage;
  readonly littleEndian: boolean;
  readonly float: "ieee" | "ibm";
  /** In which TZ fields are shown and given. */
  readonly timeZone?: TimeZone | undefined;
}

/** The ARC, ACODE, WCODE, WCHARSET and TZ items of an OP call. */
export interface EncodingRequest {
  /** A sum of 1 (little-endian), 2 (EBCDIC) and 8 (IEEE floats). */
  readonly architecture?: number | undefined;
  readonly codePage?: number | undefined;
  readonly wideCodePage?: number | undefined;
  readonly wideCharset?: string | undefined;
  readonly timeZone?: string | undefined;
}

export const defaultSessionEncoding: DataEncoding = {
  codePage: codePage(819),
  wideCodePage: utf8,
  littleEndian: true,
  float: "ieee",
  timeZone: undefined,
};

const architectureBits = { littleEndian: 1, ebcdic: 2, vaxFloat: 4, ieeeFloat: 8 };

/** UTF-16 in the caller's own byte order. */
const nativeUtf16 = 4095;

const pagesByCharset = new Map([
  ["UTF8", 4091],
  ["UTF16", nativeUtf16],
  ["UTF16BE", 1200],
  ["UTF16LE", 1202],
  ["ISO88591", 819],
  ["LATIN1", 819],
  ["ISO885915", 923],
  ["LATIN9", 923],
]);

function charsetNumber(charset: string): number {
  const name = charset.toUpperCase().replace(/[-_ ]/g, "");
  const number = pagesByCharset.get(name) ?? /^(?:IBM|CP|WINDOWS)(\d{1,5})$/.exec(name)?.[1];
  if (number === undefined) throw new InputError(`the character set ${quoteInput(charset)} is not supported`);
  return Number(number);
}

function withArchitecture(base: DataEncoding, architecture: number): DataEncoding {
  if (!Number.isInteger(architecture) || architecture < 0 || architecture > 15) {
    throw new InputError(`architecture ${architecture} is not a sum of 1, 2 and 8`);
  }
  if (architecture & architectureBits.vaxFloat) {
    throw new InputError(`architecture ${architecture} asks for VAX floats, which are not supported`);
  }
  const ebcdic = (architecture & architectureBits.ebcdic) !== 0;
  return {
    codePage: ebcdic === base.codePage.ebcdic ? base.codePage : codePage(ebcdic ? 37 : 819),
    wideCodePage: base.wideCodePage,
    littleEndian: (architecture & architectureBits.littleEndian) !== 0,
    float: architecture & architectureBits.ieeeFloat ? "ieee" : "ibm",
  };
}

/** What the request leaves out stays as in `base`. Throws an InputError for what is not supported. */
export function sessionEncoding(
  request: EncodingRequest,
  base: DataEncoding = defaultSessionEncoding,
): DataEncoding {
  const machine = request.architecture === undefined ? base : withArchitecture(base, request.architecture);
  const page = request.codePage === undefined ? machine.codePage : codePage(request.codePage);
  if (page.blank.length > 1) {
    throw new InputError(`code page ${request.codePage} is UTF-16, which only wide fields can use`);
  }
  const wide = request.wideCharset === undefined ? request.wideCodePage : charsetNumber(request.wideCharset);
  let wideCodePage = machine.wideCodePage;
  if (wide === nativeUtf16) wideCodePage = machine.littleEndian ? utf16LittleEndian : utf16BigEndian;
  else if (wide !== undefined) wideCodePage = codePage(wide);
  const zone = request.timeZone === undefined ? base.timeZone : timeZone(request.timeZone);
  const { littleEndian, float } = machine;
  return { codePage: page, wideCodePage, littleEndian, float, timeZone: zone };
}
