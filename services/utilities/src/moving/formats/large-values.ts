import { type ByteString, fromByteString, InputError } from "@inverta/encoding";
import {
  chunkBytesMax,
  type ElementaryField,
  type FieldValue,
  type FileLayout,
  type LargeObjectReference,
  type RecordValues,
  referenceOf,
  referencesIn,
} from "@inverta/record";
import type { Slot } from "@inverta/record/values";
import { lineBytesMax, type ReadRange } from "./contract.ts";

export interface LargeValue {
  reference: LargeObjectReference;
  field: ElementaryField;
}

export async function* piecesOf(
  reference: LargeObjectReference,
  read: ReadRange,
): AsyncGenerator<ByteString> {
  for (let offset = 0; offset < reference.bytes; offset += chunkBytesMax)
    yield await read(reference, offset, Math.min(chunkBytesMax, reference.bytes - offset));
}

export async function* textOf({ reference, field }: LargeValue, read: ReadRange): AsyncGenerator<string> {
  // Segments are not checked as they are written, so what is not UTF-8 becomes U+FFFD.
  const wide = field.format === "W" ? new TextDecoder("utf-8", { ignoreBOM: true }) : undefined;
  for await (const bytes of piecesOf(reference, read))
    yield wide ? wide.decode(fromByteString(bytes), { stream: true }) : field.storage.codePage.decode(bytes);
  if (wide) yield wide.decode();
}

/** The record with its large values in place of their references. `pieces` gives those of each in turn. */
export async function withLargeValues(
  layout: FileLayout,
  record: RecordValues,
  pieces: (references: LargeObjectReference[]) => AsyncIterable<{ id: string; bytes: ByteString }>,
): Promise<RecordValues> {
  const references = referencesIn(layout.chunkedFields, record);
  if (references.reduce((sum, { bytes }) => sum + bytes, 0) > lineBytesMax)
    throw new InputError(
      `the large values have more than the ${lineBytesMax} bytes that this output can take`,
    );
  const values = new Map<string, ByteString>();
  for await (const { id, bytes } of pieces(references)) values.set(id, (values.get(id) ?? "") + bytes);
  const filled = (slot: Slot): Slot =>
    Array.isArray(slot)
      ? (slot.map(filled) as Slot)
      : (values.get(referenceOf(slot as FieldValue)?.id ?? "") ?? slot);
  return record.map(filled);
}
