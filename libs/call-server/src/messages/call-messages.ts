import {
  BufferType,
  type ControlBlock,
  type DirectCall,
  type DirectReply,
} from "@inverta/api/call/v1/direct_call";
import { newBuffer, newControlBlock } from "@inverta/api/wire/call/v1/direct_call";
import { type BlockInput, type Edition, faultInNames, Response, ResponseError } from "@inverta/call";
import { type ByteString, defaultSessionEncoding, fromByteString, toByteString } from "@inverta/encoding";
import { parseTraceparent } from "@inverta/service";
import type { Arrival, Call, Outcome } from "../calls/call.ts";
import { bareCall, callFromBlock } from "../calls/call-conversion.ts";
import { BufferIntake } from "./buffer-intake.ts";
import type { CallOutline } from "./call-cost.ts";
import { bufferLetters, replyWithOutput } from "./reply-output.ts";
import { addMergeFacts, applyRouting } from "./routed-messages.ts";

const noBytes = new Uint8Array();
const emptyControlBlock = newControlBlock();

/** A call that cannot be read comes with its fault, and with what is known of it. */
export function callOf(
  { message, raw }: CallOutline,
  arrival: Arrival,
): { call: Call; fault: ResponseError | undefined } {
  if (arrival.traceparent && !parseTraceparent(message.traceparent))
    message.traceparent = arrival.traceparent;
  const namesFault = message.names && faultInNames(message.names);
  if (namesFault) message.names = undefined;
  try {
    const call = raw ? raw.call(message.traceparent) : callFromMessage(message);
    if (namesFault) throw new ResponseError(Response.invalidCommand, namesFault);
    if (message.routing) applyRouting(call, message.routing, !raw);
    return { call, fault: undefined };
  } catch (error) {
    if (!(error instanceof ResponseError)) throw error;
    return {
      call: bareCall(raw ? raw.input : message.controlBlock, message.traceparent),
      fault: error,
    };
  }
}

/** In the form in which the call came. */
export function replyOf({ message, raw }: CallOutline, outcome: Outcome, edition: Edition): DirectReply {
  if (raw) return raw.reply(outcome, edition);
  const reply = replyToMessage(message, outcome);
  if (message.routing) addMergeFacts(reply, outcome.result);
  return reply;
}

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
function replyToMessage(call: DirectCall, outcome: Outcome): DirectReply {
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
