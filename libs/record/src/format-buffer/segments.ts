// LB values in a record buffer: segments, and whole values that lie in chunks.
import { type FieldElement, Response, ResponseError, type Segment } from "@inverta/call";
import { type ByteString, type DataEncoding, InputError, transcode } from "@inverta/encoding";
import type { ElementaryField, ValueType } from "../fields.ts";
import type { LargeObjectAccess } from "../large-objects/access.ts";
import { storedLength } from "../large-objects/reference.ts";
import { writeSegment } from "../large-objects/writing.ts";
import { largeValueBytesMax, recordBufferBytesMax } from "../limits.ts";
import type { BufferForm } from "../values/buffer-form.ts";
import { storedPage } from "../values/stored-value.ts";
import { bufferPage } from "../values/to-buffer.ts";
import { refuse } from "./plan.ts";

/** The most stored bytes that can become one byte in a caller's code page. */
const shrinkageMax = 4;

export function segmentForm(element: FieldElement, { format }: ValueType, segment: Segment): BufferForm {
  const { start, length, replacedLength = length } = segment;
  if (element.aspect !== "value" || element.bare || element.length !== undefined || element.format)
    refuse(element, "a segment takes no length, format or indicator");
  if (replacedLength !== length) refuse(element, "the two lengths of a segment must be equal");
  if (start !== "*" && start - 1 + length > largeValueBytesMax)
    refuse(element, `an LB value has at most ${largeValueBytesMax} bytes`);
  return { format, length, prefixBytes: 0, segment };
}

/** Whether a value has the same length in the caller's buffer as it has stored. */
export function convertsByteForByte(
  field: ElementaryField,
  form: BufferForm,
  encoding: DataEncoding,
): boolean {
  const [stored, given] = [storedPage(field), bufferPage(field, form, encoding)];
  return stored === given || (stored.singleByte && given.singleByte);
}

/** Enough of a value's start to show whether it fits so many bytes of the caller's. */
export function headOf(
  field: ElementaryField,
  form: BufferForm,
  value: ByteString,
  bytes: number,
  encoding: DataEncoding,
  access: LargeObjectAccess,
): ByteString {
  const wanted =
    (Math.min(bytes, recordBufferBytesMax) + 1) *
    (convertsByteForByte(field, form, encoding) ? 1 : shrinkageMax);
  return storedPage(field).cut(access.slice(value, 0, wanted + 2 * shrinkageMax), wanted + shrinkageMax);
}

/** Blank-padded past the end of the value. */
export function readSegment(
  field: ElementaryField,
  form: BufferForm & { segment: Segment },
  value: ByteString,
  encoding: DataEncoding,
  access: LargeObjectAccess,
): ByteString {
  const start = startOf(field, form, value, encoding, access);
  const page = bufferPage(field, form, encoding);
  return transcode(access.slice(value, start, start + form.length), storedPage(field), page).padEnd(
    form.length,
    page.blank,
  );
}

export function updateSegment(
  field: ElementaryField,
  form: BufferForm & { segment: Segment },
  { current, given }: { current: ByteString; given: ByteString },
  encoding: DataEncoding,
  access: LargeObjectAccess,
): ByteString {
  const start = startOf(field, form, current, encoding, access);
  const bytes = transcode(given, bufferPage(field, form, encoding), storedPage(field));
  return writeSegment(
    field,
    current,
    { start, bytes, keepsRest: form.segment.replacedLength !== undefined },
    access,
  );
}

export function isSegment(form: BufferForm): form is BufferForm & { segment: Segment } {
  return form.segment !== undefined;
}

export function tooLongToRead(value: ByteString): ResponseError {
  return new ResponseError(
    Response.recordBufferTooShort,
    `the value has ${storedLength(value)} bytes; read it by segments`,
  );
}

function startOf(
  field: ElementaryField,
  form: BufferForm & { segment: Segment },
  value: ByteString,
  encoding: DataEncoding,
  access: LargeObjectAccess,
): number {
  if (!convertsByteForByte(field, form, encoding)) {
    throw new InputError(
      "segments count stored bytes, so a W field needs a UTF-8 session, and an A field a single-byte one",
    );
  }
  const { start, length } = form.segment;
  // Some clients send 0 for the first byte.
  if (start !== "*") return Math.max(start - 1, 0);
  access.advance = { bytes: length, pastEnd: access.position >= storedLength(value) };
  return access.position;
}
