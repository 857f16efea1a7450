// The memory that calls need from their arrival until their replies have left.
import { BufferType, ByteOrder, type DirectCall, type RawCall } from "@inverta/api/call/v1/direct_call";
import { detectBlock, ResponseError, readAbd, readAcb, readAcbx } from "@inverta/call";
import { callBufferBytesMax } from "./buffer-intake.ts";

/** What a decoded call, and then its context, take besides the buffers. */
export const callOverheadBytes = 1024;

const endings = new Set(["ET", "BT", "CL"]);

/** The most that its reply can carry. */
export function replyBytesOf(call: DirectCall | undefined): number {
  if (!call) return 0;
  let bytes = call.raw ? outline(call.raw).replyBytes : 0;
  for (const { type, data, size } of call.buffers)
    if (type === BufferType.RECORD || type === BufferType.ISN || type === BufferType.MULTIFETCH)
      bytes += size || data.length;
  return Math.min(bytes, callBufferBytesMax);
}

/** Such a call needs no room, since the calls that use it up may be waiting for this transaction. */
export function endsTransaction(call: DirectCall | undefined): boolean {
  return endings.has((call?.raw ? outline(call.raw) : call?.controlBlock)?.command ?? "");
}

function outline({ controlBlock, byteOrder, describedBuffers }: RawCall): {
  command: string;
  replyBytes: number;
} {
  const littleEndian = byteOrder ? byteOrder === ByteOrder.LITTLE_ENDIAN : undefined;
  const { extended, architecture } = detectBlock(controlBlock, littleEndian);
  try {
    if (!extended) {
      const { input, lengths } = readAcb(controlBlock, architecture);
      return { command: input.command, replyBytes: lengths.R + lengths.I };
    }
    const sizes = describedBuffers.map(({ description }) => readAbd(description, architecture, 0).size);
    const replyBytes = sizes.reduce((sum, size) => sum + size, 0);
    return { command: readAcbx(controlBlock, architecture).command, replyBytes };
  } catch (error) {
    // The call will be refused before it runs.
    if (error instanceof ResponseError) return { command: "", replyBytes: 0 };
    throw error;
  }
}
