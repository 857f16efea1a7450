/**
 * Bytes held as a string, one character (0-255) per byte. Unlike buffers, these are cheap to slice,
 * order correctly under `<`, and serve as Map keys.
 */
export type ByteString = string;

export function toByteString(bytes: Uint8Array): ByteString {
  const buffer = Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  return buffer.toString("latin1");
}

export function fromByteString(bytes: ByteString): Buffer {
  return Buffer.from(bytes, "latin1");
}

export function reverseBytes(bytes: ByteString): ByteString {
  let reversed = "";
  for (let index = bytes.length - 1; index >= 0; index--) reversed += bytes.charAt(index);
  return reversed;
}

export function stripLeading(bytes: ByteString, byte: ByteString): ByteString {
  const code = byte.charCodeAt(0);
  let start = 0;
  while (start < bytes.length && bytes.charCodeAt(start) === code) start++;
  return bytes.slice(start);
}

export function stripTrailing(bytes: ByteString, byte: ByteString): ByteString {
  const code = byte.charCodeAt(0);
  let end = bytes.length;
  while (end > 0 && bytes.charCodeAt(end - 1) === code) end--;
  return bytes.slice(0, end);
}
