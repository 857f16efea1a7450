// The rules that hold for a partitioned file, whether its partitions exist or a split is to make them.
import { Code, ConnectError } from "@connectrpc/connect";
import { PartitionAccess as Access } from "@inverta/api/gateway/v1/partition";
import {
  databaseNumberMax,
  fileNumberMax,
  type Partition,
  type PartitionAccess,
  type PartitionedFile,
  type RoutingState,
} from "@inverta/catalog";
import { fromByteString, InputError } from "@inverta/encoding";
import { type FileLayout, highKeyOf, partitionKeyOf } from "@inverta/record";
import { EXTREME_ISN_BITS } from "./isn-format.ts";

const FILES_MAX = 10_000;
const PARTITIONS_MAX = 255;

export const accesses = new Map<Access, PartitionAccess>([
  [Access.FULL, "full"],
  [Access.READ, "read"],
  [Access.NONE, "none"],
  [Access.ONLY, "only"],
]);

/** Throws unless a partitioned file can have these numbers. */
export function checkVirtualFile(
  { databases, attached, files }: RoutingState,
  { database, file }: { database: number; file: number },
  replace = false,
): void {
  checkCount("the database number", database, databaseNumberMax);
  checkCount("the file number", file, fileNumberMax);
  if (databases.includes(database) || attached.some(({ number }) => number === database))
    throw new ConnectError(
      `database ${database} has a nucleus; a partitioned file needs a number that no real database has`,
      Code.FailedPrecondition,
    );
  if (!replace && files.some((other) => other.database === database && other.file === file))
    throw new ConnectError(`database ${database} has a file ${file} already`, Code.AlreadyExists);
  if (files.length >= FILES_MAX)
    throw new ConnectError(`there may be ${FILES_MAX} partitioned files`, Code.ResourceExhausted);
}

/** All files of a virtual database keep their ET data where the first one does. */
export function withHome({ files }: RoutingState, planned: PartitionedFile): PartitionedFile {
  const { home } = (files.find(({ database }) => database === planned.database) ?? planned).partitioning;
  return { ...planned, partitioning: { ...planned.partitioning, home } };
}

/** Throws unless there is room for that many partitions. A `partitionsMax` of 0 is the default. */
export function isnBitsOf(count: number, wanted: { partitionsMax: number; extreme: boolean }): number {
  const partitionsMax = wanted.partitionsMax || PARTITIONS_MAX;
  checkCount("the greatest number of partitions", partitionsMax, PARTITIONS_MAX);
  checkCount("the number of partitions", count, partitionsMax);
  return wanted.extreme ? EXTREME_ISN_BITS : Math.clz32(partitionsMax);
}

/** The high value of the partition that follows the `earlier` ones. */
export function highOf(
  layout: FileLayout,
  field: string,
  text: string | undefined,
  earlier: readonly Partition[],
  isLast: boolean,
): Partition["high"] {
  const id = earlier.length + 1;
  if (!field && text !== undefined) throw invalid("high values need a partitioning field");
  if (!field) return undefined;
  let high: Partition["high"];
  try {
    partitionKeyOf(layout, field);
    if (text !== undefined)
      high = { text, key: fromByteString(highKeyOf(layout, field, text)).toString("hex") };
  } catch (error) {
    throw error instanceof InputError ? invalid(`partition ${id}: ${error.message}`) : error;
  }
  if (!high && !isLast)
    throw invalid(`partition ${id} needs a high value: only the last may take all that is left`);
  const below = earlier.at(-1)?.high;
  if (high && below && high.key <= below.key)
    throw invalid(
      `the ranges of partitions ${id - 1} and ${id} overlap: high values must ascend, but ${high.text} does not come after ${below.text}`,
    );
  return high;
}

function checkCount(name: string, value: number, max: number): void {
  if (value < 1 || value > max) throw invalid(`${name} must be from 1 to ${max}`);
}

function invalid(message: string): ConnectError {
  return new ConnectError(message, Code.InvalidArgument);
}
