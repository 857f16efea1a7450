import { Response, ResponseError } from "@inverta/call";
import { isBlank } from "@inverta/call-server";
import type { ByteString } from "@inverta/encoding";
import type { Descriptor } from "@inverta/record";
import type { OpenFile } from "../files/open-file.ts";
import { ListCursor } from "../pool/list-cursor.ts";
import { type Section, wholeRange } from "../pool/section.ts";
import { ValueCursor } from "../pool/value-cursor.ts";
import type { ReadPosition } from "../sessions/command-ids.ts";
import type { CallContext } from "./call-context.ts";

/** The sequence that the command ID stands for, if it has one, provided that it is of this kind and file. */
export function positionOf<Kind extends ReadPosition["kind"]>(
  context: CallContext,
  id: ByteString,
  kind: Kind,
): (ReadPosition & { kind: Kind }) | undefined {
  const { session, call } = context;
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
  return underCurrentFdt(position, context.otherFile(call.file)) as ReadPosition & { kind: Kind };
}

/** A sequence keeps its place when the file's FDT changes, but a descriptor reads the records of its own version only. */
function underCurrentFdt(position: ReadPosition, { layout }: OpenFile): ReadPosition {
  const { section, descending } = position.cursor;
  const descriptor = section.descriptor && layout.descriptor(section.descriptor.name);
  if (descriptor === section.descriptor) return position;
  if (!descriptor)
    throw new ResponseError(Response.commandIdMisused, "the descriptor that this command ID reads is gone", {
      subcode: 1,
    });
  const current = { ...section, descriptor };
  return position.kind === "values"
    ? { ...position, cursor: new ValueCursor(current, position.cursor.place, descending) }
    : { ...position, cursor: new ListCursor(current, position.cursor.place, descending) };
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
