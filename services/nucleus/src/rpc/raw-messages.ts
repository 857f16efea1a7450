// Calls that come as an ACB with five buffers, or as an ACBX with ABDs.
import { create } from "@bufbuild/protobuf";
import {
  ByteOrder,
  ControlBlockSchema,
  type DescribedBuffer,
  DescribedBufferSchema,
  type DirectReply,
  type RawCall,
  RawCallSchema,
} from "@inverta/api/call/v1/direct_call";
import {
  type Abd,
  abdBytes,
  answerAbd,
  answerAcb,
  answerAcbx,
  type BlockInput,
  type BlockKind,
  type BufferLetter,
  badBufferLength,
  detectBlock,
  type Edition,
  Response,
  ResponseError,
  readAbd,
  readAcb,
  readAcbx,
} from "@inverta/call";
import { fromByteString } from "@inverta/encoding";
import type { Call, Outcome, Result } from "../calls/call.ts";
import {
  blockOutput,
  callFromAcb,
  callFromBlock,
  received,
  receivedWithAcb,
} from "../calls/call-conversion.ts";
import { BufferIntake } from "./buffer-intake.ts";
import { replyWithOutput } from "./call-messages.ts";

/** Leaves room for performance and user buffers beside all that a call may have of the others. */
const descriptionsMax = 256;

const littleEndianBy = new Map<ByteOrder, boolean>([
  [ByteOrder.LITTLE_ENDIAN, true],
  [ByteOrder.BIG_ENDIAN, false],
]);

/** One raw call, from its bytes to those of its reply. */
export class RawExchange {
  /** Its control block, once that has been read. */
  input: BlockInput | undefined;
  readonly #raw: RawCall;
  readonly #kind: BlockKind;
  /** Where each ABD's buffer went, by the ABD's index. */
  readonly #places: { letter: BufferLetter; index: number; inline: boolean }[] = [];

  constructor(raw: RawCall) {
    this.#raw = raw;
    this.#kind = detectBlock(raw.controlBlock, littleEndianBy.get(raw.byteOrder));
  }

  /** Throws a ResponseError for a malformed block or ABD. */
  call(traceparent: string): Call {
    const raw = this.#raw;
    const { extended, architecture } = this.#kind;
    if (!extended) {
      const buffers = {
        F: raw.formatBuffer,
        R: raw.recordBuffer,
        S: raw.searchBuffer,
        V: raw.valueBuffer,
        I: raw.isnBuffer,
      };
      const acb = readAcb(raw.controlBlock, architecture);
      this.input = acb.input;
      return callFromAcb(acb, buffers, architecture, traceparent);
    }
    this.input = readAcbx(raw.controlBlock, architecture);
    const call = callFromBlock(this.input, architecture, traceparent);
    if (raw.describedBuffers.length > descriptionsMax)
      throw new ResponseError(Response.invalidBufferDescription, `a call may have ${descriptionsMax} ABDs`);
    const intake = new BufferIntake(call);
    for (const [position, described] of raw.describedBuffers.entries()) {
      const abd = readAbd(described.description, architecture, position + 1);
      const { type: letter, inline } = abd;
      if (letter === "P" || letter === "U") continue;
      const number = intake.nextNumber(letter);
      intake.add(letter, sentData(described, abd, letter, number), abd.size);
      this.#places[position] = { letter, index: number - 1, inline };
    }
    return call;
  }

  reply(outcome: Outcome, edition: Edition): DirectReply {
    const { extended, architecture } = this.#kind;
    const raw = create(RawCallSchema);
    const answerBlock = extended ? answerAcbx : answerAcb;
    raw.controlBlock = answerBlock(this.#raw.controlBlock, blockOutput(outcome), { architecture, edition });
    raw.byteOrder = architecture.littleEndian ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN;
    if (extended) raw.describedBuffers = this.#answerBuffers(outcome.result);
    else {
      const { R, I } = receivedWithAcb(outcome.result, architecture);
      [raw.recordBuffer, raw.isnBuffer] = [fromByteString(R), fromByteString(I)];
    }
    const reply = replyWithOutput(create(ControlBlockSchema), outcome);
    reply.raw = raw;
    return reply;
  }

  #answerBuffers(result: Result): DescribedBuffer[] {
    const { architecture } = this.#kind;
    return this.#raw.describedBuffers.slice(0, descriptionsMax).map((described, position) => {
      const place = this.#places[position];
      const data = fromByteString(place ? received(result, place.letter, place.index, architecture) : "");
      const description = answerAbd(described.description, data.length, architecture);
      const parts = place?.inline
        ? { description: Buffer.concat([description, data]) }
        : { description, data };
      return create(DescribedBufferSchema, parts);
    });
  }
}

function sentData(
  described: DescribedBuffer,
  { inline, size, sent }: Abd,
  letter: BufferLetter,
  number: number,
): Uint8Array {
  const data = inline ? described.description.subarray(abdBytes) : described.data;
  if (sent <= size && sent <= data.length) return data.subarray(0, sent);
  const fault = sent > size ? `its size is ${size}` : `only ${data.length} came`;
  throw badBufferLength(
    letter,
    number,
    `the ABD of buffer ${letter} ${number} sends ${sent} bytes, but ${fault}`,
  );
}
