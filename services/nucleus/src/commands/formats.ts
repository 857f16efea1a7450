import { Response, ResponseError } from "@inverta/call";
import type { FormatBuffer } from "@inverta/record";
import type { OpenFile } from "../files/open-file.ts";
import type { CallContext } from "./call-context.ts";

/**
 * The call's compiled format buffers, one for each buffer set. A call with a format ID may leave them out
 * once the ID is known.
 */
export function formatsOf(context: CallContext, file: OpenFile, forValues = false): FormatBuffer[] {
  const { call, session } = context;
  const id = call.additions5 || context.commandId();
  const known = id ? session.commandIds.format(id) : undefined;
  const given = call.bufferSets.map(({ format }) => format);
  const unchanged = known && (isBlank(given[0]) || given.every((text, index) => text === known.texts[index]));
  if (unchanged && known.file !== file.number) {
    throw misuse(`this format ID belongs to file ${known.file}; release it with RC first`, 7);
  }
  if (unchanged && known.forValues !== forValues) {
    throw misuse("one format ID cannot serve both L9 and other commands", forValues ? 4 : 5);
  }
  const texts = unchanged ? known.texts : given;
  // A record buffer without a format buffer counts as having an empty one.
  const formats = call.bufferSets.map((_, index) =>
    file.formatBuffer(texts[index] || (index > 0 ? "." : "")),
  );
  if (id && !unchanged) session.commandIds.keepFormat(id, { file: file.number, texts, forValues });
  return formats;
}

export function isBlank(text: string | undefined): boolean {
  return !text || /^[ \0]*$/.test(text);
}

function misuse(message: string, subcode: number): ResponseError {
  return new ResponseError(Response.commandIdMisused, message, { subcode });
}
