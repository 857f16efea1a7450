import { Response, ResponseError } from "@inverta/call";
import { indexAbove, isBlank } from "@inverta/call-server";
import { type ByteString, quoteInput } from "@inverta/encoding";
import type { RecordValues } from "@inverta/record";
import type { IsnList } from "../sessions/command-ids.ts";
import type { CallContext } from "./call-context.ts";
import type { FileView } from "./file-view.ts";
import { RecordReader } from "./record-reader.ts";

/** What a search, sort or combination found. */
export interface Found {
  isns: Uint32Array;
  ascending: boolean;
  /** Tells whether a record would still be found, after a wait for its hold. */
  stillBelongs?(isn: number, record: RecordValues): boolean;
}

/**
 * The part that all S commands share. If the command ID still has a list, the next portion of it is
 * delivered, and `find` is not called. But a list among `inputs`, made by another command, gives way to the result.
 */
export async function deliverIsns(
  context: CallContext,
  file: FileView,
  reading: "none" | "plain" | "holding",
  find: () => Found | Promise<Found>,
  inputs: readonly ByteString[] = [],
): Promise<void> {
  const { call, session, result } = context;
  const { commandIds } = session;
  const id = call.option1 === "H" ? context.requiredCommandId() : context.commandId();
  const replaces =
    inputs.includes(id) && (context.hasOption("I") || commandIds.list(id)?.command !== call.command);
  if (id && context.hasOption("I") && !replaces) commandIds.releaseList(id);
  const earlier = id && !replaces ? commandIds.list(id) : undefined;
  if (earlier && earlier.file !== file.number) {
    const message = `this command ID has a list for file ${earlier.file}`;
    throw new ResponseError(Response.commandIdMisused, message, { subcode: 7 });
  }
  if (id) commandIds.checkRoom(id);
  const reader = firstRecordReader(context, file, reading);
  const capacity = Math.floor(call.isnBufferSize / 4);

  if (earlier) return deliverPortion(context, id, earlier, reader, capacity);
  const { revision } = file;
  const found = await find();
  let { isns } = found;
  // A first record that went or changed before it could be read was not found after all.
  while (reader && isns.length > 0) {
    const isn = isns[0] as number;
    const stillBelongs = (record: RecordValues): boolean => found.stillBelongs?.(isn, record) ?? true;
    if (await reader.read(isn, { revision, stillBelongs })) break;
    isns = isns.subarray(1);
  }
  const next = Math.min(capacity, isns.length);
  const saved = call.option1 === "H";
  if (id && (saved || next < isns.length)) {
    commandIds.keepList(id, {
      file: file.number,
      command: call.command,
      isns,
      ascending: found.ascending,
      saved,
      next,
    });
  } else if (id) {
    if (replaces) commandIds.releaseList(id);
    commandIds.markSpent(id);
  }
  if (isns.length > 0) reader?.delivery.finish();
  result.isn = isns[0] ?? 0;
  result.isnQuantity = isns.length;
  result.isns = isns.subarray(0, next);
}

/** A list that S8 or S9 works on. */
export function inputList({ session }: CallContext, file: FileView, id: ByteString): IsnList {
  const list = session.commandIds.list(id);
  if (list?.file === file.number) return list;
  const message = `the command ID ${quoteInput(id.trimEnd())} has no ISN list for file ${file.number}`;
  throw new ResponseError(Response.commandIdMisused, message, { subcode: list ? 6 : 1 });
}

async function deliverPortion(
  { call, session, result }: CallContext,
  id: ByteString,
  list: IsnList,
  reader: RecordReader | undefined,
  capacity: number,
): Promise<void> {
  const start = list.saved ? indexAfter(list, call.isnLowerLimit) : list.next;
  // Without an ISN buffer, the ISN field delivers one.
  const portion = list.isns.subarray(start, start + Math.max(capacity, 1));
  const [first] = portion;
  if (first !== undefined && reader && (await reader.read(first))) reader.delivery.finish();
  const restarts = list.saved && call.isnLowerLimit === 0;
  list.next = restarts ? Math.min(capacity, portion.length) : start + portion.length;
  if (!list.saved && list.next === list.isns.length) session.commandIds.releaseList(id);
  result.isn = first ?? 0;
  result.isnQuantity = restarts ? list.isns.length : portion.length;
  result.isns = portion.subarray(0, capacity);
}

function indexAfter({ isns, ascending }: IsnList, isn: number): number {
  if (ascending || isn === 0) return isn === 0 ? 0 : indexAbove(isns, isn);
  const index = isns.indexOf(isn);
  if (index < 0)
    throw new ResponseError(Response.isnNotInList, `the ISN lower limit ${isn} is not in the sorted list`);
  return index + 1;
}

function firstRecordReader(
  context: CallContext,
  file: FileView,
  reading: "none" | "plain" | "holding",
): RecordReader | undefined {
  const [{ format }] = context.call.bufferSets;
  const hasFormat = !isBlank(format) && !format.trimStart().startsWith(".");
  if (reading === "none" || (reading === "plain" && !hasFormat)) return undefined;
  const formats = hasFormat ? undefined : [];
  return new RecordReader(context, file, { holding: reading === "holding", multifetch: false, formats });
}
