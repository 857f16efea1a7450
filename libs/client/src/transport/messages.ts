import { create } from "@bufbuild/protobuf";
import {
  BufferType,
  type DirectCall,
  type DirectReply,
  DirectReplySchema,
} from "@inverta/api/call/v1/direct_call";
import { newBuffer, newControlBlock, newDirectCall } from "@inverta/api/wire/call/v1/direct_call";
import { trace } from "@opentelemetry/api";
import type { Bytes, Call, Reply, ReplyBytes } from "../api/call.ts";
import { invalidInput } from "../failures.ts";

const defaultRecordBufferSize = 65_536;
export const uint32Max = 0xffff_ffff;
const noBytes = Buffer.alloc(0);

/** Throws for a call that cannot be sent, before it can spoil a batch that other sessions share. */
export function callToMessage(call: Call, database: number): DirectCall {
  const message = newDirectCall();
  const block = newControlBlock();
  message.controlBlock = block;
  message.traceparent = String(call.traceparent ?? activeTraceparent());
  block.command = String(call.command);
  block.database = wholeNumber(database, "database", uint32Max);
  block.file = wholeNumber(call.file, "file", uint32Max);
  block.isn = BigInt(wholeNumber(call.isn, "isn"));
  block.isnLowerLimit = BigInt(wholeNumber(call.isnLowerLimit, "isnLowerLimit"));
  block.isnQuantity = BigInt(wholeNumber(call.isnQuantity, "isnQuantity"));
  block.options = (option(call, "option1") + option(call, "option2") + option(call, "option3")).trimEnd();
  block.commandId = bytesOf(call.commandId, "commandId");
  block.additions1 = bytesOf(call.additions1, "additions1");
  block.additions2 = bytesOf(call.additions2, "additions2");
  block.additions3 = bytesOf(call.additions3, "additions3");
  block.additions4 = bytesOf(call.additions4, "additions4");
  block.additions5 = bytesOf(call.additions5, "additions5");

  const add = (type: BufferType, name: string, given: Bytes | undefined, wanted = 0): void => {
    if (!given?.length && wanted === 0) return;
    const buffer = newBuffer();
    buffer.type = type;
    buffer.data = bytesOf(given, name);
    buffer.size = wholeNumber(wanted, `${name}Size`, uint32Max);
    message.buffers.push(buffer);
  };
  add(BufferType.FORMAT, "formatBuffer", call.formatBuffer);
  add(BufferType.RECORD, "recordBuffer", call.recordBuffer, call.recordBufferSize ?? defaultRecordBufferSize);
  add(BufferType.SEARCH, "searchBuffer", call.searchBuffer);
  add(BufferType.VALUE, "valueBuffer", call.valueBuffer);
  add(BufferType.ISN, "isnBuffer", call.isnBuffer, call.isnBufferSize);
  add(BufferType.MULTIFETCH, "multifetchBuffer", undefined, call.multifetchBufferSize);
  return message;
}

/** A response that the client gives in the nucleus's place, as an Adabas link routine does. */
export function localReply(
  call: DirectCall,
  response: number,
  subcode: number,
  message: string,
): DirectReply {
  const controlBlock = { ...(call.controlBlock ?? newControlBlock()), response, subcode };
  return create(DirectReplySchema, { controlBlock, message });
}

export function replyFromMessage({
  controlBlock: block = newControlBlock(),
  buffers,
  message,
}: DirectReply): Reply {
  const reply: Reply = {
    response: block.response,
    subcode: block.subcode,
    message,
    errorField: block.errorField,
    errorOffset: block.errorOffset,
    commandId: bufferOf(block.commandId),
    isn: Number(block.isn),
    isnLowerLimit: Number(block.isnLowerLimit),
    isnQuantity: Number(block.isnQuantity),
    additions1: bufferOf(block.additions1),
    recordBuffer: noBytes,
    isns: [],
    multifetch: [],
  };
  for (const { type, data } of buffers) {
    const bytes = bufferOf(data);
    if (type === BufferType.RECORD) reply.recordBuffer = bytes;
    for (let at = 0; type === BufferType.ISN && at < bytes.length; at += 4)
      reply.isns.push(bytes.readUInt32LE(at));
    for (let at = 4; type === BufferType.MULTIFETCH && at < bytes.length; at += 16) {
      const word = (index: number): number => bytes.readUInt32LE(at + 4 * index);
      reply.multifetch.push({ length: word(0), response: word(1), isn: word(2), isnQuantity: word(3) });
    }
  }
  return reply;
}

export function bufferOf(bytes: Uint8Array): ReplyBytes {
  if (bytes.length === 0) return noBytes;
  return Buffer.from(bytes.buffer as ArrayBuffer, bytes.byteOffset, bytes.length);
}

function bytesOf(given: Bytes | undefined, name: string): Uint8Array {
  if (given === undefined) return noBytes;
  if (given instanceof Uint8Array) return given;
  if (typeof given !== "string") throw invalidInput(`${name} must be a string or bytes`);
  const beyond = /[\u0100-\u{10ffff}]/u.exec(given);
  if (beyond) throw invalidInput(`${name} has "${beyond[0]}", which is not a Latin-1 character; pass bytes`);
  return Buffer.from(given, "latin1");
}

export function wholeNumber(value: number | undefined, name: string, max = Number.MAX_SAFE_INTEGER): number {
  if (value === undefined) return 0;
  if (Number.isInteger(value) && value >= 0 && value <= max) return value;
  throw invalidInput(`${name} must be a whole number from 0 to ${max}`);
}

function option(call: Call, name: "option1" | "option2" | "option3"): string {
  const letter = call[name] || " ";
  if (letter.length !== 1) throw invalidInput(`${name} must be one character`);
  return letter;
}

function activeTraceparent(): string {
  const span = trace.getActiveSpan()?.spanContext();
  return span ? `00-${span.traceId}-${span.spanId}-0${span.traceFlags & 1}` : "";
}
