import { Response, ResponseError } from "@inverta/call";
import { indexAbove, SortKeys } from "@inverta/call-server";
import type { Partition } from "@inverta/catalog";
import { type ByteString, fromByteString, toByteString } from "@inverta/encoding";
import { keyBytesMax } from "@inverta/record";
import type { PartitionedCall } from "../partitioned-call.ts";
import { deliverIsns, type Found, inputList } from "./isn-lists.ts";
import { noFormat, search } from "./s1-find.ts";

/** The ISNs whose keys one reply brings. */
const PAGE_ISNS = 2000;

/** S2: S1, sorted. */
export function findSorted(context: PartitionedCall): Promise<void> {
  return deliverIsns(context, "plain", async () =>
    sorted(context, (await search(context, Number.POSITIVE_INFINITY, context.call.isnLowerLimit)).isns),
  );
}

/** S9: sorts the list of the command ID in additions 4, or else the ISNs in the ISN buffer. */
export function sortList(context: PartitionedCall): Promise<void> {
  const { call, ids } = context;
  const input = call.additions4 ? ids.listIdOf(call.additions4.slice(0, 4)) : undefined;
  const sort = (): Promise<Found> => {
    const given = input ? inputList(context, input).isns : givenIsns(context);
    context.reserve(2 * given.byteLength);
    const isns = given.toSorted().filter((isn, index, all) => isn !== all[index - 1]);
    return sorted(context, isns.subarray(indexAbove(isns, call.isnLowerLimit)));
  };
  return deliverIsns(context, "none", sort, input ? [input] : []);
}

/** The partitions give the keys. Ties are in the order of the records' own ISNs, as before a split. */
async function sorted(context: PartitionedCall, found: Float64Array): Promise<Found> {
  const { call, isns, visible } = context;
  const descending = call.option2 === "D";
  const count = found.length;
  if (call.additions1 === "ISN")
    return { isns: descending ? found.toReversed() : found, count, ascending: !descending };

  const pages: Float64Array[] = [];
  for (let start = 0; start < count; start += (pages.at(-1) as Float64Array).length) {
    const page = found.subarray(start, start + PAGE_ISNS);
    const id = isns.idIn(page[0] as number);
    const other = page.findIndex((isn) => isns.idIn(isn) !== id);
    pages.push(other < 0 ? page : page.subarray(0, other));
  }
  // Only a nucleus can say whether the descriptors will do.
  if (count === 0) await context.each(visible.slice(0, 1), (partition) => keysOf(context, partition, found));
  const keys = new SortKeys(count, Math.ceil(call.additions1.length / 2), keyBytesMax, {
    proceed() {},
    reserve: context.reserve,
  });
  for (let start = 0; start < pages.length; start += visible.length) {
    const asked = pages.slice(start, start + visible.length).map((page) => ({
      page,
      partition: context.partitionOf(page[0] as number, Response.invalidIsnInBuffer),
    }));
    const replies = asked.map(({ page, partition }) => keysOf(context, partition, page));
    await Promise.allSettled(replies);
    for (const reply of replies) for (const key of await reply) keys.add(key);
  }
  const places = await keys.sort(
    descending,
    (a, b) => isns.ownPart(found[a] as number) - isns.ownPart(found[b] as number),
  );
  context.reserve(found.byteLength);
  return { isns: Float64Array.from(places, (place) => found[place] as number), count, ascending: false };
}

async function keysOf(
  context: PartitionedCall,
  partition: Partition,
  page: Float64Array,
): Promise<ByteString[]> {
  const own = Uint32Array.from(page, (isn) => context.isns.ownPart(isn));
  const { keys = [] } = await context.ask(partition, {
    ...{ command: "S9", option1: "", option2: "", search: "", values: "", bufferSets: noFormat },
    // That of S9 names a list, and that of S2 is the cipher code.
    additions4: context.call.command === "S9" ? "" : context.call.additions4,
    isns: toByteString(new Uint8Array(own.buffer)),
    isnQuantity: own.length,
    isnBufferSize: 0,
    routing: { wantsKeys: true },
  });
  return keys;
}

function givenIsns({ call }: PartitionedCall): Float64Array {
  if (call.isnQuantity * 4 > call.isns.length) {
    const message = `the ISN quantity is ${call.isnQuantity}, but the ISN buffer has ${Math.floor(call.isns.length / 4)} ISNs`;
    throw new ResponseError(Response.isnBufferTooShort, message, { buffer: "I" });
  }
  const bytes = fromByteString(call.isns);
  return Float64Array.from({ length: call.isnQuantity }, (_, index) => bytes.readUInt32LE(index * 4));
}
