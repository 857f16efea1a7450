import type { Timestamp } from "@bufbuild/protobuf/wkt";

/** Rounds up, so that "this time or later" takes in nothing earlier. */
export function microsOf({ seconds, nanos }: Timestamp): bigint {
  return seconds * 1_000_000n + BigInt(Math.ceil(nanos / 1000));
}

/** Rounds down to the millisecond, as the catalog does. */
export function dateOf(micros: bigint): Date {
  return new Date(Number(micros / 1000n));
}
