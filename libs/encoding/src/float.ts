// Floats of 4 or 8 bytes, high-order byte first. Encoders give undefined for what the form cannot hold.
import { encodeUnsigned } from "./binary.ts";
import type { ByteString } from "./byte-string.ts";

const scratch = Buffer.alloc(8);

export function encodeIeeeFloat(value: number, length: number): ByteString | undefined {
  if (!Number.isFinite(length === 4 ? Math.fround(value) : value)) return undefined;
  if (length === 4) scratch.writeFloatBE(value);
  else scratch.writeDoubleBE(value);
  return scratch.toString("latin1", 0, length);
}

export function decodeIeeeFloat(bytes: ByteString): number {
  scratch.write(bytes, "latin1");
  return bytes.length === 4 ? scratch.readFloatBE() : scratch.readDoubleBE();
}

const ibmExponentBias = 64;
const ibmExponentMax = 127;

/** A sign bit, a power of 16 and a fraction with no hidden bit. Values too small for it become zero. */
export function encodeIbmFloat(value: number, length: number): ByteString | undefined {
  if (!Number.isFinite(value)) return undefined;
  let fraction = Math.abs(value);
  let exponent = ibmExponentBias;
  for (; fraction >= 1; exponent++) fraction /= 16;
  for (; fraction < 1 / 16 && exponent > 0; exponent--) fraction *= 16;
  const scale = 2 ** (8 * (length - 1));
  let scaled = Math.round(fraction * scale);
  if (scaled === scale) {
    scaled /= 16;
    exponent++;
  }
  if (exponent > ibmExponentMax) return undefined;
  if (scaled === 0) return "\0".repeat(length);
  const head = String.fromCharCode((value < 0 ? 0x80 : 0) | exponent);
  return head + encodeUnsigned(scaled).padStart(length - 1, "\0");
}

export function decodeIbmFloat(bytes: ByteString): number {
  let fraction = 0;
  for (let index = bytes.length - 1; index > 0; index--)
    fraction = (fraction + bytes.charCodeAt(index)) / 256;
  const head = bytes.charCodeAt(0);
  const magnitude = fraction * 2 ** (4 * ((head & 0x7f) - ibmExponentBias));
  return head & 0x80 ? 0 - magnitude : magnitude;
}
