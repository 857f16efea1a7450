// The envelope of compressed files and exports. transfer.proto describes it.
import { crc32 } from "node:zlib";
import { create, fromBinary, type MessageInitShape, toBinary } from "@bufbuild/protobuf";
import { type TransferBlock, TransferBlockSchema } from "@inverta/api/utilities/v1/transfer";
import { InputError } from "@inverta/encoding";

export type Block = TransferBlock["content"];

const mark = Buffer.from("INVERTA\x1a", "latin1");
const formatVersion = 1;
const headBytes = mark.length + 2;
const wordsBytes = 8;
const blockBytesMax = 32 * 1024 * 1024;

export class BlockWriter {
  pendingBytes = headBytes;
  #pending: Uint8Array[] = [mark, Uint8Array.of(formatVersion >> 8, formatVersion & 0xff)];
  #checksum = 0;

  add(content: MessageInitShape<typeof TransferBlockSchema>["content"]): void {
    const bytes = toBinary(TransferBlockSchema, create(TransferBlockSchema, { content }));
    const words = Buffer.alloc(wordsBytes);
    this.#checksum = crc32(bytes, this.#checksum);
    words.writeUInt32BE(bytes.length, 0);
    words.writeUInt32BE(this.#checksum, 4);
    this.#pending.push(words, bytes);
    this.pendingBytes += wordsBytes + bytes.length;
  }

  take(): Uint8Array {
    this.pendingBytes = 0;
    return Buffer.concat(this.#pending.splice(0));
  }
}

/** Takes any number of bytes from a stream of chunks. */
class ByteSource {
  offset = 0;
  readonly #chunks: AsyncIterator<Uint8Array>;
  #held: Buffer = Buffer.alloc(0);

  constructor(chunks: AsyncIterable<Uint8Array>) {
    this.#chunks = chunks[Symbol.asyncIterator]();
  }

  /** Fewer at the end. */
  async take(length: number): Promise<Buffer> {
    const pieces: Uint8Array[] = [this.#held];
    for (let size = this.#held.length; size < length; ) {
      const { done, value } = await this.#chunks.next();
      if (done) break;
      size += value.length;
      pieces.push(value);
    }
    const all = pieces.length === 1 ? this.#held : Buffer.concat(pieces);
    this.#held = all.subarray(length);
    this.offset += Math.min(length, all.length);
    return all.subarray(0, length);
  }

  async *rest(): AsyncGenerator<Uint8Array> {
    yield this.#held;
    for (let next = await this.#chunks.next(); !next.done; next = await this.#chunks.next()) yield next.value;
  }
}

/** Waits for no more bytes than it needs. `bytes` is the whole input again. */
export async function sniffTransferFile(
  input: AsyncIterable<Uint8Array>,
): Promise<{ isTransferFile: boolean; bytes: AsyncIterable<Uint8Array> }> {
  const source = new ByteSource(input);
  const first = await source.take(1);
  const head = first[0] === mark[0] ? Buffer.concat([first, await source.take(mark.length - 1)]) : first;
  async function* bytes(): AsyncGenerator<Uint8Array> {
    const rest = source.rest();
    yield Buffer.concat([head, (await rest.next()).value]);
    yield* rest;
  }
  return { isTransferFile: head.equals(mark), bytes: bytes() };
}

/** Ends without an error only if the input is whole. The last block is `end`. */
export async function* readBlocks(
  bytes: AsyncIterable<Uint8Array>,
  { filesMax = Number.POSITIVE_INFINITY } = {},
): AsyncGenerator<Block> {
  const source = new ByteSource(bytes);
  const whole = async (length: number): Promise<Buffer> => {
    const taken = await source.take(length);
    if (taken.length === length) return taken;
    throw new InputError(
      `the input was cut short: it ends at offset ${source.offset}, before its last block`,
    );
  };
  if (!(await source.take(mark.length)).equals(mark))
    throw new InputError("the input is neither an export nor in Inverta's compressed format");
  const version = (await whole(headBytes - mark.length)).readUInt16BE();
  if (version !== formatVersion) {
    throw new InputError(
      `the input has format version ${version}, and this release reads only version ${formatVersion}`,
    );
  }
  let [checksum, files] = [0, 0];
  /** Undefined between files. */
  let records: number | undefined;
  for (;;) {
    const { offset } = source;
    const damaged = (how: string): InputError =>
      new InputError(`the input is damaged: the block at offset ${offset} ${how}`);
    const words = await whole(wordsBytes);
    if (words.readUInt32BE(0) > blockBytesMax) throw damaged("has no valid length");
    const content = await whole(words.readUInt32BE(0));
    checksum = crc32(content, checksum);
    if (checksum !== words.readUInt32BE(4)) throw damaged("fails its checksum");
    const block = decode(content);
    const isOuter = block.case === "file" || block.case === "end";
    if (!block.case || isOuter !== (records === undefined)) throw damaged("is out of place");
    if (block.case === "file") [records, files] = [0, files + 1];
    else if (block.case === "records") records = (records ?? 0) + block.value.isns.length;
    else if (block.case !== "largeValue") {
      if (Number(block.value.count) !== (records ?? files)) throw damaged("has the wrong count");
      records = undefined;
    }
    if (files > filesMax) throw new InputError("the input is an export of several files; use import");
    if (block.case === "end" && (await source.take(1)).length > 0)
      throw new InputError(
        `the input is damaged: more follows its last block, at offset ${source.offset - 1}`,
      );
    yield block;
    if (block.case === "end") return;
  }
}

function decode(content: Uint8Array): Block {
  try {
    return fromBinary(TransferBlockSchema, content).content;
  } catch {
    return { case: undefined };
  }
}
