import type { ByteString } from "@inverta/encoding";

export type FindingKind =
  | "missing-entry"
  | "extra-entry"
  | "orphan-entry"
  | "unknown-descriptor"
  | "duplicate-value"
  | "broken-reference"
  | "damaged-image"
  | "missing-chunks"
  | "isn-out-of-bounds"
  | "duplicate-isn"
  | "damaged-table";

/** One thing that is wrong with a file. */
export interface Finding {
  kind: FindingKind;
  isn?: number;
  descriptor?: string;
  key?: ByteString;
  occurrence?: number;
  /** In plain words, without record contents. */
  detail: string;
}
