// The calls that a gateway makes of its own, at both ends.
import { create } from "@bufbuild/protobuf";
import {
  BufferType,
  type CallRouting,
  CallRoutingSchema,
  type DirectCall,
  type DirectReply,
  type ListKey,
} from "@inverta/api/call/v1/direct_call";
import {
  newBuffer,
  newCallRouting,
  newControlBlock,
  newDirectCall,
  newReadEntry,
} from "@inverta/api/wire/call/v1/direct_call";
import { architectureOf, ResponseError } from "@inverta/call";
import { type ByteString, fromByteString, toByteString } from "@inverta/encoding";
import type { Call, Outcome, Result } from "../calls/call.ts";
import { bufferLetters } from "./reply-output.ts";

export function messageOf(call: Call): DirectCall {
  const message = newDirectCall();
  const block = newControlBlock();
  message.controlBlock = block;
  message.traceparent = call.traceparent;
  message.routing = routingOf(call);
  block.command = call.command;
  block.file = call.file;
  block.isn = BigInt(call.isn);
  block.isnLowerLimit = BigInt(call.isnLowerLimit);
  block.isnQuantity = BigInt(call.isnQuantity);
  block.options = (call.option1 || " ") + (call.option2 || " ") + call.option3;
  for (const name of [
    "commandId",
    "additions1",
    "additions3",
    "additions4",
    "additions5",
    "userArea",
  ] as const)
    if (call[name]) block[name] = fromByteString(call[name]);
  const add = (type: BufferType, data: ByteString, size: number): void => {
    const buffer = newBuffer();
    buffer.type = type;
    if (data) buffer.data = fromByteString(data);
    buffer.size = size;
    message.buffers.push(buffer);
  };
  for (const { format, record, recordSize, multifetchSize } of call.bufferSets) {
    add(BufferType.FORMAT, format, 0);
    add(BufferType.RECORD, record, recordSize);
    if (multifetchSize > 0) add(BufferType.MULTIFETCH, "", multifetchSize);
  }
  if (call.search) add(BufferType.SEARCH, call.search, 0);
  if (call.values) add(BufferType.VALUE, call.values, 0);
  if (call.isns || call.isnBufferSize > 0) add(BufferType.ISN, call.isns, call.isnBufferSize);
  return message;
}

function routingOf({ encoding, routing = {} }: Call): CallRouting {
  const { step, bounds } = routing;
  const optional = (key: ByteString | undefined): { data: Buffer } | undefined =>
    key === undefined ? key : { data: fromByteString(key) };
  const message =
    step || bounds
      ? create(CallRoutingSchema, {
          step: step && {
            ...step,
            afterKey: optional(step.after?.key),
            afterIsn: BigInt(step.after?.isn ?? 0),
          },
          bounds: bounds && {
            field: bounds.field,
            above: optional(bounds.above),
            upTo: optional(bounds.upTo),
          },
        })
      : newCallRouting();
  message.ebcdic = encoding.codePage.ebcdic;
  message.bigEndian = !encoding.littleEndian;
  message.listsIsns = routing.listsIsns ?? false;
  message.wantsKeys = routing.wantsKeys ?? false;
  message.isnMax = routing.isnMax ?? 0;
  return message;
}

/** A raw block shows its architecture itself. */
export function applyRouting(call: Call, routing: CallRouting, setsArchitecture: boolean): void {
  const { step, bounds, listsIsns, wantsKeys, isnMax, prepare, completes, holdWaitMs } = routing;
  const optional = (key: ListKey | undefined): ByteString | undefined => key && toByteString(key.data);
  call.database = 0;
  call.file = routing.file || call.file;
  if (setsArchitecture) call.encoding = architectureOf(routing.ebcdic, !routing.bigEndian);
  call.routing = {
    step: step && {
      ...step,
      after: step.afterKey && { key: toByteString(step.afterKey.data), isn: Number(step.afterIsn) },
    },
    bounds: bounds && { field: bounds.field, above: optional(bounds.above), upTo: optional(bounds.upTo) },
    listsIsns,
    wantsKeys,
    isnMax,
    prepare,
    completes,
    holdWaitMs,
  };
}

export function addMergeFacts(
  reply: DirectReply,
  { entries = [], keys = [], descriptor = "" }: Result,
): void {
  for (const { key, compressedLength, lowestIsn } of entries) {
    const entry = newReadEntry();
    entry.key = fromByteString(key);
    entry.compressedLength = compressedLength;
    entry.lowestIsn = lowestIsn;
    reply.entries.push(entry);
  }
  reply.keys = keys.map(fromByteString);
  reply.descriptor = descriptor;
}

/** Of the reply to a message from `messageOf`. Operands that the command left alone are as they were sent. */
export function outcomeOf(reply: DirectReply): Outcome {
  const block = reply.controlBlock ?? newControlBlock();
  const result: Result = {
    commandId: toByteString(block.commandId),
    isn: Number(block.isn),
    isnLowerLimit: Number(block.isnLowerLimit),
    isnQuantity: Number(block.isnQuantity),
    additions1: toByteString(block.additions1),
    compressedLength: block.compressedLength,
    entries: reply.entries.map(({ key, compressedLength, lowestIsn }) => ({
      key: toByteString(key),
      compressedLength,
      lowestIsn,
    })),
    keys: reply.keys.map(toByteString),
    descriptor: reply.descriptor,
  };
  for (const { type, data } of reply.buffers) {
    // The copy is aligned, as the bytes of a message are not.
    if (type === BufferType.ISN) result.isns = new Uint32Array(new Uint8Array(data).buffer);
    else {
      const name = type === BufferType.RECORD ? "records" : "multifetch";
      result[name] ??= [];
      result[name].push(toByteString(data));
    }
  }
  return { result, failure: failureOf(reply), durationMicros: block.commandTimeMicros };
}

export function failureOf({ controlBlock: block, message }: DirectReply): ResponseError | undefined {
  if (!block?.response) return undefined;
  const buffer = bufferLetters.get(block.errorBuffer);
  const failure = new ResponseError(block.response, message, {
    subcode: block.subcode,
    field: block.errorField || undefined,
    offset: buffer && block.errorOffset,
    buffer,
  });
  failure.bufferNumber = block.errorBufferNumber || undefined;
  return failure;
}
