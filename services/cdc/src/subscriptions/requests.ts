// A request is stored while the publisher is stopped, with the log's end as its position. Nothing beyond that
// has been published, so it takes effect exactly there, however far behind the subscription is.

import { isDeepStrictEqual } from "node:util";
import { Code, ConnectError } from "@connectrpc/connect";
import type {
  ChangeSubscriptionRequest,
  ReplayRequest,
  SendInitialStateRequest,
} from "@inverta/api/cdc/v1/subscription";
import { type Subscription, type SubscriptionChanges, subscriptionReader } from "@inverta/catalog";
import { isnMax } from "@inverta/record";
import { lookUpFiles } from "../look-up.ts";
import { carriedFilesOf } from "./carried-files.ts";
import { findSubscription, logEnd, type SubscriptionContext, startPublishing } from "./context.ts";
import { editDefinition, editLimits, invalid, wantedDefinition } from "./definition.ts";
import { checkEncoding, ownSelections } from "./members.ts";

const WAITING_MAX = 100;

type Edit<Result> = (
  subscription: Subscription,
  end: number,
) => Promise<{ changes: SubscriptionChanges; position: Result }>;

async function edit<Result>(context: SubscriptionContext, name: string, make: Edit<Result>): Promise<Result> {
  const { catalog, publishers } = context;
  const found = await findSubscription(catalog, name);
  const position = await publishers.whileStopped(found, async () => {
    const subscription = await findSubscription(catalog, name);
    const { changes, position } = await make(subscription, await logEnd(catalog, subscription.database));
    if (subscription.id !== found.id || !(await catalog.subscriptions.update(subscription, changes)))
      throw new ConnectError(`subscription ${name} was changed meanwhile; try again`, Code.Aborted);
    // Before anything of an added file is published.
    await context.admissions?.review();
    return position;
  });
  await startPublishing(context, found);
  return position;
}

function checkRoom({ name, requests, initialStates, files }: Subscription): void {
  if (requests.length < WAITING_MAX && initialStates.length < files.length + WAITING_MAX) return;
  throw new ConnectError(
    `subscription ${name} has ${WAITING_MAX} requests or initial states waiting, which is the limit`,
    Code.ResourceExhausted,
  );
}

/** Returns the position after which a new definition applies, if there is one. */
export function changeSubscription(
  context: SubscriptionContext,
  request: ChangeSubscriptionRequest,
): Promise<number | undefined> {
  const { catalog } = context;
  const { addFiles, removeFiles } = request;
  return edit(context, request.name, async (subscription, at) => {
    const { database, requests, partitioned } = subscription;
    if (partitioned && addFiles.length + removeFiles.length > 0)
      throw invalid(
        "a subscription to a partitioned file has exactly that file; make another for other files",
      );
    checkEncoding(partitioned, request.encoding);
    const old = wantedDefinition(subscription);
    if (addFiles.length > 0) await lookUpFiles(catalog, { database, files: addFiles });
    const stranger = removeFiles.find((file) => !old.files.includes(file));
    if (stranger !== undefined) throw invalid(`file ${stranger} is not among the subscription's files`);
    const files = [...new Set([...old.files, ...addFiles]).difference(new Set(removeFiles))].sort(
      (a, b) => a - b,
    );
    if (files.length === 0) throw invalid("a subscription needs at least one file");
    const definition = await editDefinition(catalog, database, old, files, {
      encoding: request.encoding,
      selections: ownSelections(partitioned, request.selections),
    });
    const changes = {
      limits: editLimits(subscription.limits, request.limits),
      paused: request.paused ?? subscription.paused,
      carriedFiles: carriedFilesOf(subscription, addFiles),
    };
    if (isDeepStrictEqual(definition, old)) return { changes, position: undefined };
    checkRoom(subscription);
    return {
      changes: { ...changes, requests: [...requests, { kind: "change", at, definition }] },
      position: at,
    };
  });
}

/** Returns the position after which it starts. */
export function sendInitialState(
  context: SubscriptionContext,
  { name, file: named, fromIsn = 1, toIsn = isnMax }: SendInitialStateRequest,
): Promise<number> {
  if (fromIsn < 1 || toIsn > isnMax) throw invalid(`ISNs run from 1 to ${isnMax}`);
  if (toIsn < fromIsn) throw invalid(`the last ISN, ${toIsn}, lies before the first, ${fromIsn}`);
  return edit(context, name, async (subscription, at) => {
    const { files } = wantedDefinition(subscription);
    const { partitioned } = subscription;
    if (partitioned && (fromIsn !== 1 || toIsn !== isnMax))
      throw invalid(
        "the initial state of a partitioned file takes no ISN range; name a member to send only its partitions",
      );
    const file = named === partitioned?.file ? 0 : named;
    if (file !== 0 && (partitioned || !files.includes(file)))
      throw invalid(`file ${file} is not among the subscription's files`);
    checkRoom(subscription);
    const ranges = (file === 0 ? files : [file]).map((each) => ({ file: each, fromIsn, toIsn }));
    return {
      changes: { requests: [...subscription.requests, { kind: "initial-state", at, ranges }] },
      position: at,
    };
  });
}

/** Returns the position after which it goes on. */
export async function replay(
  context: SubscriptionContext,
  { name, from }: ReplayRequest,
  signal: AbortSignal,
): Promise<number> {
  const { catalog, plog } = context;
  const { database } = await findSubscription(catalog, name);
  if (from.case === undefined) throw invalid("name a position, a time or a checkpoint");
  let asked: number | undefined;
  if (from.case === "afterPosition") asked = Number(from.value);
  else if (from.case !== "now")
    asked = Number((await plog.findPosition({ database, point: from }, { signal })).position);
  return edit(context, name, async (subscription, end) => {
    const position = asked ?? end;
    if (position > end) {
      const text = `position ${position} is past the end of the log of database ${database}, which is ${end}`;
      throw new ConnectError(text, Code.FailedPrecondition);
    }
    const id = subscriptionReader(subscription);
    const reader = await catalog.readers.find(id);
    await catalog.readers.place(id, position);
    await catalog.readers.advance(id, {
      objectsPosition: Math.min(position, reader?.objectsPosition ?? position),
    });
    // The replay is to have the latest definition. An initial state waits until the replay has caught up.
    const waiting = subscription.requests;
    const changes = waiting.filter(({ kind }) => kind === "change").map((request) => ({ ...request, at: 0 }));
    const { files } = wantedDefinition(subscription);
    const initialStates = waiting.flatMap((request) =>
      request.kind === "initial-state"
        ? { ...request, ranges: request.ranges.filter(({ file }) => files.includes(file)) }
        : [],
    );
    return {
      changes: { requests: [...changes, { kind: "replay", at: 0, position }, ...initialStates] },
      position,
    };
  });
}
