import type { ByteString } from "@inverta/encoding";

export interface FaultDetails {
  /** From the start of the record, which has no record word. */
  readonly offset?: number | undefined;
  /** With its indexes, such as `AT2(3)`. */
  readonly field?: string | undefined;
  /** What the user should look at first. */
  readonly likely?: string | undefined;
}

/** Bytes that are not what their format or FDT demands. */
export class RecordFault extends Error {
  override readonly name: string = "RecordFault";
  readonly details: FaultDetails;

  constructor(reason: string, details: FaultDetails = {}) {
    super(reason);
    this.details = details;
  }
}

/** The data ends before its fields do. */
export class ShortRecord extends RecordFault {
  override readonly name = "ShortRecord";
}

const shownBytesMax = 16;

export function hexOf(bytes: ByteString): string {
  const hex = Buffer.from(bytes.slice(0, shownBytesMax), "latin1").toString("hex").toUpperCase();
  return `X'${hex}${bytes.length > shownBytesMax ? "…" : ""}'`;
}

export function byteCount(count: number): string {
  return `${count} byte${count === 1 ? "" : "s"}`;
}
