import type { DataEncoding } from "@inverta/encoding";
import { acbxBytes } from "./acbx.ts";
import { architectureOf } from "./architecture.ts";

export interface BlockKind {
  /** An ACBX rather than an ACB. */
  extended: boolean;
  architecture: DataEncoding;
}

const asciiF = 0x46;
const ebcdicF = 0xc6;

/**
 * Offset 2 holds a capital letter: the F of an ACBX's version, or the start of an ACB's command code. An ACBX
 * shows its byte order in its length; `littleEndian` counts only where the block does not.
 */
export function detectBlock(bytes: Uint8Array, littleEndian?: boolean): BlockKind {
  const letter = bytes[2] ?? 0;
  const extended = letter === asciiF || letter === ebcdicF;
  const showsOrder = extended && (bytes[4] === acbxBytes || bytes[5] === acbxBytes);
  return {
    extended,
    architecture: architectureOf(letter >= 0x80, showsOrder ? bytes[4] === acbxBytes : littleEndian),
  };
}
