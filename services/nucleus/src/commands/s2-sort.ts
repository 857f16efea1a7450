import { Response, ResponseError } from "@inverta/call";
import { indexAbove } from "@inverta/call-server";
import { fromByteString } from "@inverta/encoding";
import type { CallContext } from "../calls/call-context.ts";
import type { FileView } from "../calls/file-view.ts";
import { deliverIsns, type Found, inputList } from "../calls/isn-lists.ts";
import { runSearch, timed } from "../calls/searching.ts";
import { forEachRecord, type Work } from "../search/each-record.ts";
import { type IsnSet, toIsnSet, union } from "../search/isn-sets.ts";
import type { SearchContext } from "../search/search.ts";
import { type SortOrder, sortIsns } from "../search/sort.ts";
import { keptIsns } from "../sessions/command-ids.ts";

const sortKeysMax = 3;

/** S2: S1, sorted. */
export function findSorted(context: CallContext): Promise<void> {
  const file = context.file(false);
  const find = async (work: SearchContext): Promise<Found> => {
    const order = sortOrderOf(context, file);
    const found = await runSearch(context, file, work);
    return { ...found, ...(await sorted(file, found.isns, order, work)) };
  };
  return deliverIsns(context, file, "plain", () => timed(context, find));
}

/** S9: sorts the list of the command ID in additions 4, or else the ISNs in the ISN buffer. */
export function sortList(context: CallContext): Promise<void> {
  const { call } = context;
  const file = context.file(false);
  if (call.routing?.wantsKeys) return readSortKeys(context, file);
  const input = call.additions4
    ? context.session.commandIds.listIdOf(call.additions4.slice(0, 4))
    : undefined;
  const sort = (work: Work): Promise<Found> => {
    const order = sortOrderOf(context, file);
    const isns = input ? union([keptIsns(inputList(context, file, input))]) : givenIsns(context, file);
    return sorted(file, isns.subarray(indexAbove(isns, call.isnLowerLimit)), order, work);
  };
  return deliverIsns(context, file, "none", () => timed(context, sort), input ? [input] : []);
}

/** For a gateway, which sorts the ISNs of all partitions together. */
async function readSortKeys(context: CallContext, file: FileView): Promise<void> {
  const order = sortOrderOf(context, file);
  const keys: string[] = [];
  const work = { ios: context, proceed: () => context.proceed() };
  await forEachRecord(file, givenIsns(context, file), work, (_, record = file.layout.emptyRecord()) => {
    for (const key of order.keys) keys.push(key.keyOf(record));
  });
  context.result.keys = keys;
}

async function sorted(file: FileView, isns: IsnSet, order: SortOrder, work: Work): Promise<Found> {
  if (order.keys.length > 0) return { isns: await sortIsns(file, isns, order, work), ascending: false };
  return { isns: order.descending ? isns.toReversed() : isns, ascending: !order.descending };
}

function sortOrderOf({ call, nucleus }: CallContext, { layout, number, guard }: FileView): SortOrder {
  const descending = call.option2 === "D";
  if (call.additions1 === "ISN") return { keys: [], descending };
  const names = call.additions1.match(/[\s\S]{1,2}/g) ?? [];
  if (names.length < 1 || names.length > sortKeysMax) {
    throw new ResponseError(
      Response.invalidDescriptor,
      `additions 1 must be ISN or name 1 to ${sortKeysMax} descriptors`,
    );
  }
  const keys = names.map((field) => {
    const key = layout.sortKey(field);
    if (key && (key.isDescriptor || nucleus.edition === "open")) return key;
    const message = `file ${number} cannot be sorted by ${field}: name a descriptor that is neither phonetic nor in a periodic group`;
    throw new ResponseError(Response.invalidDescriptor, message, { field });
  });
  guard?.checkFields(names, "read");
  return { keys, descending };
}

function givenIsns({ call }: CallContext, file: FileView): IsnSet {
  if (call.isnQuantity * 4 > call.isns.length) {
    const message = `the ISN quantity is ${call.isnQuantity}, but the ISN buffer has ${Math.floor(call.isns.length / 4)} ISNs`;
    throw new ResponseError(Response.isnBufferTooShort, message, { buffer: "I" });
  }
  const bytes = fromByteString(call.isns);
  const isns = Uint32Array.from({ length: call.isnQuantity }, (_, index) => bytes.readUInt32LE(index * 4));
  const bad = isns.findIndex((isn) => isn < 1 || isn > file.topIsn);
  if (bad < 0) return toIsnSet(isns);
  const message = `the ISNs of file ${file.number} run from 1 to ${file.topIsn}, but the ISN buffer has ${isns[bad]}`;
  throw new ResponseError(Response.invalidIsnInBuffer, message, { buffer: "I", offset: bad * 4 });
}
