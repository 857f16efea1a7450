// Which partitions a call concerns. Whatever cannot be told here goes to all, whose nuclei then name any fault.
import { ResponseError } from "@inverta/call";
import type { BufferSet, Routing } from "@inverta/call-server";
import type { Partition, Partitioning } from "@inverta/catalog";
import { type ByteString, type DataEncoding, toByteString } from "@inverta/encoding";
import type { Criterion, KeyRange } from "@inverta/record";
import type { Compiled } from "./layouts.ts";
import type { PartitionedCall } from "./partitioned-call.ts";

export function boundsOf({ field, partitions }: Partitioning, { id }: Partition): Routing["bounds"] {
  const high = (partition: Partition | undefined): ByteString | undefined =>
    partition?.high && toByteString(Buffer.from(partition.high.key, "hex"));
  return field ? { field, above: high(partitions[id - 2]), upTo: high(partitions[id - 1]) } : undefined;
}

export function overlaps(partitioning: Partitioning, partition: Partition, { from, to }: KeyRange): boolean {
  const { above, upTo } = boundsOf(partitioning, partition) ?? {};
  return (
    (upTo === undefined || from <= upTo) && (above === undefined || to === undefined || to > `${above}\0`)
  );
}

export async function partitionsToSearch(context: PartitionedCall): Promise<Partition[]> {
  const { call, partitioning, visible } = context;
  const criterion = await withLayout(context, ({ searches }, encoding) =>
    searches.memo(call.search).bind(call.values, encoding),
  );
  const mayMatch = (partition: Partition, term: Criterion): boolean => {
    if (term.kind === "and") return term.terms.every((each) => mayMatch(partition, each));
    if (term.kind === "or") return term.terms.some((each) => mayMatch(partition, each));
    if (term.kind !== "descriptor" || term.descriptor.name !== partitioning.field) return true;
    return term.ranges.some((range) => overlaps(partitioning, partition, range));
  };
  return criterion ? visible.filter((partition) => mayMatch(partition, criterion)) : visible;
}

/** The range of the partitioning field that an L3 or L9 was started on, if that is its descriptor. */
export function rangeToRead(
  context: PartitionedCall,
  search: string,
  values: ByteString,
  descending: boolean,
): Promise<KeyRange | undefined> {
  return withLayout(context, ({ searches }, encoding) => {
    const { descriptor, range } = searches.memo(search).bindRange(values, encoding, descending);
    return descriptor.name === context.partitioning.field ? range : undefined;
  });
}

/** The key that a new record will most likely have. The nucleus has the last word. */
export function keyToStore(
  context: PartitionedCall,
  sets: readonly BufferSet[],
): Promise<ByteString | undefined> {
  return withLayout(context, ({ layout, formats }, encoding) => {
    let record = layout.emptyRecord();
    for (const set of sets) {
      const format = formats.memo(set.format || ".");
      if (format.needsAccess) return undefined;
      record = format.update(record, set.record, encoding);
    }
    return layout.sortKey(context.partitioning.field)?.keyOf(record);
  });
}

async function withLayout<Value>(
  { router, source, call, file, partitioning }: PartitionedCall,
  use: (compiled: Compiled, encoding: DataEncoding) => Value,
): Promise<Value | undefined> {
  const encoding = partitioning.field ? router.openings.encodingOf(source, call) : undefined;
  const compiled = encoding && (await router.layouts.of(file));
  try {
    return compiled && use(compiled, encoding);
  } catch (error) {
    if (error instanceof ResponseError) return undefined;
    throw error;
  }
}
