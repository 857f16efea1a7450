// Calls that come as an ACB with five buffers, or as an ACBX with ABDs.
import {
  ByteOrder,
  type DescribedBuffer,
  type DirectReply,
  type RawCall,
} from "@inverta/api/call/v1/direct_call";
import { newControlBlock, newDescribedBuffer, newRawCall } from "@inverta/api/wire/call/v1/direct_call";
import {
  type Abd,
  type Acb,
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
import { replyWithOutput } from "./reply-output.ts";

/** Leaves room for performance and user buffers beside all that a call may have of the others. */
const descriptionsMax = 256;

const littleEndianBy = new Map<ByteOrder, boolean>([
  [ByteOrder.LITTLE_ENDIAN, true],
  [ByteOrder.BIG_ENDIAN, false],
]);

/** One raw call, from its bytes to those of its reply. */
export class RawExchange {
  /** Its control block, unless that is malformed. */
  readonly input: BlockInput | undefined;
  /** The sizes of the buffers that can receive. */
  readonly replyBytes: number = 0;
  readonly #raw: RawCall;
  readonly #kind: BlockKind;
  readonly #acb: Acb | undefined;
  readonly #abds: Abd[] = [];
  /** What is wrong with the block, or with the ABD after the last in `#abds`. */
  readonly #fault: ResponseError | undefined;
  /** Where each ABD's buffer went, by the ABD's index. */
  readonly #places: { letter: BufferLetter; index: number; inline: boolean }[] = [];

  /** Reads the block and the ABDs, but copies no buffer: the call has no room for that yet. */
  constructor(raw: RawCall) {
    this.#raw = raw;
    this.#kind = detectBlock(raw.controlBlock, littleEndianBy.get(raw.byteOrder));
    const { extended, architecture } = this.#kind;
    try {
      this.#acb = extended ? undefined : readAcb(raw.controlBlock, architecture);
      this.input = this.#acb?.input ?? readAcbx(raw.controlBlock, architecture);
      if (this.#acb) this.replyBytes = this.#acb.lengths.R + this.#acb.lengths.I;
      else {
        if (raw.describedBuffers.length > descriptionsMax)
          throw new ResponseError(
            Response.invalidBufferDescription,
            `a call may have ${descriptionsMax} ABDs`,
          );
        for (const { description } of raw.describedBuffers)
          this.#abds.push(readAbd(description, architecture, this.#abds.length + 1));
        for (const { size } of this.#abds) this.replyBytes += size;
      }
    } catch (error) {
      if (!(error instanceof ResponseError)) throw error;
      this.#fault = error;
    }
  }

  /** Throws a ResponseError for a malformed block or ABD. */
  call(traceparent: string): Call {
    const raw = this.#raw;
    const { architecture } = this.#kind;
    if (!this.input) throw this.#fault;
    if (this.#acb) {
      const buffers = {
        F: raw.formatBuffer,
        R: raw.recordBuffer,
        S: raw.searchBuffer,
        V: raw.valueBuffer,
        I: raw.isnBuffer,
      };
      return callFromAcb(this.#acb, buffers, architecture, traceparent);
    }
    const call = callFromBlock(this.input, architecture, traceparent);
    const intake = new BufferIntake(call);
    for (let position = 0; position < this.#abds.length; position++) {
      const abd = this.#abds[position] as Abd;
      const { type: letter, inline } = abd;
      if (letter === "P" || letter === "U") continue;
      const number = intake.nextNumber(letter);
      const described = raw.describedBuffers[position] as DescribedBuffer;
      intake.add(letter, sentData(described, abd, letter, number), abd.size);
      this.#places[position] = { letter, index: number - 1, inline };
    }
    if (this.#fault) throw this.#fault;
    return call;
  }

  reply(outcome: Outcome, edition: Edition): DirectReply {
    const { extended, architecture } = this.#kind;
    const raw = newRawCall();
    const answerBlock = extended ? answerAcbx : answerAcb;
    raw.controlBlock = answerBlock(this.#raw.controlBlock, blockOutput(outcome), { architecture, edition });
    raw.byteOrder = architecture.littleEndian ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN;
    if (extended) raw.describedBuffers = this.#answerBuffers(outcome.result);
    else {
      const { R, I } = receivedWithAcb(outcome.result, architecture);
      [raw.recordBuffer, raw.isnBuffer] = [fromByteString(R), fromByteString(I)];
    }
    const reply = replyWithOutput(newControlBlock(), outcome);
    reply.raw = raw;
    return reply;
  }

  #answerBuffers(result: Result): DescribedBuffer[] {
    const { architecture } = this.#kind;
    return this.#raw.describedBuffers.slice(0, descriptionsMax).map((described, position) => {
      const place = this.#places[position];
      const data = fromByteString(place ? received(result, place.letter, place.index, architecture) : "");
      const description = answerAbd(described.description, data.length, architecture);
      const answered = newDescribedBuffer();
      answered.description = place?.inline ? Buffer.concat([description, data]) : description;
      if (!place?.inline) answered.data = data;
      return answered;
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
  if (sent <= size && sent <= data.length) return sent === data.length ? data : data.subarray(0, sent);
  const fault = sent > size ? `its size is ${size}` : `only ${data.length} came`;
  throw badBufferLength(
    letter,
    number,
    `the ABD of buffer ${letter} ${number} sends ${sent} bytes, but ${fault}`,
  );
}
