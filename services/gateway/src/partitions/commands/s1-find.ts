import { parseSearchBuffer, ResponseError } from "@inverta/call";
import { type Call, isBlank, type Result } from "@inverta/call-server";
import type { Partition } from "@inverta/catalog";
import { partitionsToSearch } from "../focus.ts";
import { notRouted, type PartitionedCall } from "../partitioned-call.ts";
import { deliverIsns, type Found } from "./isn-lists.ts";

/** Most searches find no more, and a larger buffer would be set aside at every nucleus. */
const FIRST_ISNS = 4096;
const PAGE_ISNS = 1024 * 1024;

export const noFormat: Call["bufferSets"] = [{ format: "", record: "", recordSize: 0, multifetchSize: 0 }];

/** S1 and S4. */
export function find(context: PartitionedCall, holding: boolean): Promise<void> {
  const { call } = context;
  const [{ format }] = call.bufferSets;
  const reads = holding || (!isBlank(format) && !format.trimStart().startsWith("."));
  // Without a command ID, the rest of the list is not kept.
  const wanted = context.commandId()
    ? Number.POSITIVE_INFINITY
    : Math.max(Math.floor(call.isnBufferSize / 4), 1);
  return deliverIsns(context, holding ? "holding" : "plain", () =>
    search(context, wanted, call.isnLowerLimit, reads ? call.command : undefined),
  );
}

/** At least the first `wanted` ISNs above a limit. The partition that has the first runs `reading`, for its record. */
export async function search(
  context: PartitionedCall,
  wanted: number,
  above: number,
  reading?: string,
): Promise<Found> {
  const { isns } = context;
  checkSearchBuffer(context.call.search);
  const partitions = (await partitionsToSearch(context)).filter(({ id }) => id >= isns.idIn(above));
  const ask = (partition: Partition, count: number, changes: Partial<Call> = {}): Promise<Result> =>
    context.ask(partition, {
      ...{ command: "S1", option1: "", option2: "", option3: "", isns: "", bufferSets: noFormat },
      isnLowerLimit: partition.id === isns.idIn(above) ? isns.ownPart(above) : 0,
      isnBufferSize: 4 * count,
      ...changes,
    });
  const firstCount = Math.min(wanted, FIRST_ISNS);
  const withRecord = (partition: Partition): Promise<Result> => {
    const { option1, option3 } = context.call;
    if (reading === "S4") context.checkWritable(partition);
    const holdOptions = reading === "S4" ? { option1: option1 === "R" ? "R" : "", option3 } : {};
    return ask(partition, firstCount, {
      command: reading as string,
      bufferSets: context.bufferSets(),
      ...holdOptions,
    });
  };
  const isFocused = reading !== undefined && partitions.length === 1;
  const results = await context.each(partitions, (partition) =>
    isFocused ? withRecord(partition) : ask(partition, firstCount),
  );

  let record: Result | undefined;
  for (let index = 0; reading && !record && index < partitions.length; index++) {
    if (!results[index]?.isnQuantity) continue;
    if (!isFocused) [results[index]] = await context.each(partitions.slice(index, index + 1), withRecord);
    if (results[index]?.isnQuantity) record = results[index];
  }

  const count = results.reduce((sum, result) => sum + (result?.isnQuantity ?? 0), 0);
  context.reserve(8 * Math.min(count, wanted));
  const found = new Float64Array(Math.min(count, wanted));
  let filled = 0;
  for (const [index, partition] of partitions.entries()) {
    const end = Math.min(filled + (results[index]?.isnQuantity ?? 0), found.length);
    for (let page = results[index]?.isns; page && filled < end; ) {
      for (const own of page.subarray(0, end - filled)) found[filled++] = isns.isnOf(partition, own);
      if (filled < end)
        page = (
          await ask(partition, Math.min(end - filled, PAGE_ISNS), { isnLowerLimit: page.at(-1) as number })
        ).isns;
    }
  }
  // Records may have gone between two pages.
  return { isns: found.subarray(0, filled), count: count - (found.length - filled), ascending: true, record };
}

/** A fault of syntax is left for a nucleus to name. */
function checkSearchBuffer(text: string): void {
  if (!/[(/]/.test(text)) return;
  let syntax: ReturnType<typeof parseSearchBuffer>;
  try {
    syntax = parseSearchBuffer(text);
  } catch (error) {
    if (error instanceof ResponseError) return;
    throw error;
  }
  if (
    syntax.couplings.length > 0 ||
    syntax.terms.some((term) => term.file !== undefined || "commandId" in term)
  )
    throw notRouted(
      "unsupported",
      "a search of a partitioned file can name neither a command ID nor another file; combine lists with S8",
    );
}
