import { isUtf8 } from "node:buffer";
import { randomBytes } from "node:crypto";
import { type ByteString, fromByteString, InputError, stripTrailing } from "@inverta/encoding";
import type { ElementaryField } from "../fields.ts";
import { RecordDraft } from "../format-buffer/record-draft.ts";
import { chunkBytesMax } from "../limits.ts";
import type { RecordValues } from "../record-values.ts";
import { storedPage } from "../values/stored-value.ts";
import type { LargeObjectAccess } from "./access.ts";
import {
  type Chunk,
  inlineBytesMax,
  isReference,
  referenceOf,
  referenceValue,
  storedLength,
  valuesAt,
} from "./reference.ts";

/** Bytes in the stored code page, and where they go, from 0. */
export interface SegmentWrite {
  readonly start: number;
  readonly bytes: ByteString;
  /** What followed the segment stays. */
  readonly keepsRest: boolean;
}

/** The blanks that one segment may add before it. */
const gapBytesMax = 64 * chunkBytesMax;

/** One more version of an object, or the first of a new one. */
class ChunkWriter {
  readonly #id: string;
  readonly #chunks: Chunk[];
  #count: number;

  constructor(chunks: Chunk[], earlier?: { id: string; chunks: number }) {
    this.#chunks = chunks;
    this.#id = earlier?.id ?? randomBytes(16).toString("hex");
    this.#count = earlier?.chunks ?? 0;
  }

  put(offset: number, bytes: ByteString): this {
    for (let done = 0; done < bytes.length; done += chunkBytesMax) {
      const part = bytes.slice(done, done + chunkBytesMax);
      this.#chunks.push({ id: this.#id, number: ++this.#count, offset: offset + done, bytes: part });
    }
    return this;
  }

  finish(bytes: number): ByteString {
    return referenceValue({ id: this.#id, chunks: this.#count, bytes });
  }
}

/** The record with every value that is too long for it moved to new chunks. */
export function moveToChunks(
  fields: readonly ElementaryField[],
  record: RecordValues,
  chunks: Chunk[],
): RecordValues {
  let draft: RecordDraft | undefined;
  for (const { field, occurrence, position, value } of valuesAt(fields, record)) {
    if (value.length <= inlineBytesMax(field) || isReference(value)) continue;
    draft ??= new RecordDraft(record);
    draft.set(field, occurrence, position, new ChunkWriter(chunks).put(0, value).finish(value.length), false);
  }
  return draft?.finish() ?? record;
}

/** The value after a segment has been written to it. Faults are InputErrors. */
export function writeSegment(
  field: ElementaryField,
  current: ByteString,
  segment: SegmentWrite,
  access: LargeObjectAccess,
): ByteString {
  const { blank } = storedPage(field);
  const oldLength = storedLength(current);
  const { start, bytes, length } = trimmed(field, current, segment, access);
  if (length > field.lengthMax)
    throw new InputError(
      `the value would have ${length} bytes, and the field holds at most ${field.lengthMax}`,
    );
  if (start - oldLength > gapBytesMax)
    throw new InputError(`a segment may start at most ${gapBytesMax} bytes past the end of the value`);

  if (length <= inlineBytesMax(field) || !field.chunked) {
    const head = access.slice(current, 0, start).padEnd(start, blank);
    const whole = head + bytes + access.slice(current, start + bytes.length, length);
    // A segment may end inside a character, but a record's own bytes are always whole text.
    if (field.format !== "W" || isUtf8(fromByteString(whole))) return whole;
    if (!field.chunked) throw new InputError("the value of a descriptor must be whole UTF-8 text");
  }
  const replacesAll = bytes.length === length;
  const earlier = replacesAll ? undefined : referenceOf(current);
  const writer = new ChunkWriter(access.newChunks, earlier);
  if (!earlier && !replacesAll) writer.put(0, current.slice(0, length));
  return writer
    .put(oldLength, blank.repeat(Math.max(start - oldLength, 0)))
    .put(start, bytes)
    .finish(length);
}

/** Without NB a value never ends in blanks. A later segment that starts past the end puts them back. */
function trimmed(
  field: ElementaryField,
  current: ByteString,
  { start, bytes, keepsRest }: SegmentWrite,
  access: LargeObjectAccess,
): { start: number; bytes: ByteString; length: number } {
  const { blank } = storedPage(field);
  const oldLength = storedLength(current);
  const end = start + bytes.length;
  if (keepsRest && end < oldLength) return { start, bytes, length: oldLength };
  if (field.keepsBlanks) return { start, bytes, length: end };
  const kept = stripTrailing(bytes, blank);
  if (kept) return { start, bytes: kept, length: start + kept.length };
  let length = Math.min(start, oldLength);
  for (let found = start >= oldLength; !found && length > 0; ) {
    const from = Math.max(length - chunkBytesMax, 0);
    length = from + stripTrailing(access.slice(current, from, length), blank).length;
    found = length > from;
  }
  return { start: length, bytes: "", length };
}
