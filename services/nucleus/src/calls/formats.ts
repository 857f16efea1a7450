import { Response, ResponseError } from "@inverta/call";
import { isBlank } from "@inverta/call-server";
import type { ByteString } from "@inverta/encoding";
import type { FormatBuffer } from "@inverta/record";
import type { FormatPool } from "../sessions/format-pool.ts";
import type { CallContext } from "./call-context.ts";
import type { FileView } from "./file-view.ts";

/**
 * The call's compiled format buffers, one for each buffer set. A call with a format ID may leave them out
 * once the ID is known.
 */
export function formatsOf(context: CallContext, file: FileView, forValues = false): FormatBuffer[] {
  const { call } = context;
  const { pool, id } = formatIdOf(context, context.commandId());
  const known = id ? pool.get(id) : undefined;
  const given = call.bufferSets.map(({ format }) => format);
  // Some clients use one ID for every file and never release it, so a format buffer that is given always counts.
  const isSame =
    known?.file === file.number &&
    known.forValues === forValues &&
    given.every((text, index) => text === known.texts[index]);
  const unchanged = known && (isSame || isBlank(given[0]));
  if (unchanged && known.file !== file.number) {
    throw misuse(`this format ID belongs to file ${known.file}; release it with RC first`, 7);
  }
  if (unchanged && known.forValues !== forValues) {
    throw misuse("one format ID cannot serve both L9 and other commands", forValues ? 4 : 5);
  }
  const texts = unchanged ? known.texts : given;
  // A record buffer without a format buffer counts as having an empty one.
  const formats = call.bufferSets.map((_, index) =>
    inBufferSet(index, () => file.file.formatBuffer(texts[index] || (index > 0 ? "." : ""))),
  );
  if (id && !unchanged) pool.keep(id, { file: file.number, texts, forValues });
  return formats;
}

/**
 * The format ID is additions 5, or else the command ID. In additions 5, an upper-case letter or a digit starts
 * a global one; in EBCDIC those are the characters whose top two bits are set.
 */
export function formatIdOf(
  { call, nucleus, session }: CallContext,
  commandId: ByteString,
): { pool: FormatPool; id: ByteString } {
  const { additions5 } = call;
  const own = session.commandIds.formats;
  if (!additions5) return { pool: own, id: commandId };
  if (/^[A-Z0-9\xc0-\xff]/.test(additions5)) return { pool: nucleus.globalFormats, id: additions5 };
  return { pool: own, id: nucleus.edition === "mainframe" ? additions5.padEnd(8).slice(4) : additions5 };
}

/** Runs the n-th format buffer's part of a call, so that a fault names its buffer. */
export function inBufferSet<Result>(index: number, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (error instanceof ResponseError) error.bufferNumber = index + 1;
    throw error;
  }
}

function misuse(message: string, subcode: number): ResponseError {
  return new ResponseError(Response.commandIdMisused, message, { subcode });
}
