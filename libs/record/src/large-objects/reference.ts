// An LB value that is too long for its record lies in chunks, and the record holds a reference to them.
import { type ByteString, fromByteString, toByteString } from "@inverta/encoding";
import type { ElementaryField } from "../fields.ts";
import { longValueBytesMax } from "../limits.ts";
import { type FieldValue, occurrencesOf, type RecordValues, valuesOf } from "../record-values.ts";

/**
 * Chunks never change. An update adds more, which lie over the earlier ones, so the first so many chunks are
 * one version of the value for ever, and a reference has the same size however the value was written.
 */
export interface LargeObjectReference {
  /** 32 hexadecimal digits. */
  readonly id: string;
  readonly chunks: number;
  readonly bytes: number;
}

export interface Chunk {
  readonly id: string;
  /** From 1, in the order of writing. */
  readonly number: number;
  readonly offset: number;
  readonly bytes: ByteString;
}

/** Where a record has a reference. `occurrence` and `position` count from 1, and are 0 where they do not apply. */
export interface PlacedValue {
  readonly field: ElementaryField;
  readonly occurrence: number;
  readonly position: number;
  readonly value: ByteString;
}

/** Not a byte, so that no value can pass for a reference. */
export const referenceMark = "\u0100";
export const referenceBytes = 24;

/** So that a record with many values stays within its limit. */
const repeatedInlineBytesMax = 253;

export function inlineBytesMax({ multiple, periodicGroup }: ElementaryField): number {
  return multiple || periodicGroup ? repeatedInlineBytesMax : longValueBytesMax;
}

export function isReference(value: FieldValue): boolean {
  return value?.length === referenceBytes + 1 && value.startsWith(referenceMark);
}

export function referenceOf(value: FieldValue): LargeObjectReference | undefined {
  if (!value || !isReference(value)) return undefined;
  const bytes = fromByteString(value.slice(1));
  return { id: bytes.toString("hex", 0, 16), chunks: bytes.readUInt32BE(16), bytes: bytes.readUInt32BE(20) };
}

export function referenceValue({ id, chunks, bytes: length }: LargeObjectReference): ByteString {
  const bytes = Buffer.alloc(referenceBytes);
  bytes.write(id, "hex");
  bytes.writeUInt32BE(chunks, 16);
  bytes.writeUInt32BE(length, 20);
  return referenceMark + toByteString(bytes);
}

export function storedLength(value: FieldValue): number {
  return referenceOf(value)?.bytes ?? value?.length ?? 0;
}

export function* valuesAt(fields: readonly ElementaryField[], record: RecordValues): Generator<PlacedValue> {
  for (const field of fields) {
    const holders = field.periodicGroup ? occurrencesOf(record, field.periodicGroup) : [record];
    for (const [holderIndex, holder] of holders.entries()) {
      const occurrence = field.periodicGroup ? holderIndex + 1 : 0;
      for (const [index, value] of valuesOf(holder, field).entries()) {
        if (value) yield { field, occurrence, position: field.multiple ? index + 1 : 0, value };
      }
    }
  }
}

export function referencesIn(
  fields: readonly ElementaryField[],
  record: RecordValues,
): LargeObjectReference[] {
  return [...valuesAt(fields, record)].flatMap(({ value }) => referenceOf(value) ?? []);
}
