const BYTES_PER_LINE = 16;

/** Latin-1, with \xNN for any byte. */
export function bytesOf(label: string, text: string): Uint8Array {
  const plain = text
    .normalize("NFC")
    .replace(/\\x([\da-f]{2})|\\\\/gi, (_, hex) =>
      hex ? String.fromCharCode(Number.parseInt(hex, 16)) : "\\",
    );
  if (/[\u0100-\uffff]/.test(plain))
    throw new Error(`${label} has a character beyond Latin-1; write its bytes as \\xNN`);
  return Uint8Array.from(plain, (character) => character.charCodeAt(0));
}

function isPrintable(byte: number): boolean {
  return (byte >= 0x20 && byte < 0x7f) || (byte > 0xa0 && byte !== 0xad);
}

function hexOf(byte: number): string {
  return byte.toString(16).padStart(2, "0").toUpperCase();
}

/** As `bytesOf` reads it. */
export function textOf(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) =>
    byte === 0x5c ? "\\\\" : isPrintable(byte) ? String.fromCharCode(byte) : `\\x${hexOf(byte)}`,
  ).join("");
}

/** Lines of offset, hexadecimal and text. */
export function dumpOf(bytes: Uint8Array): string {
  return Array.from({ length: Math.ceil(bytes.length / BYTES_PER_LINE) }, (_, line) => {
    const offset = line * BYTES_PER_LINE;
    const part = [...bytes.subarray(offset, offset + BYTES_PER_LINE)];
    const hex = part.map(hexOf).join("").replace(/.{8}/g, "$& ");
    const text = part.map((byte) => (isPrintable(byte) ? String.fromCharCode(byte) : "·")).join("");
    return `${String(offset).padStart(5)}  ${hex.padEnd(36)} ${text}`;
  }).join("\n");
}

export function isnsOf(bytes: Uint8Array): number[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  return Array.from({ length: bytes.length >> 2 }, (_, place) => view.getUint32(4 * place, true));
}
