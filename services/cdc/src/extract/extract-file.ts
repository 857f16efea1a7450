// An extract file: a signature, a format number of two bytes, then frames. A frame is a length and a CRC-32 of
// four bytes each, then an ExtractPart. Each CRC continues the one before, so no frame can be lost or moved.
import { crc32 } from "node:zlib";
import { fromBinary, toBinary } from "@bufbuild/protobuf";
import { type ExtractPart, ExtractPartSchema } from "@inverta/api/cdc/v1/extract_file";
import { InputError } from "@inverta/encoding";

const signatureName = "INVERTA-EXTRACT";
/** A transfer in text mode changes one of the last four bytes. */
const signature = Buffer.from(`${signatureName}\r\n\x1a\n`, "latin1");
const format = 1;
const frameHeaderBytes = 8;
/** What one RPC message can hold. */
const partBytesMax = 64 * 1024 * 1024;

export class ExtractFileWriter {
  #checksum = 0;

  /** The file's next bytes. */
  encode(part: ExtractPart): Buffer {
    const body = toBinary(ExtractPartSchema, part);
    this.#checksum = crc32(body, this.#checksum);
    const frame = Buffer.alloc(frameHeaderBytes);
    frame.writeUInt32BE(body.length);
    frame.writeUInt32BE(this.#checksum, 4);
    const start =
      part.content.case === "header" ? [signature, Buffer.from([format >> 8, format & 0xff])] : [];
    return Buffer.concat([...start, frame, body]);
  }
}

class ByteReader {
  offset = 0;
  readonly #chunks: AsyncIterator<Uint8Array>;
  #buffered: Buffer = Buffer.alloc(0);

  constructor(chunks: AsyncIterator<Uint8Array>) {
    this.#chunks = chunks;
  }

  /** Fewer bytes only at the end. */
  async read(length: number): Promise<Buffer> {
    const pieces: Uint8Array[] = [this.#buffered];
    for (let bytes = this.#buffered.length; bytes < length; ) {
      const { done, value } = await this.#chunks.next();
      if (done) break;
      pieces.push(value);
      bytes += value.length;
    }
    const all = pieces.length === 1 ? this.#buffered : Buffer.concat(pieces);
    this.#buffered = all.subarray(length);
    this.offset += Math.min(length, all.length);
    return all.subarray(0, length);
  }

  async readWhole(length: number): Promise<Buffer> {
    const bytes = await this.read(length);
    if (bytes.length === length) return bytes;
    throw new InputError(`the extract is cut short: it ends at byte ${this.offset}, before its trailer`);
  }
}

function whyNoExtract(start: Buffer): string {
  const text = start.toString("latin1");
  if (text === "") return "the file is empty";
  if (signature.subarray(0, start.length).equals(start))
    return `the extract is cut short: it ends at byte ${start.length}`;
  if (text.replace(/^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)|\0/g, "").startsWith(signatureName.slice(0, 8))) {
    return "the extract was changed, as by an editor or a transfer in text mode; copy it again as binary";
  }
  if (text.startsWith("\x1f\x8b")) return "the file is compressed with gzip; unpack it first";
  if (/CDCO|\xc3\xc4\xc3\xd6/.test(text))
    return "the file has CDCO records, the output of phase 2; that reads an extract of phase 1";
  return "the file is not an extract that phase 1 wrote";
}

/** Each part is checked before it is given out, and the trailer comes only if the whole file is sound. */
export async function* readExtractFile(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<ExtractPart> {
  const iterator = chunks[Symbol.asyncIterator]();
  try {
    const reader = new ByteReader(iterator);
    const start = await reader.read(signature.length);
    if (!start.equals(signature)) throw new InputError(whyNoExtract(start));
    const found = (await reader.readWhole(2)).readUInt16BE();
    if (found !== format)
      throw new InputError(`the extract has format ${found}, and this release reads only format ${format}`);
    yield* readFrames(reader);
  } finally {
    await iterator.return?.();
  }
}

async function* readFrames(reader: ByteReader): AsyncGenerator<ExtractPart> {
  let checksum = 0;
  let records = 0n;
  for (let first = true; ; first = false) {
    const { offset } = reader;
    const damage = (reason: string): InputError =>
      new InputError(`the extract is damaged: the part at byte ${offset} ${reason}`);
    const frame = await reader.readWhole(frameHeaderBytes);
    const length = frame.readUInt32BE();
    if (length === 0 || length > partBytesMax) throw damage("has an impossible length");
    const body = await reader.readWhole(length);
    checksum = crc32(body, checksum);
    if (checksum !== frame.readUInt32BE(4)) throw damage("fails its checksum");
    const part = fromBinary(ExtractPartSchema, body);
    const { content } = part;
    if (first !== (content.case === "header")) throw damage("is out of place");
    if (content.case === "batch") records += BigInt(content.value.records.length);
    if (content.case === "trailer") {
      if (content.value.records !== records)
        throw damage(`counts ${content.value.records} records, not ${records}`);
      if ((await reader.read(1)).length > 0) throw damage("is its last, but more bytes follow");
      return yield part;
    }
    yield part;
  }
}
