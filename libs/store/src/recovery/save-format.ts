// A save is a magic, a format version and frames. A frame is a length, a SaveFrame in zstd, and a SHA-256 that
// also covers the checksum before it, so that frames cannot be lost or exchanged unseen. Later formats keep the
// first frame's checksum as it is, so that a newer save can be told from a damaged one.
import { createHash } from "node:crypto";
import { promisify } from "node:util";
import { zstdCompress, zstdDecompress } from "node:zlib";
import { create, fromBinary, type MessageInitShape, toBinary } from "@bufbuild/protobuf";
import { timestampDate } from "@bufbuild/protobuf/wkt";
import { Code, ConnectError } from "@connectrpc/connect";
import { type SaveFrame, SaveFrameSchema, type SaveHeader } from "@inverta/api/recovery/v1/save";
import type { Save } from "@inverta/catalog";
import { damaged } from "./segment-format.ts";

const magic = Buffer.from("INVSAVE\n", "latin1");
const formatVersion = 1;
const checksumBytes = 32;
/** Frames are written at about a mebibyte. Only a header, with its FDTs, can come near this. */
const frameBytesMax = 256 * 1024 * 1024;

/** All but the end, which the format adds and checks. */
export type Frame = Exclude<SaveFrame["content"], { case: "end" | undefined }>;
export type NewFrame = NonNullable<MessageInitShape<typeof SaveFrameSchema>["content"]>;

export async function* encodeSave(frames: AsyncIterable<NewFrame>): AsyncGenerator<Buffer> {
  let checksum: Buffer = Buffer.concat([magic, uint32(formatVersion)]);
  const encode = async (content: NewFrame): Promise<Buffer> => {
    const packed = await promisify(zstdCompress)(
      toBinary(SaveFrameSchema, create(SaveFrameSchema, { content })),
    );
    checksum = nextChecksum(checksum, packed);
    return Buffer.concat([uint32(packed.length), packed, checksum]);
  };
  let start = [checksum];
  for await (const frame of frames) {
    yield Buffer.concat([...start, await encode(frame)]);
    start = [];
  }
  yield await encode({ case: "end", value: {} });
}

/** Gives only frames that are intact, and ends without an error only if the save is. `label` names it in messages. */
export async function* decodeSave(label: string, bytes: AsyncIterable<Uint8Array>): AsyncGenerator<Frame> {
  const input = new Input(bytes);
  const take = async (count: number): Promise<Buffer> => {
    const taken = await input.take(count);
    if (taken.length === count) return taken;
    throw damaged(label, `it breaks off after ${input.offset} bytes`);
  };
  try {
    if (!magic.equals(await input.take(magic.length)))
      throw new ConnectError(`${label} is not a save: it does not start as one does`, Code.InvalidArgument);
    const version = await take(4);
    let checksum: Buffer = Buffer.concat([magic, version]);
    for (let isFirst = true; ; isFirst = false) {
      const place = `the frame at byte ${input.offset}`;
      const length = (await take(4)).readUInt32BE();
      if (length > frameBytesMax) throw damaged(label, `${place} has an impossible length`);
      const packed = await take(length);
      checksum = nextChecksum(checksum, packed);
      if (!checksum.equals(await take(checksumBytes))) throw damaged(label, `${place} has a wrong checksum`);
      if (version.readUInt32BE() !== formatVersion) throw newer(label, `format ${version.readUInt32BE()}`);
      const { content } = await unpack(packed).catch(() => {
        throw damaged(label, `${place} cannot be unpacked`);
      });
      if (content.case === undefined) throw newer(label, "a kind of frame");
      if (isFirst !== (content.case === "header")) throw damaged(label, `${place} is out of order`);
      if (content.case === "end") break;
      yield content;
    }
    if ((await input.take(1)).length > 0) throw damaged(label, "other bytes follow its end");
  } finally {
    await input.close();
  }
}

/** Reads no further than that. */
export async function readSaveHeader(label: string, bytes: AsyncIterable<Uint8Array>): Promise<SaveHeader> {
  for await (const frame of decodeSave(label, bytes)) if (frame.case === "header") return frame.value;
  throw damaged(label, "it has no header");
}

/** What the catalogue keeps of a save. */
export function catalogueEntry(
  header: SaveHeader,
  place: Pick<Save, "bytes" | "inFolder" | "location">,
): Save {
  const { id, database, history, position, basePosition, partial, files, time } = header;
  return {
    ...{ id, database, history, partial, ...place },
    position: Number(position),
    basePosition: basePosition === undefined ? null : Number(basePosition),
    files: files.map(({ definition }) => definition?.file ?? 0),
    time: time ? timestampDate(time) : new Date(0),
  };
}

async function unpack(packed: Buffer): Promise<SaveFrame> {
  return fromBinary(
    SaveFrameSchema,
    await promisify(zstdDecompress)(packed, { maxOutputLength: frameBytesMax }),
  );
}

function newer(label: string, what: string): ConnectError {
  return new ConnectError(
    `${label} has ${what} written by a newer Inverta; this one reads format ${formatVersion}`,
    Code.FailedPrecondition,
  );
}

function nextChecksum(previous: Buffer, packed: Buffer): Buffer {
  return createHash("sha256").update(previous).update(uint32(packed.length)).update(packed).digest();
}

function uint32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}

/** Bytes that come in pieces of any size. */
class Input {
  offset = 0;
  readonly #pieces: AsyncIterator<Uint8Array>;
  #rest: Uint8Array = new Uint8Array();

  constructor(bytes: AsyncIterable<Uint8Array>) {
    this.#pieces = bytes[Symbol.asyncIterator]();
  }

  /** Fewer at the end. */
  async take(count: number): Promise<Buffer> {
    const parts: Uint8Array[] = [];
    for (let missing = count; missing > 0; ) {
      if (this.#rest.length === 0) {
        const next = await this.#pieces.next();
        if (next.done) break;
        this.#rest = next.value;
      }
      const part = this.#rest.subarray(0, missing);
      this.#rest = this.#rest.subarray(part.length);
      this.offset += part.length;
      missing -= part.length;
      parts.push(part);
    }
    return Buffer.concat(parts);
  }

  async close(): Promise<void> {
    await this.#pieces.return?.();
  }
}
