import {
  type ByteString,
  type CodePage,
  codePage,
  type DataEncoding,
  InputError,
  type PlusSign,
  sessionEncoding,
  timeZone,
} from "@inverta/encoding";

/** How values lie in a decompressed record. */
export interface DataForm {
  readonly encoding: DataEncoding;
  readonly plusSign: PlusSign;
  /** Of MU and PE counts (MUPECOUNT). */
  readonly countBytes: 1 | 2;
  /** Each TZ value is followed by its daylight offset (DST). */
  readonly daylight: boolean;
}

export interface DataFormRequest {
  /** Default 37. */
  readonly codePage?: number | undefined;
  /** Default UTF-8. */
  readonly wideCodePage?: number | undefined;
  readonly littleEndian?: boolean | undefined;
  /** Default 1. */
  readonly countBytes?: number | undefined;
  /** Default UTC. */
  readonly timeZone?: string | undefined;
  readonly daylight?: boolean | undefined;
}

/**
 * The code page decides the rest, whatever the edition that stored the values: EBCDIC goes with a mainframe's
 * signs and floats, ASCII with those of open systems. Integers are high-order first unless asked otherwise.
 */
export function dataForm(request: DataFormRequest = {}): DataForm {
  const { countBytes = 1, daylight = false, littleEndian = false } = request;
  const page = codePage(request.codePage ?? 37);
  if (!page.singleByte)
    throw new InputError(`code page ${page.number} is Unicode, which only W fields can use`);
  if (countBytes !== 1 && countBytes !== 2)
    throw new InputError(`a count has 1 or 2 bytes, not ${countBytes}`);
  if (daylight && request.timeZone === undefined) throw new InputError("daylight offsets need a time zone");
  const encoding: DataEncoding = {
    codePage: page,
    wideCodePage: sessionEncoding({ architecture: Number(littleEndian), wideCodePage: request.wideCodePage })
      .wideCodePage,
    littleEndian,
    float: page.ebcdic ? "ibm" : "ieee",
    timeZone: request.timeZone === undefined ? undefined : timeZone(request.timeZone),
  };
  return { encoding, plusSign: page.ebcdic ? 0xf : 0xc, countBytes, daylight };
}

/** An ID for a header, padded with blanks. A character that the page lacks becomes a question mark. */
export function headerText(page: CodePage, text: string, length: number): ByteString {
  const encode = (character: string): ByteString => {
    try {
      return page.encode(character);
    } catch (error) {
      if (error instanceof InputError) return page.encode("?");
      throw error;
    }
  };
  return Array.from(text, encode).join("").slice(0, length).padEnd(length, page.blank);
}
