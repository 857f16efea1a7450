import type { MessageInitShape } from "@bufbuild/protobuf";
import {
  Encoding,
  type StreamStatusSchema,
  type SubscriptionSchema,
  WhenFull,
} from "@inverta/api/cdc/v1/subscription";
import type { Catalog, CatalogFile, Subscription } from "@inverta/catalog";
import { allSubjectsOf, streamNameOf } from "@inverta/events";
import { neededPosition } from "../publish/checkpointer.ts";
import type { EventStream } from "../publish/event-stream.ts";
import { logEnd, type SubscriptionContext } from "./context.ts";
import { wantedDefinition } from "./definition.ts";
import { outdatedPartitions } from "./members.ts";

export async function describeSubscription(
  { catalog, publishers }: SubscriptionContext,
  stored: Subscription,
): Promise<MessageInitShape<typeof SubscriptionSchema>> {
  const { name, database, history, startPosition, limits, paused, keepsCopies, warning } = stored;
  const publisher = publishers.find(stored);
  // A step counts as done only when JetStream has its messages.
  const progress = publisher?.progress ?? stored;
  const { files, selections, encoding } = wantedDefinition(stored);
  const position = neededPosition(progress);
  const waiting = progress.requests.flatMap((request) =>
    request.kind === "initial-state" ? request.ranges : [],
  );
  const changeAt = progress.requests.findLast(({ kind }) => kind === "change")?.at;
  return {
    name,
    database,
    files,
    history,
    membership: stored.partitioned ?? undefined,
    stream: streamNameOf(name),
    subjects: allSubjectsOf(name),
    startPosition: BigInt(startPosition),
    position: BigInt(position),
    lag: BigInt(Math.max(0, (await logEnd(catalog, database)) - position)),
    problem: publisher?.problem,
    warning: [
      warning,
      ...(await outdatedPartitions(catalog, stored)),
      ...(await outdatedSelections(catalog, database, selections)),
      ...membersLeftOut(await catalog.files.list(database), files),
    ]
      .filter(Boolean)
      .join("; "),
    selections: Object.entries(selections).map(([file, { fields, filter }]) => ({
      file: Number(file),
      fields: fields?.text,
      filter: filter?.text,
    })),
    encoding: encoding === "json" ? Encoding.JSON : Encoding.PROTOBUF,
    limits: {
      bytesMax: BigInt(limits.bytesMax),
      ageSecondsMax: limits.ageSecondsMax,
      whenFull: limits.whenFull === "stall" ? WhenFull.STALL : WhenFull.DROP,
    },
    paused,
    initialState: keepsCopies,
    initialStates: [
      ...progress.initialStates,
      ...waiting.map((range) => ({ ...range, nextIsn: range.fromIsn })),
    ],
    changePosition: changeAt === undefined ? undefined : BigInt(changeAt),
  };
}

/** A change is logged under the member that has the record, also if the program named the anchor. */
export function membersLeftOut(all: readonly CatalogFile[], files: readonly number[]): string[] {
  return all
    .filter(({ file, parameters }) => files.includes(parameters.expandedAnchor ?? 0) && !files.includes(file))
    .map(
      ({ file, parameters }) =>
        `file ${file} of expanded file ${parameters.expandedAnchor} is not among its files, so its changes are left out`,
    );
}

/** A file number that is defined anew keeps its filter and fields, which may then let nothing through. */
async function outdatedSelections(
  catalog: Catalog,
  database: number,
  selections: Subscription["selections"],
): Promise<string[]> {
  const warnings: string[] = [];
  for (const [key, { fields, filter }] of Object.entries(selections)) {
    const file = Number(key);
    const current = await catalog.files.find(database, file);
    const version = Math.min(
      fields?.fdtVersion ?? Number.POSITIVE_INFINITY,
      filter?.fdtVersion ?? Number.POSITIVE_INFINITY,
    );
    if (!current || version >= current.version) continue;
    const lines = new Set(current.fdt.split("\n"));
    const earlier = await catalog.files.findVersion(database, file, version);
    if (earlier?.fdt.split("\n").every((line) => lines.has(line))) continue;
    warnings.push(
      `file ${file} has other fields than when its filter or fields were chosen; give them again with "inverta cdc change"`,
    );
  }
  return warnings;
}

export async function describeStream(
  stream: EventStream,
  subscription: Subscription,
): Promise<MessageInitShape<typeof StreamStatusSchema> | undefined> {
  const info = await stream.info();
  if (!info) return undefined;
  const { messages, bytes, last_seq: last } = info.state;
  return {
    messages: BigInt(messages),
    bytes: BigInt(bytes),
    consumers: (await stream.consumers(subscription)).map(({ name, sequence }) => ({
      name,
      lag: BigInt(Math.max(0, last - sequence)),
    })),
  };
}
