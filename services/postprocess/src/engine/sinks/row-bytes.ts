// Where fixed-length rows are put together. All sinks share it, so its content does not outlast a `yield`.

const bytes = Buffer.allocUnsafeSlow(512 * 1024);
const view = new DataView(bytes.buffer);
/** Up to this, a loop is quicker than a call. */
const loopBytesMax = 32;

export const rowBytes = bytes;

/** These give the end of what they wrote. The caller sees to it that there is room. */
export function copy(from: Uint8Array, at: number): number {
  if (from.length > loopBytesMax) bytes.set(from, at);
  else for (let index = 0; index < from.length; index++) bytes[at + index] = from[index] as number;
  return at + from.length;
}

export function fill(byte: number, start: number, end: number): number {
  let at = start;
  for (const four = Math.imul(byte, 0x01010101); at + 4 <= end; at += 4) view.setInt32(at, four, true);
  while (at < end) bytes[at++] = byte;
  return end;
}

/** `zero` is that digit in the row's code page. */
export function putDigits(number: number, length: number, zero: number, start: number): number {
  let rest = number;
  for (let at = start + length - 1; at >= start; at--) {
    const higher = Math.floor(rest / 10);
    bytes[at] = zero + (rest - 10 * higher);
    rest = higher;
  }
  return start + length;
}
