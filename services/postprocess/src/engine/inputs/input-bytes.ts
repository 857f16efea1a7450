import { createReadStream } from "node:fs";
import { access, constants, stat } from "node:fs/promises";
import { pipeline, Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import { type ByteString, InputError } from "@inverta/encoding";

/** A stretch of an input. The first is long enough to tell the input's form by. */
export interface Stretch {
  readonly bytes: ByteString;
  readonly last: boolean;
}

const stretchBytes = 96 * 1024;
const readBytes = 8 * stretchBytes;
const firstStretchBytes = 1024 * 1024;
const gzipMark = Buffer.from([0x1f, 0x8b, 0x08]);

export function nameOfInput(path: string): string {
  return path === "-" ? "standard input" : path;
}

/** Fails for an input that cannot be read, before any is. Undefined if one is a pipe. */
export async function sizeOfInputs(paths: readonly string[]): Promise<number | undefined> {
  let total = 0;
  for (const path of paths) {
    const status = path === "-" ? undefined : await stat(path);
    if (status?.isDirectory()) throw new InputError(`${path} is a folder, not a file`);
    if (status) await access(path, constants.R_OK);
    total += status?.isFile() ? status.size : Number.NaN;
  }
  return Number.isNaN(total) ? undefined : total;
}

/** The content of a file or of standard input, unpacked if it is in gzip form. `onRead` counts packed bytes. */
export async function* readStretches(path: string, onRead: (bytes: number) => void): AsyncGenerator<Stretch> {
  const stream = path === "-" ? process.stdin : createReadStream(path, { highWaterMark: readBytes });
  let held = "";
  let heldBytesMin = firstStretchBytes;
  for await (const chunk of unpacked(stream, nameOfInput(path), onRead)) {
    for (let start = 0; start < chunk.length; start += stretchBytes) {
      if (held.length >= heldBytesMin) {
        yield { bytes: held, last: false };
        [held, heldBytesMin] = ["", stretchBytes];
      }
      held += chunk.toString("latin1", start, start + stretchBytes);
    }
  }
  yield { bytes: held, last: true };
}

async function* unpacked(
  stream: Readable,
  name: string,
  onRead: (bytes: number) => void,
): AsyncGenerator<Buffer> {
  const chunks: AsyncIterableIterator<Buffer> = stream[Symbol.asyncIterator]();
  let head = Buffer.alloc(0);
  let bytesRead = 0;
  async function* all(): AsyncGenerator<Buffer> {
    for (const part of [[head], chunks]) {
      for await (const chunk of part) {
        bytesRead += chunk.length;
        onRead(chunk.length);
        yield chunk;
      }
    }
  }
  try {
    while (head.length < gzipMark.length) {
      const { done, value } = await chunks.next();
      if (done) break;
      head = Buffer.concat([head, value]);
    }
    if (!head.subarray(0, gzipMark.length).equals(gzipMark)) return yield* all();
    const gunzip = createGunzip({ chunkSize: stretchBytes });
    // A failure of either stream ends the reading of the second.
    yield* pipeline(Readable.from(all(), { objectMode: false }), gunzip, () => {});
    // zlib passes over what follows its data, which may be a further part whose start is damaged.
    if (gunzip.bytesWritten < bytesRead) {
      throw new InputError(`${name}, offset ${gunzip.bytesWritten}: other bytes follow the gzip data`);
    }
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (!code?.startsWith("Z_")) throw error;
    const likely = code === "Z_BUF_ERROR" ? "the file was cut short" : "damage, or a transfer in text mode";
    throw new InputError(`${name}: the gzip data cannot be unpacked: ${message}. Likely cause: ${likely}`);
  } finally {
    stream.destroy();
  }
}
