// The form in which values travel. Sessions keep the default encoding: Latin-1, UTF-8 and little-endian.
import { type ByteString, type CodePage, defaultSessionEncoding, fromByteString } from "@inverta/encoding";
import { formatBytesMax, isTextFormat } from "@inverta/fdt";
import type { FieldValue } from "@inverta/record";
import {
  type BufferForm,
  type BufferReader,
  bufferForm,
  type Meaning,
  namedValueToJson,
  type Source,
  textToBuffer,
  type ValueType,
  valueFromBuffer,
  valueToBuffer,
} from "@inverta/record/values";

export const encoding = defaultSessionEncoding;

/** The most UTF-8 that a field without LA or LB may be read or given as. */
const wideBytesMax = 2 * formatBytesMax.A;
const bytesPerCharacterMax = 3;
const allBytes = String.fromCharCode(...Array(256).keys());
const latin1Pages = new WeakMap<CodePage, boolean>();

/** Most EBCDIC pages have Latin-1's characters in another order. Those with the euro sign do not. */
function fitsLatin1(page: CodePage): boolean {
  const fits = latin1Pages.get(page) ?? !/[\u0100-\uffff]/.test(page.decode(allBytes));
  latin1Pages.set(page, fits);
  return fits;
}

function travelsWide({ format, unconverted, storage }: ValueType): boolean {
  return format === "A" && !unconverted && !fitsLatin1(storage.codePage);
}

/** At the value's own length, since it may be longer than the standard one. */
function ownLengthForm(type: ValueType): BufferForm {
  const length = type.format === "F" ? 8 : type.format === "G" ? type.length : 0;
  return bufferForm(type, { length });
}

export function readForm(type: ValueType): BufferForm {
  if (!travelsWide(type)) return ownLengthForm(type);
  // A length of one byte cannot count all the UTF-8 that a long value may become.
  const isShort = type.length > 0 && type.length * bytesPerCharacterMax <= formatBytesMax.W;
  return bufferForm(type, { format: "W", length: isShort || type.prefixBytes > 1 ? 0 : wideBytesMax });
}

/** One form for all of `values`. */
export function writeForm(
  type: ValueType,
  values: readonly FieldValue[],
  isWide = travelsWide(type),
): BufferForm {
  if (!isWide) return ownLengthForm(type);
  const form = bufferForm(type, { format: "W", length: 0 });
  if (type.prefixBytes > 1) return form;
  const longest = values.reduce(
    (bytes, value) => Math.max(bytes, textToBuffer(type, form, value ?? "", encoding).length),
    0,
  );
  return longest <= formatBytesMax.W ? form : bufferForm(type, { format: "W", length: longest });
}

/** As it follows a field's name in a format or search buffer. */
export function formText({ length, format }: BufferForm): string {
  return `,${length},${format}`;
}

export function encodeValue(type: ValueType, form: BufferForm, value: FieldValue): ByteString {
  return valueToBuffer(type, form, value ?? "", encoding);
}

export function decodeValue(type: ValueType, form: BufferForm, reader: BufferReader): ByteString {
  return valueFromBuffer(type, form, reader.value(form), encoding);
}

export const nullIndicator = { form: ",2,F", null: "\xff\xff", present: "\0\0" } as const;

/** LB with NV and NB is Adabas's binary large object. */
export function isBinaryObject({ format, prefixBytes, unconverted, keepsBlanks }: ValueType): boolean {
  return format === "A" && prefixBytes === 4 && unconverted && keepsBlanks;
}

/** A superdescriptor that counts as text, although its bytes are not text in any one code page. */
export function isMixed({ kind, type, parents }: Source): boolean {
  if (kind !== "super" || !isTextFormat(type.format)) return false;
  return parents.some(
    ({ format, unconverted }) =>
      unconverted || (format !== type.format && (format !== "U" || type.format !== "A")),
  );
}

export function programValue(type: ValueType, meaning: Meaning, value: FieldValue): unknown {
  return value !== null && isBinaryObject(type)
    ? fromByteString(value)
    : namedValueToJson(type, meaning, value);
}
