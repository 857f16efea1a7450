import { Response, ResponseError } from "@inverta/call";
import type { ByteString } from "@inverta/encoding";
import type { Descriptor } from "@inverta/record";
import type { OpenFile } from "../files/open-file.ts";
import { type Section, wholeRange } from "../pool/section.ts";
import type { ReadPosition } from "../sessions/command-ids.ts";
import type { CallContext } from "./call-context.ts";
import { isBlank } from "./formats.ts";

/** The sequence that the command ID stands for, if it has one, provided that it is of this kind and file. */
export function positionOf<Kind extends ReadPosition["kind"]>(
  { session, call }: CallContext,
  id: ByteString,
  kind: Kind,
): (ReadPosition & { kind: Kind }) | undefined {
  const position = session.commandIds.position(id);
  if (!position) {
    session.commandIds.checkRoom(id);
    return undefined;
  }
  if (position.kind !== kind) {
    const message = "this command ID belongs to a sequence of another command";
    throw new ResponseError(Response.commandIdMisused, message, { subcode: 3 });
  }
  if (position.file !== call.file) {
    const message = `this command ID is reading file ${position.file}`;
    throw kind === "physical"
      ? new ResponseError(Response.fileChanged, message)
      : new ResponseError(Response.commandIdMisused, message, { subcode: 7 });
  }
  return position as ReadPosition & { kind: Kind };
}

/** The part of a descriptor that the search and value buffers choose; undefined if the call has none. */
export function searchedSection(
  { call, encoding }: CallContext,
  file: OpenFile,
  descending: boolean,
): (Section & { descriptor: Descriptor; startKey?: ByteString | undefined }) | undefined {
  if (isBlank(call.search) || call.search.trimStart().startsWith(".")) return undefined;
  return file.searchBuffer(call.search).bindRange(call.values, encoding, descending);
}

/** A sequence that turns round stays within a range, but may pass a mere start value. */
export function turnedRound(section: Section): Section {
  const { from, to } = section.range;
  return from === "" || to === undefined ? { ...section, range: wholeRange } : section;
}
