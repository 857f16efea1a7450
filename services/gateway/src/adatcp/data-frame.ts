// Frames that carry a call. From offset 40 on they are in the byte order that the client announced.
import type { DescribedBuffer, DirectCall, RawCall } from "@inverta/api/call/v1/direct_call";
import { newDescribedBuffer, newDirectCall, newRawCall } from "@inverta/api/wire/call/v1/direct_call";
import { abdBytes, answerAcbx, detectBlock, Response, ResponseError } from "@inverta/call";
import { codePage } from "@inverta/encoding";
import { FrameType, HEADER_BYTES, holds, newFrame, REPLY } from "./frames.ts";

export const DataType = { call: 1, callReply: 2, nodeList: 3, nodeListReply: 4 } as const;
export const ACBX_START = 64;
export const ABDS_START = 256;
const ABDS_MAX = 256;
/** All of a call but its buffers. */
export const HEAD_BYTES_MAX = ABDS_START + ABDS_MAX * abdBytes;

const EYE_CATCHER = Buffer.from("DATA0001");
const [DATABASE_AT, FILE_AT, COMMAND_AT] = [16, 20, 6].map((offset) => ACBX_START + offset) as [
  number,
  number,
  number,
];
const abd = { version: 2, location: 6, sent: 24, received: 32 };
const [ASCII_I, EBCDIC_I] = [0x49, 0xc9];
const tooManySubcode = 9;

/** One request, and the making of its reply. */
export class DataFrame {
  readonly #bytes: Buffer;
  readonly #littleEndian: boolean;

  /** `bytes` has at least the data header, and may be only the start of a frame that is refused. */
  constructor(bytes: Buffer, littleEndian: boolean) {
    this.#bytes = bytes;
    this.#littleEndian = littleEndian;
  }

  /** Undefined without the eye-catcher. */
  get type(): number | undefined {
    return holds(this.#bytes, HEADER_BYTES, EYE_CATCHER) ? this.#word(52) : undefined;
  }

  get database(): number {
    return this.#word(DATABASE_AT);
  }

  get file(): number {
    return this.#word(FILE_AT);
  }

  get command(): string {
    const code = String.fromCharCode(this.#bytes[COMMAND_AT] ?? 0, this.#bytes[COMMAND_AT + 1] ?? 0);
    return code.charCodeAt(0) < 0x80 ? code : codePage(37).decode(code);
  }

  /** Throws a ResponseError unless the descriptions account for exactly the frame's bytes. The nucleus checks the rest. */
  toCall(): DirectCall {
    const bytes = this.#bytes;
    const count = this.#word(56);
    if (count > ABDS_MAX)
      throw new ResponseError(Response.invalidBufferDescription, `a call may have ${ABDS_MAX} ABDs`, {
        subcode: tooManySubcode,
      });
    let at = ABDS_START + count * abdBytes;
    if (at > bytes.length) throw badLengths();
    // The reply needs the client's own bytes, so those that change are copied.
    const head = Buffer.from(bytes.subarray(ACBX_START, at));
    const raw = newRawCall();
    raw.controlBlock = head.subarray(0, ABDS_START - ACBX_START);
    if (!detectBlock(raw.controlBlock).extended)
      throw new ResponseError(Response.invalidCommand, "ADATCP carries only the ACBX");
    // The gateway has chosen the database, and some clients send any number.
    head.writeUInt32LE(0, DATABASE_AT - ACBX_START);
    for (let start = ABDS_START; raw.describedBuffers.length < count; start += abdBytes) {
      const described = newDescribedBuffer();
      const description = head.subarray(start - ACBX_START, start - ACBX_START + abdBytes);
      // The data follows the last ABD, wherever it lay in the program.
      description[abd.location] = (description[abd.version] as number) < 0x80 ? ASCII_I : EBCDIC_I;
      const end = at + this.#length(start + abd.sent);
      if (end > bytes.length) throw badLengths();
      described.description = description;
      if (end > at) described.data = bytes.subarray(at, end);
      raw.describedBuffers.push(described);
      at = end;
    }
    if (at !== bytes.length) throw badLengths();
    const call = newDirectCall();
    call.raw = raw;
    return call;
  }

  reply(id: Buffer, { controlBlock, describedBuffers }: RawCall): Buffer {
    const frame = this.#replyWith(id, controlBlock, describedBuffers);
    this.#setWord(frame, DATABASE_AT, this.database);
    return frame;
  }

  /** A response that no nucleus gave. */
  refusal(id: Buffer, failure: ResponseError): Buffer {
    const block = this.#bytes.subarray(ACBX_START, ABDS_START);
    const { architecture } = detectBlock(block, this.#littleEndian);
    const output = { failure, compressedLength: 0, decompressedLength: 0, durationMicros: 0 };
    return this.#replyWith(id, answerAcbx(block, output, { architecture, edition: "open" }), []);
  }

  nodeList(id: Buffer, text: string): Buffer {
    const frame = this.#newReply(id, DataType.nodeListReply, ACBX_START + text.length, 0);
    frame.write(text, ACBX_START, "latin1");
    return frame;
  }

  /** Clients build their next call on the ABDs that come back, so all do, with only the bytes received changed. */
  #replyWith(id: Buffer, controlBlock: Uint8Array, buffers: readonly DescribedBuffer[]): Buffer {
    const count = Math.min(
      this.#word(56),
      ABDS_MAX,
      Math.floor((this.#bytes.length - ABDS_START) / abdBytes),
    );
    let at = ABDS_START + count * abdBytes;
    const frame = this.#newReply(
      id,
      DataType.callReply,
      buffers.reduce((sum, { data }) => sum + data.length, at),
      count,
    );
    frame.set(controlBlock, ACBX_START);
    this.#bytes.copy(frame, ABDS_START, ABDS_START, at);
    for (let index = 0; index < count; index++) {
      const data = buffers[index]?.data;
      const received = ABDS_START + index * abdBytes + abd.received;
      frame.writeUInt32LE(0, received + (this.#littleEndian ? 4 : 0));
      this.#setWord(frame, received + (this.#littleEndian ? 0 : 4), data?.length ?? 0);
      if (data) frame.set(data, at);
      at += data?.length ?? 0;
    }
    return frame;
  }

  #newReply(id: Buffer, type: number, bytes: number, count: number): Buffer {
    const frame = newFrame(FrameType.data + REPLY, id, bytes, ACBX_START);
    frame.set(EYE_CATCHER, HEADER_BYTES);
    this.#setWord(frame, 48, bytes - HEADER_BYTES);
    this.#setWord(frame, 52, type);
    this.#setWord(frame, 56, count);
    return frame;
  }

  #word(offset: number): number {
    return this.#littleEndian ? this.#bytes.readUInt32LE(offset) : this.#bytes.readUInt32BE(offset);
  }

  #setWord(frame: Buffer, offset: number, value: number): void {
    if (this.#littleEndian) frame.writeUInt32LE(value, offset);
    else frame.writeUInt32BE(value, offset);
  }

  /** Of eight bytes. */
  #length(offset: number): number {
    const [low, high] = this.#littleEndian ? [offset, offset + 4] : [offset + 4, offset];
    return this.#word(high) * 2 ** 32 + this.#word(low);
  }
}

function badLengths(): ResponseError {
  return new ResponseError(Response.invalidBufferLength, "the ABDs do not add up to the frame's length");
}
