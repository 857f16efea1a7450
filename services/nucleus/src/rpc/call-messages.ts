import { create } from "@bufbuild/protobuf";
import {
  type Buffer as BufferMessage,
  BufferSchema,
  BufferType,
  ControlBlockSchema,
  type DirectCall,
  type DirectReply,
  DirectReplySchema,
} from "@inverta/api/call/v1/direct_call";
import { Response, ResponseError } from "@inverta/call";
import { type ByteString, defaultSessionEncoding, fromByteString, toByteString } from "@inverta/encoding";
import type { BufferSet, Call, Outcome } from "../commands/call.ts";

export const bufferBytesMax = 16 * 1024 * 1024;
const bufferSetsMax = 64;
const uint32Max = 0xffff_ffff;
const noBytes = new Uint8Array();
const emptyControlBlock = create(ControlBlockSchema);

const bufferTypes = {
  F: BufferType.FORMAT,
  R: BufferType.RECORD,
  S: BufferType.SEARCH,
  V: BufferType.VALUE,
  I: BufferType.ISN,
  M: BufferType.MULTIFETCH,
};

/** Response 146's subcode for each kind of buffer. */
const lengthSubcodes = new Map<number, number>([
  [BufferType.FORMAT, 1],
  [BufferType.RECORD, 2],
  [BufferType.SEARCH, 3],
  [BufferType.VALUE, 4],
  [BufferType.ISN, 5],
  [BufferType.MULTIFETCH, 8],
]);

/** Throws a ResponseError for a message that no control block could express. */
export function callFromMessage({
  controlBlock: block = emptyControlBlock,
  buffers,
  traceparent,
}: DirectCall): Call {
  const commandId = field(block.commandId, 4, "command ID");
  const call: Call = {
    command: block.command,
    database: block.database,
    file: block.file,
    commandId: /^[ \0]*$/.test(commandId) ? "" : commandId.padEnd(4),
    isn: Number(block.isn),
    isnLowerLimit: Number(block.isnLowerLimit),
    isnQuantity: Number(block.isnQuantity),
    option1: option(block.options, 0),
    option2: option(block.options, 1),
    option3: option(block.options, 2),
    additions1: trimmed(field(block.additions1, 8, "additions 1")),
    additions3: trimmed(field(block.additions3, 8, "additions 3")),
    additions4: trimmed(field(block.additions4, 8, "additions 4")),
    additions5: trimmed(field(block.additions5, 8, "additions 5")),
    bufferSets: [emptySet()],
    search: "",
    values: "",
    isns: "",
    isnBufferSize: 0,
    traceparent,
    encoding: defaultSessionEncoding,
  };
  const seen: number[] = [];
  let receivableBytes = 0;
  for (const buffer of buffers) {
    const index = seen[buffer.type] ?? 0;
    receivableBytes += buffer.size;
    checkBuffer(buffer, index, receivableBytes);
    seen[buffer.type] = index + 1;
    addBuffer(call, buffer, index);
  }
  return call;
}

function checkBuffer({ type, data, size }: BufferMessage, index: number, receivableBytes: number): void {
  const subcode = lengthSubcodes.get(type);
  if (subcode === undefined)
    throw new ResponseError(Response.invalidBufferDescription, "a buffer has no valid type", { subcode: 9 });
  if (Math.max(data.length, size) > bufferBytesMax || receivableBytes > 2 * bufferBytesMax) {
    const message = `a buffer may have ${bufferBytesMax} bytes, and a call's buffers twice that together`;
    throw new ResponseError(Response.invalidBufferLength, message, { subcode });
  }
  const repeatable =
    type === BufferType.FORMAT || type === BufferType.RECORD || type === BufferType.MULTIFETCH;
  if (index >= (repeatable ? bufferSetsMax : 1)) {
    const message = `a call may have ${bufferSetsMax} format, record and multifetch buffers, and one of each other kind`;
    throw new ResponseError(Response.invalidBufferDescription, message, { subcode: 9 });
  }
}

function addBuffer(call: Call, { type, data, size }: BufferMessage, index: number): void {
  const bytes = data.length === 0 ? "" : toByteString(data);
  const set = call.bufferSets[index] ?? emptySet();
  call.bufferSets[index] = set;
  if (type === BufferType.FORMAT) set.format = bytes;
  else if (type === BufferType.RECORD) [set.record, set.recordSize] = [bytes, size || bytes.length];
  else if (type === BufferType.MULTIFETCH) set.multifetchSize = size || bytes.length;
  else if (type === BufferType.SEARCH) call.search = bytes;
  else if (type === BufferType.VALUE) call.values = bytes;
  else [call.isns, call.isnBufferSize] = [bytes, size || bytes.length];
}

/** Turns the call's own control block into the reply's. */
export function replyToMessage(call: DirectCall, { result, failure, durationMicros }: Outcome): DirectReply {
  const reply = create(DirectReplySchema);
  const block = call.controlBlock ?? create(ControlBlockSchema);
  reply.controlBlock = block;
  if (result.commandId !== undefined) block.commandId = fromByteString(result.commandId);
  if (result.isn !== undefined) block.isn = BigInt(result.isn);
  if (result.isnLowerLimit !== undefined) block.isnLowerLimit = BigInt(result.isnLowerLimit);
  if (result.isnQuantity !== undefined) block.isnQuantity = BigInt(result.isnQuantity);
  if (result.additions1 !== undefined) block.additions1 = fromByteString(result.additions1);
  block.additions3 = block.additions4 = noBytes;
  block.response = failure?.response ?? 0;
  block.subcode = failure?.subcode ?? 0;
  block.errorField = failure?.field ?? "";
  block.errorBuffer = failure?.buffer ? bufferTypes[failure.buffer] : BufferType.UNSPECIFIED;
  block.errorBufferNumber = failure?.buffer ? 1 : 0;
  block.errorOffset = failure?.offset ?? 0;
  block.compressedLength = result.compressedLength ?? 0;
  block.decompressedLength = 0;
  block.commandTimeMicros = Math.min(durationMicros, uint32Max);
  reply.message = failure?.message ?? "";

  const add = (type: BufferType, data: Uint8Array): number =>
    reply.buffers.push(create(BufferSchema, { type, data }));
  for (const record of result.records ?? []) {
    block.decompressedLength += record.length;
    add(BufferType.RECORD, fromByteString(record));
  }
  for (const entries of result.multifetch ?? []) add(BufferType.MULTIFETCH, fromByteString(entries));
  if (result.isns?.length)
    add(BufferType.ISN, new Uint8Array(result.isns.buffer, result.isns.byteOffset, result.isns.byteLength));
  return reply;
}

function emptySet(): BufferSet {
  return { format: "", record: "", recordSize: 0, multifetchSize: 0 };
}

function option(options: string, index: number): string {
  const letter = options.charAt(index);
  return letter === " " || letter === "\0" ? "" : letter;
}

function field(bytes: Uint8Array, bytesMax: number, name: string): ByteString {
  if (bytes.length === 0) return "";
  if (bytes.length <= bytesMax) return toByteString(bytes);
  const response = name === "command ID" ? Response.invalidCommandId : Response.invalidCommand;
  throw new ResponseError(response, `the ${name} has ${bytes.length} bytes, but may have ${bytesMax}`);
}

function trimmed(text: ByteString): ByteString {
  return text === "" ? text : text.replace(/[ \0]+$/, "");
}
