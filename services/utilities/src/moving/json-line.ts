import { randomUUID } from "node:crypto";
import { type ByteString, fromByteString } from "@inverta/encoding";
import {
  chunkBytesMax,
  type ElementaryField,
  type LargeObjectReference,
  type RecordValues,
  recordToJson,
} from "@inverta/record";
import type { NamedLayout } from "./formats.ts";

export type ReadRange = (
  reference: LargeObjectReference,
  offset: number,
  length: number,
) => Promise<ByteString>;

interface LargeValue {
  reference: LargeObjectReference;
  field: ElementaryField;
}

/** Keeps a large value's place in its line. No stored text can foresee it. */
const placeholder = randomUUID();

/** A line with large values comes in parts, so that none of them is ever whole in memory. */
export function jsonLine(
  { layout, naming }: NamedLayout,
  isn: number,
  record: RecordValues,
  read: ReadRange,
): Uint8Array | AsyncIterable<Uint8Array> {
  const values: LargeValue[] = [];
  const json = recordToJson(
    layout,
    record,
    naming,
    (reference, field) => `${placeholder}${values.push({ reference, field }) - 1}`,
  );
  const line = `${JSON.stringify({ ISN: isn, ...json })}\n`;
  return values.length === 0 ? Buffer.from(line) : filledIn(line, values, read);
}

async function* filledIn(line: string, values: LargeValue[], read: ReadRange): AsyncGenerator<Uint8Array> {
  for (const [index, part] of line.split(new RegExp(`${placeholder}(\\d+)`)).entries()) {
    const value = index % 2 === 1 ? values[Number(part)] : undefined;
    if (value)
      for await (const text of textOf(value, read)) yield Buffer.from(JSON.stringify(text).slice(1, -1));
    else yield Buffer.from(part);
  }
}

async function* textOf({ reference, field }: LargeValue, read: ReadRange): AsyncGenerator<string> {
  // Segments are not checked as they are written, so what is not UTF-8 becomes U+FFFD.
  const wide = field.format === "W" ? new TextDecoder("utf-8", { ignoreBOM: true }) : undefined;
  for (let offset = 0; offset < reference.bytes; offset += chunkBytesMax) {
    const bytes = await read(reference, offset, Math.min(chunkBytesMax, reference.bytes - offset));
    const stream = offset + chunkBytesMax < reference.bytes;
    yield wide ? wide.decode(fromByteString(bytes), { stream }) : field.storage.codePage.decode(bytes);
  }
}
