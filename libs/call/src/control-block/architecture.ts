// A caller's architecture is its byte order and character set. There is one DataEncoding for each of the
// four, because compiled buffers are cached by the identity of their encoding.
import {
  type ByteString,
  codePage,
  type DataEncoding,
  defaultSessionEncoding,
  fromByteString,
  toByteString,
} from "@inverta/encoding";

const ebcdicPage = codePage(37);
const asciiBigEndian: DataEncoding = { ...defaultSessionEncoding, littleEndian: false };
const ebcdicLittleEndian: DataEncoding = { ...defaultSessionEncoding, codePage: ebcdicPage };
const mainframe: DataEncoding = { ...ebcdicLittleEndian, littleEndian: false, float: "ibm" };

/** Without a byte order, the one that is usual with the character set. */
export function architectureOf(ebcdic: boolean, littleEndian: boolean = !ebcdic): DataEncoding {
  if (ebcdic) return littleEndian ? ebcdicLittleEndian : mainframe;
  return littleEndian ? defaultSessionEncoding : asciiBigEndian;
}

/** EBCDIC's FF is Latin-1's 9F. Exchanging the two keeps FF, which has a meaning in command IDs. */
function keepHighValue(text: string): string {
  return text.replace(/[\x9f\xff]/g, (character) => (character === "\xff" ? "\x9f" : "\xff"));
}

/**
 * Translates bytes that may be text or binary, such as command IDs. No two inputs give the same output, and
 * 00 and FF stay as they are.
 */
export function namesFromCaller(bytes: ByteString, { codePage: page }: DataEncoding): ByteString {
  return page.ebcdic ? keepHighValue(page.decode(bytes)) : bytes;
}

export function namesToCaller(text: ByteString, { codePage: page }: DataEncoding): ByteString {
  return page.ebcdic ? page.encode(keepHighValue(text)) : text;
}

/** Turns little-endian four-byte integers into the caller's, or back. An incomplete last one is left alone. */
export function reorderWords(bytes: ByteString, { littleEndian }: DataEncoding): ByteString {
  if (littleEndian) return bytes;
  const buffer = fromByteString(bytes);
  buffer.subarray(0, buffer.length - (buffer.length % 4)).swap32();
  return toByteString(buffer);
}

/** The command ID under which an integer, given here in little-endian bytes, comes back from a caller. */
export function integerCommandId(integer: ByteString, architecture: DataEncoding): ByteString {
  return namesFromCaller(reorderWords(integer, architecture), architecture);
}

/** The reverse: the little-endian bytes of the integer that a caller put in the command ID. */
export function commandIdInteger(commandId: ByteString, architecture: DataEncoding): ByteString {
  return reorderWords(namesToCaller(commandId, architecture), architecture);
}
