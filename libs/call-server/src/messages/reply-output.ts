import { BufferType, type ControlBlock, type DirectReply } from "@inverta/api/call/v1/direct_call";
import { newDirectReply } from "@inverta/api/wire/call/v1/direct_call";
import { type BufferLetter, errorBufferNumber } from "@inverta/call";
import type { Outcome } from "../calls/call.ts";

const uint32Max = 0xffff_ffff;

const bufferTypes: Readonly<Record<BufferLetter, BufferType>> = {
  F: BufferType.FORMAT,
  R: BufferType.RECORD,
  S: BufferType.SEARCH,
  V: BufferType.VALUE,
  I: BufferType.ISN,
  M: BufferType.MULTIFETCH,
};
export const bufferLetters = new Map(
  Object.entries(bufferTypes).map(([letter, type]) => [type, letter as BufferLetter]),
);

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
