import { Response, ResponseError } from "@inverta/call";
import { indexAbove, isBlank, type Result } from "@inverta/call-server";
import { type ByteString, quoteInput } from "@inverta/encoding";
import type { IsnList } from "../command-ids.ts";
import { isResponse, notRouted, type PartitionedCall } from "../partitioned-call.ts";

/** What a search, sort or combination found. */
export interface Found {
  isns: Float64Array;
  /** More than there are ISNs, if the call has no use for all. */
  count: number;
  ascending: boolean;
  /** The first record, if the search has read it. */
  record?: Result | undefined;
}

type Reading = "none" | "plain" | "holding";

/**
 * The part that all S commands share. If the command ID still has a list, the next portion of it is
 * delivered, and `find` is not called. But a list among `inputs`, made by another command, gives way to the result.
 */
export async function deliverIsns(
  context: PartitionedCall,
  reading: Reading,
  find: () => Found | Promise<Found>,
  inputs: readonly ByteString[] = [],
): Promise<void> {
  const { call, ids, result } = context;
  const capacity = Math.floor(call.isnBufferSize / 4);
  if (capacity > 0 && context.isns.isExtreme)
    throw notRouted(
      "unsupported",
      "the ISNs of an extreme file do not fit an ISN buffer; read the list with L1 and option N",
    );
  if (reading === "holding" && call.option3 === "Q")
    throw notRouted("unsupported", "a partitioned file has no holds with option Q");
  const id = call.option1 === "H" ? context.requiredCommandId() : context.commandId();
  const replaces =
    inputs.includes(id) && (context.hasOption("I") || ids.lists.get(id)?.command !== call.command);
  if (id && context.hasOption("I") && !replaces) ids.release(id, "I");
  const earlier = id && !replaces ? ids.lists.get(id) : undefined;
  if (earlier && earlier.file !== call.file)
    throw new ResponseError(
      Response.commandIdMisused,
      `this command ID has a list for file ${earlier.file}`,
      { subcode: 7 },
    );
  if (earlier) return deliverPortion(context, id, earlier, reading, capacity);

  let { isns, count, ascending, record } = await find();
  // A first record that went before it could be read was not found after all.
  for (; !record && isns.length > 0 && readsRecord(context, reading); isns = isns.subarray(1), count--) {
    record = await readRecord(context, isns[0] as number, reading);
    if (record) break;
  }
  const next = Math.min(capacity, isns.length);
  const saved = call.option1 === "H";
  context.releaseReserved();
  if (id && (saved || next < isns.length)) {
    ids.lists.set(id, { file: call.file, command: call.command, isns, ascending, saved, next });
    ids.takeSpent(id);
  } else if (id) {
    if (replaces) ids.lists.delete(id);
    ids.markSpent(id);
  }
  Object.assign(result, { records: record?.records, compressedLength: record?.compressedLength });
  result.isn = isns[0] ?? 0;
  result.isnQuantity = count;
  result.isns = Uint32Array.from(isns.subarray(0, next));
}

/** A list that S8 or S9 works on, without the part that has been delivered and dropped. */
export function inputList({ ids, call }: PartitionedCall, id: ByteString): IsnList {
  const list = ids.lists.get(id);
  if (list?.file === call.file) return list.saved ? list : { ...list, isns: list.isns.subarray(list.next) };
  const message = `the command ID ${quoteInput(id.trimEnd())} has no ISN list for file ${call.file}`;
  throw new ResponseError(Response.commandIdMisused, message, { subcode: list ? 6 : 1 });
}

async function deliverPortion(
  context: PartitionedCall,
  id: ByteString,
  list: IsnList,
  reading: Reading,
  capacity: number,
): Promise<void> {
  const { call, ids, result } = context;
  const start = list.saved ? indexAfter(list, call.isnLowerLimit) : list.next;
  // Without an ISN buffer, the ISN field delivers one.
  const portion = list.isns.subarray(start, start + Math.max(capacity, 1));
  const [first] = portion;
  const record =
    first !== undefined && readsRecord(context, reading)
      ? await readRecord(context, first, reading)
      : undefined;
  const restarts = list.saved && call.isnLowerLimit === 0;
  list.next = restarts ? Math.min(capacity, portion.length) : start + portion.length;
  if (!list.saved && list.next === list.isns.length) ids.lists.delete(id);
  Object.assign(result, { records: record?.records, compressedLength: record?.compressedLength });
  result.isn = first ?? 0;
  result.isnQuantity = restarts ? list.isns.length : portion.length;
  result.isns = Uint32Array.from(portion.subarray(0, capacity));
}

function indexAfter({ isns, ascending }: IsnList, isn: number): number {
  if (ascending || isn === 0) return indexAbove(isns, isn);
  const index = isns.indexOf(isn);
  if (index < 0)
    throw new ResponseError(Response.isnNotInList, `the ISN lower limit ${isn} is not in the sorted list`);
  return index + 1;
}

function readsRecord({ call }: PartitionedCall, reading: Reading): boolean {
  const [{ format }] = call.bufferSets;
  return (
    reading === "holding" || (reading === "plain" && !isBlank(format) && !format.trimStart().startsWith("."))
  );
}

async function readRecord(
  context: PartitionedCall,
  isn: number,
  reading: Reading,
): Promise<Result | undefined> {
  const { call, isns } = context;
  const holding = reading === "holding";
  const [first, ...others] = context.bufferSets();
  try {
    const partition = context.partitionOf(isn);
    if (holding) context.checkWritable(partition);
    return await context.ask(partition, {
      command: holding ? "L4" : "L1",
      option1: holding && call.option1 === "R" ? "R" : "",
      option2: "",
      isn: isns.ownPart(isn),
      isnBufferSize: 0,
      bufferSets: [isBlank(first.format) ? { ...first, format: "." } : first, ...others],
    });
  } catch (error) {
    if (isResponse(error, Response.invalidIsn)) return undefined;
    throw error;
  }
}
