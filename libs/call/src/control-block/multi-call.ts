// The buffers of an MC call. Each opens with two 2-byte offsets: of a part that subcommands share, and of an
// array with one 2-byte offset for each subcommand. In the record buffer, the subcommands' ACBs follow.
import type { DataEncoding } from "@inverta/encoding";
import { badBufferLength } from "./abd.ts";
import { type Acb, type AcbBuffers, acbBufferLetters, acbBytes, readAcb } from "./acb.ts";
import { BlockView } from "./block-view.ts";

export interface Subcommand extends Acb {
  /** Its ACB, which shares the record buffer's memory. */
  block: Buffer;
  /** Of its ACB in the record buffer. */
  offset: number;
  /** Its parts of the call's buffers, whose memory they share. Empty where it has none. */
  parts: AcbBuffers<Buffer>;
}

const headerBytes = 4;

/** Throws response 146 if an ACB, an offset or a part lies outside its buffer. */
export function readSubcommands(
  buffers: AcbBuffers<Buffer>,
  count: number,
  architecture: DataEncoding,
): Subcommand[] {
  const blocksEnd = headerBytes + count * acbBytes;
  if (blocksEnd > buffers.R.length)
    throw badBufferLength("R", 1, `the record buffer is too short for the ACBs of ${count} subcommands`);
  return Array.from({ length: count }, (_, index) => {
    const offset = headerBytes + index * acbBytes;
    const block = buffers.R.subarray(offset, offset + acbBytes);
    const acb = readAcb(block, architecture);
    const parts = { ...buffers };
    for (const letter of acbBufferLetters) {
      const start = partOffset(buffers[letter], index, architecture);
      const length = start === 0 ? 0 : acb.lengths[letter];
      const first = letter === "R" ? blocksEnd : headerBytes;
      if (start === undefined || (length > 0 && (start < first || start + length > buffers[letter].length))) {
        const message = `the part of subcommand ${index + 1} lies outside the free space of buffer ${letter}`;
        throw badBufferLength(letter, 1, message);
      }
      parts[letter] = buffers[letter].subarray(start, start + length);
    }
    return { ...acb, block, offset, parts };
  });
}

/** The subcommand's own part, or else the shared one; 0 if there is neither, undefined if the array is cut off. */
function partOffset(buffer: Buffer, index: number, architecture: DataEncoding): number | undefined {
  const view = new BlockView(buffer, architecture);
  const shared = view.integer([0, 2]);
  const array = view.integer([2, 2]);
  if (array === 0) return shared;
  const entry = array + 2 * index;
  return entry + 2 > buffer.length ? undefined : view.integer([entry, 2]) || shared;
}
