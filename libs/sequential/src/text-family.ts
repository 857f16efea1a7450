// Any bytes are text in any code page. But words in EBCDIC are no words in ASCII, and the reverse.
import { type ByteString, type CodePage, codePage } from "@inverta/encoding";
import {
  type ElementaryField,
  type FileLayout,
  occurrencesOf,
  type RecordValues,
  valuesOf,
} from "@inverta/record";

const wordCharacters = " 0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
const ebcdicWordBytes = new Set(codePage(37).encode(wordCharacters));
const asciiWordBytes = new Set(wordCharacters);
/** Binary data in A fields looks like both alike. */
const clearMajority = 4;

/** Those that are not empty, from every occurrence. */
export function filledValues(record: RecordValues, field: ElementaryField): ByteString[] {
  const holders = field.periodicGroup ? occurrencesOf(record, field.periodicGroup) : [record];
  return holders.flatMap((holder) => valuesOf(holder, field).flatMap((value) => value || []));
}

/** Whether the text is clearly ASCII where the layout's is EBCDIC, or the reverse. */
export function isOtherFamily(
  layout: FileLayout,
  records: readonly RecordValues[],
  bytesMin: number,
): boolean {
  const fields = layout.elementaryFields.filter(
    ({ format, unconverted, chunked }) => format === "A" && !unconverted && !chunked,
  );
  const text = records.flatMap((record) => fields.flatMap((field) => filledValues(record, field))).join("");
  return isTextOfOtherFamily(text, layout.storage.codePage, bytesMin);
}

/** The same for bytes that are supposed to be mostly text in `page`. */
export function isTextOfOtherFamily(text: ByteString, page: CodePage, bytesMin: number): boolean {
  const bytes = [...text];
  const ebcdic = bytes.filter((byte) => ebcdicWordBytes.has(byte)).length;
  const ascii = bytes.filter((byte) => asciiWordBytes.has(byte)).length;
  const [own, other] = page.ebcdic ? [ebcdic, ascii] : [ascii, ebcdic];
  return other >= bytesMin && other > clearMajority * own && other * 2 > bytes.length;
}
