// The commands that concern one record, and so one partition.
import { Response, ResponseError, RoutingSubcode } from "@inverta/call";
import type { Call, Result } from "@inverta/call-server";
import type { Partition } from "@inverta/catalog";
import { boundsOf, keyToStore, overlaps } from "../focus.ts";
import { isResponse, notRouted, type PartitionedCall } from "../partitioned-call.ts";
import { search } from "./s1-find.ts";

export async function forwardByIsn(
  context: PartitionedCall,
  writes: boolean,
  changes: Partial<Call> = {},
): Promise<void> {
  const { call, isns } = context;
  const partition = context.partitionOf(call.isn);
  if (writes) context.checkWritable(partition);
  const isn = isns.ownPart(call.isn);
  // To a nucleus, ISN 0 would mean all records.
  if (isn === 0)
    throw new ResponseError(Response.invalidIsn, `file ${call.file} has no record with ISN ${call.isn}`);
  adopt(context, partition, await context.ask(partition, { ...changes, isn }));
}

/** A1, A4 and N2. */
export async function update(context: PartitionedCall): Promise<void> {
  const { call, partitioning } = context;
  const bufferSets = context.bufferSets();
  const changesFor = (partition: Partition): Partial<Call> => ({
    bufferSets,
    routing: { bounds: boundsOf(partitioning, partition) },
  });
  if (call.option2 === "V" && call.command !== "N2") return forwardByKey(context, changesFor);
  return forwardByIsn(context, true, changesFor(context.partitionOf(call.isn)));
}

/** E1 and E4. ISN 0 empties one partition after another, and a failure leaves the rest as they are. */
export async function erase(context: PartitionedCall): Promise<void> {
  const { call, visible } = context;
  if (call.option2 === "V") return forwardByKey(context, () => ({}));
  if (call.isn !== 0) return forwardByIsn(context, true);
  for (const partition of visible) context.checkWritable(partition);
  for (const partition of visible) await context.ask(partition, { commandId: call.commandId });
}

/** RI. ISN 0 frees the session's records in every database that the source has led to. */
export async function releaseHold(context: PartitionedCall): Promise<void> {
  const { call, router, source } = context;
  if (call.isn !== 0) return forwardByIsn(context, false);
  const databases = router.transaction.databases.filter((database) =>
    router.reached.get(source)?.has(database),
  );
  const outcomes = await Promise.all(databases.map((database) => router.ask(source, database, call)));
  const failures = outcomes.flatMap(({ failure }) => failure ?? []);
  if (failures[0]) throw failures.find(({ response }) => response !== Response.partlyDone) ?? failures[0];
}

/** N1. A consolidation stores into its last partition that may be written. */
export async function store(context: PartitionedCall): Promise<void> {
  const { call, partitioning, visible, isns } = context;
  const { field, partitions } = partitioning;
  const bufferSets = context.bufferSets();
  const storeIn = async (partition: Partition): Promise<void> => {
    context.checkWritable(partition);
    const routing = { bounds: boundsOf(partitioning, partition), isnMax: isns.ownMax };
    adopt(context, partition, await context.ask(partition, { bufferSets, routing }));
  };
  if (!field)
    return storeIn(visible.findLast(({ access }) => access !== "read") ?? (visible[0] as Partition));

  const key = await keyToStore(context, bufferSets);
  const likely =
    key === undefined
      ? undefined
      : partitions.find((partition) => overlaps(partitioning, partition, { from: key, to: `${key}\0` }));
  const first = visible.find(({ id }) => id === likely?.id);
  if (likely && !first)
    throw notRouted(
      "restricted",
      `the record belongs in partition ${likely.id} of file ${call.file}, which the session does not see`,
    );
  const others =
    key === undefined || likely
      ? visible.filter((partition) => partition !== first && partition.access !== "read")
      : [];
  for (const partition of first ? [first, ...others] : others) {
    try {
      return await storeIn(partition);
    } catch (error) {
      if (!isResponse(error, Response.notRouted) || error.subcode !== RoutingSubcode.noPartition) throw error;
    }
  }
  const high = partitions.at(-1)?.high?.text;
  const message = `the value of ${field} fits no partition of file ${call.file} that the session may write${high === undefined ? "" : `; the highest takes values up to ${high}`}`;
  throw new ResponseError(Response.notRouted, message, { subcode: RoutingSubcode.noPartition, field });
}

/** LF. */
export async function readFdt(context: PartitionedCall): Promise<void> {
  const { visible, result } = context;
  for (const partition of visible) {
    try {
      result.records = (await context.ask(partition, {})).records ?? [];
      return;
    } catch (error) {
      if (partition === visible.at(-1) || !isResponse(error, Response.databaseNotActive)) throw error;
    }
  }
}

/** Option V. The partition's nucleus searches again, under the hold. */
async function forwardByKey(
  context: PartitionedCall,
  changesFor: (partition: Partition) => Partial<Call>,
): Promise<void> {
  const { isns, count } = await search(context, 1, 0);
  if (count !== 1) {
    const message = `option V needs a key that one record has, but ${count > 1 ? "several have" : "none has"} this one`;
    throw new ResponseError(Response.invalidIsn, message, { buffer: "V" });
  }
  const partition = context.partitionOf(isns[0] as number);
  context.checkWritable(partition);
  adopt(context, partition, await context.ask(partition, { ...changesFor(partition), isnLowerLimit: 0 }));
}

function adopt({ result, isns, router }: PartitionedCall, partition: Partition, found: Result): void {
  const { isn = 0, records, compressedLength } = found;
  Object.assign(result, { isn: isns.isnOf(partition, isn), records, compressedLength });
  router.partitionOptions.latest = partition.id;
}
