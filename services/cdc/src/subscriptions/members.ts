// A subscription to a partitioned file is an ordinary one for each real database, since each has its own log.
import { isDeepStrictEqual } from "node:util";
import { Code, ConnectError } from "@connectrpc/connect";
import { Encoding, type Selection, type SubscribeRequest } from "@inverta/api/cdc/v1/subscription";
import type { Catalog, PartitionedFile, SubscribedFile, Subscription } from "@inverta/catalog";
import { memberNameOf } from "@inverta/events";
import { IsnFormat } from "@inverta/store/partitioning";
import { invalid } from "./definition.ts";

export interface Member {
  name: string;
  database: number;
  files: number[];
  partitioned: SubscribedFile | null;
}

/** For a real database, the subscription itself. */
export async function planMembers(catalog: Catalog, request: SubscribeRequest): Promise<Member[]> {
  const { name, database, files } = request;
  const routing = await catalog.routing.read();
  const virtual = routing.files.filter((each) => each.database === database);
  if (virtual.length === 0) return [{ name, database, files, partitioned: null }];
  if (new Set(files).size !== 1)
    throw invalid(`database ${database} is virtual, so a subscription takes exactly one of its files`);
  const found = virtual.find(({ file }) => file === files[0]);
  if (!found) throw new ConnectError(`database ${database} has no file ${files[0]}`, Code.NotFound);
  const partitioned = { subscription: name, ...found };
  checkEncoding(partitioned, request.encoding);
  const { partitions } = found.partitioning;
  const foreign = partitions.find((each) => routing.attached.some(({ number }) => number === each.database));
  if (foreign)
    throw new ConnectError(
      `partition ${foreign.id} lies in the attached database ${foreign.database}, whose log only its own platform can read`,
      Code.FailedPrecondition,
    );
  return [...Map.groupBy(partitions, (each) => each.database)].map(([real, own]) => ({
    name: memberNameOf(name, real),
    database: real,
    files: own.map(({ file }) => file),
    partitioned,
  }));
}

/** The name under which it was made. */
export function wholeNameOf({ name, partitioned }: Pick<Subscription, "name" | "partitioned">): string {
  return partitioned?.subscription ?? name;
}

export function memberNamesOf({ subscription, partitioning }: SubscribedFile): string[] {
  return [...new Set(partitioning.partitions.map(({ database }) => memberNameOf(subscription, database)))];
}

export function checkEncoding(partitioned: SubscribedFile | null, encoding: Encoding): void {
  if (partitioned && encoding === Encoding.PROTOBUF && new IsnFormat(partitioned.partitioning).isExtreme)
    throw invalid("a protobuf notice has no room for the ISNs of an extreme file; use the encoding json");
}

/** What is chosen for the partitioned file holds for each of a member's partitions. */
export function ownSelections(partitioned: SubscribedFile | null, selections: Selection[]): Selection[] {
  if (!partitioned) return selections;
  return selections.map((selection) => {
    if ([0, partitioned.file].includes(selection.file)) return { ...selection, file: 0 };
    throw invalid(`file ${selection.file} is not among the subscription's files`);
  });
}

/** Whether they have the same partitions with the same ISNs. Ranges and access do not concern events. */
export function isSameFile(a: PartitionedFile | null, b: PartitionedFile | null): boolean {
  const essenceOf = (given: PartitionedFile | null): unknown =>
    given && [
      [given.database, given.file, given.partitioning.isnBits],
      given.partitioning.partitions.map(({ database, file }) => [database, file]),
    ];
  return isDeepStrictEqual(essenceOf(a), essenceOf(b));
}

export async function outdatedPartitions(catalog: Catalog, { partitioned }: Subscription): Promise<string[]> {
  if (!partitioned) return [];
  const { database, file } = partitioned;
  const current = await catalog.routing.findFile(database, file);
  if (current && isSameFile(current, partitioned)) return [];
  return [
    `file ${file} of database ${database} has been ${current ? "defined anew" : "dropped"}, and this still publishes its earlier partitions and ISNs`,
  ];
}
