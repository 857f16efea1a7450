import type { ByteString } from "@inverta/encoding";

const scratch = Buffer.allocUnsafeSlow(64 * 1024);

/** A copy in one piece. A string made of slices keeps all of their stretch of input alive while it waits in the sort. */
export function detached(bytes: ByteString): ByteString {
  if (bytes.length > scratch.length) return Buffer.from(bytes, "latin1").toString("latin1");
  return scratch.toString("latin1", 0, scratch.write(bytes, "latin1"));
}
