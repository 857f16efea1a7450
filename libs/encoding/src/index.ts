export {
  complementBytes,
  decodeSigned,
  decodeUnsigned,
  encodeSigned,
  encodeUnsigned,
  isNegativeSigned,
  padSigned,
} from "./binary.ts";
export {
  type ByteString,
  fromByteString,
  reverseBytes,
  stripLeading,
  stripTrailing,
  toByteString,
} from "./byte-string.ts";
export { type CodePage, codePage, transcode, utf8 } from "./code-page.ts";
export { Collator, type CollatorOptions } from "./collation/collator.ts";
export { csvCell, startsFormula } from "./csv-cell.ts";
export {
  type DataEncoding,
  defaultSessionEncoding,
  type EncodingRequest,
  sessionEncoding,
} from "./data-encoding.ts";
export {
  decodePacked,
  decodeZoned,
  encodePacked,
  encodeZoned,
  isNegativePacked,
  type PlusSign,
} from "./decimal.ts";
export { decodeIbmFloat, decodeIeeeFloat, encodeIbmFloat, encodeIeeeFloat } from "./float.ts";
export { InputError, type InputPlace, quoteInput } from "./input-error.ts";
export { exactDigitsMax, type Integer, integerFromDigits, narrowInteger } from "./integer.ts";
export { decodeTextFile, type Line, readAsUtf8, readLines, type Utf8Stretch } from "./text-file.ts";
export { type TimeZone, timeZone } from "./time-zone.ts";
