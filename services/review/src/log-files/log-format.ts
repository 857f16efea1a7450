import { open } from "node:fs/promises";
import { crc32 } from "node:zlib";

// A command log file is a header and then blocks. Numbers are big-endian.
//
//   header: "INVERTA-CLOG", version (4 bytes)
//   block:  length (4), CRC-32 of the payload (4), CRC-32 of those eight bytes (4), payload

const MAGIC = Buffer.from("INVERTA-CLOG");
const VERSION = 1;
const HEADER_BYTES = MAGIC.length + 4;
const FRAME_BYTES = 12;
/** NATS carries no larger message. */
const BLOCK_BYTES_MAX = 64 * 1024 * 1024;

export class LogFileError extends Error {
  override readonly name = "LogFileError";
}

export function fileHeader(): Buffer {
  const header = Buffer.alloc(HEADER_BYTES);
  header.writeUInt32BE(VERSION, MAGIC.copy(header));
  return header;
}

export function frameBlock(payload: Uint8Array): Buffer {
  const block = Buffer.allocUnsafe(FRAME_BYTES + payload.length);
  block.writeUInt32BE(payload.length, 0);
  block.writeUInt32BE(crc32(payload), 4);
  block.writeUInt32BE(crc32(block.subarray(0, 8)), 8);
  block.set(payload, FRAME_BYTES);
  return block;
}

/**
 * The payloads of a file, which may be a pipe. A crash can tear only the last block, so that is a warning;
 * damage anywhere else is an error.
 */
export async function* readBlocks(path: string, warn: (text: string) => void): AsyncGenerator<Buffer> {
  const file = await open(path);
  let offset = 0;
  const read = async (length: number): Promise<Buffer> => {
    const bytes = Buffer.allocUnsafe(length);
    let filled = 0;
    while (filled < length) {
      const { bytesRead } = await file.read(bytes, filled, length - filled, null);
      if (bytesRead === 0) break;
      filled += bytesRead;
    }
    offset += filled;
    return bytes.subarray(0, filled);
  };
  // After a power failure, a file system may show the unwritten end of a file as zeros.
  const onlyZerosFollow = async (): Promise<boolean> => {
    for (let rest = await read(65_536); rest.length > 0; rest = await read(65_536)) {
      if (rest.some((byte) => byte !== 0)) return false;
    }
    return true;
  };
  try {
    if ((await file.stat()).isDirectory()) throw new LogFileError(`${path} is a folder, not a command log`);
    checkHeader(path, await read(HEADER_BYTES));
    for (;;) {
      const start = offset;
      const frame = await read(FRAME_BYTES);
      if (frame.length === 0) return;
      if (isSound(frame)) {
        const payload = await read(frame.readUInt32BE(0));
        if (payload.length === frame.readUInt32BE(0) && crc32(payload) === frame.readUInt32BE(4)) {
          yield payload;
          continue;
        }
      }
      if (!(await onlyZerosFollow()))
        throw new LogFileError(`${path} is damaged in the block at byte ${start}`);
      return warn(`${path} ends in a torn block at byte ${start}; its commands are left out`);
    }
  } finally {
    await file.close();
  }
}

function isSound(frame: Buffer): boolean {
  return (
    frame.length === FRAME_BYTES &&
    crc32(frame.subarray(0, 8)) === frame.readUInt32BE(8) &&
    frame.readUInt32BE(0) <= BLOCK_BYTES_MAX
  );
}

function checkHeader(path: string, header: Buffer): void {
  if (header.length === 0) throw new LogFileError(`${path} is empty`);
  if (header[0] === 0x1f && header[1] === 0x8b)
    throw new LogFileError(`${path} is compressed; gunzip it first`);
  if (header.length < HEADER_BYTES || !header.subarray(0, MAGIC.length).equals(MAGIC)) {
    throw new LogFileError(`${path} is not a command log of Inverta`);
  }
  const version = header.readUInt32BE(MAGIC.length);
  if (version !== VERSION) {
    throw new LogFileError(`${path} is a command log of version ${version}; this Inverta reads ${VERSION}`);
  }
}
