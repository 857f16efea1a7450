// The memory that calls need from their arrival until their replies have left.
import { BufferType, type DirectCall } from "@inverta/api/call/v1/direct_call";
import { newDirectCall } from "@inverta/api/wire/call/v1/direct_call";
import { callBufferBytesMax } from "./buffer-intake.ts";
import { RawExchange } from "./raw-messages.ts";

/** What a decoded call, and then its context, take besides the buffers. */
export const callOverheadBytes = 1024;

/** What is known of a call before it is given room. */
export interface CallOutline {
  readonly message: DirectCall;
  readonly raw: RawExchange | undefined;
  /** The most that its reply can carry. */
  readonly replyBytes: number;
  /** Such a call needs no room, since the calls that use it up may be waiting for this transaction. */
  readonly endsTransaction: boolean;
}

export function outlineOf(message: DirectCall = newDirectCall()): CallOutline {
  const raw = message.raw && new RawExchange(message.raw);
  let bytes = raw?.replyBytes ?? 0;
  for (const { type, data, size } of message.buffers)
    if (type === BufferType.RECORD || type === BufferType.ISN || type === BufferType.MULTIFETCH)
      bytes += size || data.length;
  const command = (raw ? raw.input : message.controlBlock)?.command;
  return {
    message,
    raw,
    replyBytes: Math.min(bytes, callBufferBytesMax),
    endsTransaction: command === "ET" || command === "BT" || command === "CL",
  };
}
