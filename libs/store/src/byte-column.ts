import { type ByteString, fromByteString } from "@inverta/encoding";

/**
 * Many byte strings as three parameters: all their bytes, and where each starts and how long it is. SQL cuts
 * them apart with `substring`, which costs both sides much less than an array of bytea.
 */
export function byteColumn(values: ByteString[]): [bytes: Buffer, starts: string, lengths: string] {
  let next = 1;
  const starts = values.map((value) => {
    next += value.length;
    return next - value.length;
  });
  return [
    fromByteString(values.join("")),
    integerArray(starts),
    integerArray(values.map((value) => value.length)),
  ];
}

export function integerArray(values: readonly number[]): string {
  return `{${values.join(",")}}`;
}
