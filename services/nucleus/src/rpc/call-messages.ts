import {
  BufferType,
  type ControlBlock,
  type DirectCall,
  type DirectReply,
} from "@inverta/api/call/v1/direct_call";
import { newBuffer, newControlBlock, newDirectReply } from "@inverta/api/wire/call/v1/direct_call";
import {
  type BlockInput,
  type BufferLetter,
  errorBufferNumber,
  Response,
  ResponseError,
} from "@inverta/call";
import { type ByteString, defaultSessionEncoding, fromByteString, toByteString } from "@inverta/encoding";
import type { Call, Outcome } from "../calls/call.ts";
import { callFromBlock } from "../calls/call-conversion.ts";
import { BufferIntake } from "./buffer-intake.ts";

const uint32Max = 0xffff_ffff;
const noBytes = new Uint8Array();
const emptyControlBlock = newControlBlock();

const bufferTypes: Readonly<Record<BufferLetter, BufferType>> = {
  F: BufferType.FORMAT,
  R: BufferType.RECORD,
  S: BufferType.SEARCH,
  V: BufferType.VALUE,
  I: BufferType.ISN,
  M: BufferType.MULTIFETCH,
};
const bufferLetters = new Map(
  Object.entries(bufferTypes).map(([letter, type]) => [type, letter as BufferLetter]),
);

/** Throws a ResponseError for a message that no control block could express. */
export function callFromMessage({
  controlBlock = emptyControlBlock,
  buffers,
  traceparent,
}: DirectCall): Call {
  const call = callFromBlock(inputOf(controlBlock), defaultSessionEncoding, traceparent);
  const intake = new BufferIntake(call);
  for (const { type, data, size } of buffers) {
    const letter = bufferLetters.get(type);
    if (!letter)
      throw new ResponseError(Response.invalidBufferDescription, "a buffer has no valid type", {
        subcode: 9,
      });
    intake.add(letter, data, size || data.length);
  }
  return call;
}

/** Turns the call's own control block into the reply's. */
export function replyToMessage(call: DirectCall, outcome: Outcome): DirectReply {
  const { result } = outcome;
  const block = call.controlBlock ?? newControlBlock();
  if (result.commandId !== undefined) block.commandId = fromByteString(result.commandId);
  if (result.isn !== undefined) block.isn = BigInt(result.isn);
  if (result.isnLowerLimit !== undefined) block.isnLowerLimit = BigInt(result.isnLowerLimit);
  if (result.isnQuantity !== undefined) block.isnQuantity = BigInt(result.isnQuantity);
  if (result.additions1 !== undefined) block.additions1 = fromByteString(result.additions1);
  block.additions3 = block.additions4 = noBytes;

  const reply = replyWithOutput(block, outcome);
  const add = (type: BufferType, data: Uint8Array): void => {
    const buffer = newBuffer();
    buffer.type = type;
    buffer.data = data;
    reply.buffers.push(buffer);
  };
  for (const record of result.records ?? []) add(BufferType.RECORD, fromByteString(record));
  for (const entries of result.multifetch ?? []) add(BufferType.MULTIFETCH, fromByteString(entries));
  if (result.isns?.length)
    add(BufferType.ISN, new Uint8Array(result.isns.buffer, result.isns.byteOffset, result.isns.byteLength));
  else if (result.isnBuffer) add(BufferType.ISN, fromByteString(result.isnBuffer));
  return reply;
}

/** A reply without buffers, around a block whose output fields this fills in. */
export function replyWithOutput(
  block: ControlBlock,
  { result, failure, durationMicros }: Outcome,
): DirectReply {
  block.response = failure?.response ?? 0;
  block.subcode = failure?.subcode ?? 0;
  block.errorField = failure?.field ?? "";
  block.errorBuffer = failure?.buffer ? bufferTypes[failure.buffer] : BufferType.UNSPECIFIED;
  block.errorBufferNumber = errorBufferNumber(failure);
  block.errorOffset = failure?.offset ?? 0;
  block.compressedLength = result.compressedLength ?? 0;
  block.decompressedLength = 0;
  for (const record of result.records ?? []) block.decompressedLength += record.length;
  block.commandTimeMicros = Math.min(durationMicros, uint32Max);
  const reply = newDirectReply();
  reply.controlBlock = block;
  reply.message = failure?.message ?? "";
  return reply;
}

function inputOf(block: ControlBlock): BlockInput {
  return {
    command: block.command,
    database: block.database,
    file: block.file,
    commandId: field(block.commandId, 4, "command ID"),
    isn: Number(block.isn),
    isnLowerLimit: Number(block.isnLowerLimit),
    isnQuantity: Number(block.isnQuantity),
    options: block.options,
    additions1: field(block.additions1, 8, "additions 1"),
    coupledFile: (block.additions1[0] ?? 0) + 256 * (block.additions1[1] ?? 0),
    additions3: field(block.additions3, 8, "additions 3"),
    additions4: field(block.additions4, 8, "additions 4"),
    additions5: field(block.additions5, 8, "additions 5"),
    userArea: block.userArea.length === 0 ? "" : toByteString(block.userArea.subarray(0, 4)),
  };
}

function field(bytes: Uint8Array, bytesMax: number, name: string): ByteString {
  if (bytes.length === 0) return "";
  if (bytes.length <= bytesMax) return toByteString(bytes);
  const response = name === "command ID" ? Response.invalidCommandId : Response.invalidCommand;
  throw new ResponseError(response, `the ${name} has ${bytes.length} bytes, but may have ${bytesMax}`);
}
