import { isDeepStrictEqual } from "node:util";
import { Code, ConnectError } from "@connectrpc/connect";
import type { SubscribeRequest } from "@inverta/api/cdc/v1/subscription";
import type { Subscription } from "@inverta/catalog";
import { nameProblem } from "@inverta/events";
import { messageOf } from "@inverta/service";
import { lookUpFiles } from "../look-up.ts";
import { foreignStreamMessage } from "../publish/event-stream.ts";
import { wholeFile } from "../publish/step.ts";
import {
  checkName,
  findSubscription,
  logEnd,
  type SubscriptionContext,
  startPublishing,
  streamOf,
} from "./context.ts";
import { editDefinition, editLimits, noLimits, wantedDefinition } from "./definition.ts";

/** Each holds a stream from plog and a window of messages. */
const SUBSCRIPTIONS_MAX = 256;

/** Returns false if it existed already. */
export async function subscribe(
  context: SubscriptionContext,
  request: SubscribeRequest,
  signal: AbortSignal,
): Promise<boolean> {
  const { catalog } = context;
  const { name, database, initialState: keepsCopies } = request;
  checkName(name);
  const found = await lookUpFiles(catalog, request);
  const files = found.files.map(({ file }) => file);
  const existing = await catalog.subscriptions.find(name);
  const definition = await editDefinition(
    catalog,
    database,
    { selections: {}, encoding: "json" },
    files,
    request,
  );
  const limits = editLimits(noLimits, request.limits);
  let created: Subscription | undefined;
  if (!existing) {
    await checkRoomFor(context, name, signal);
    const startPosition = await logEnd(catalog, database);
    created = await catalog.subscriptions.create({
      name,
      database,
      history: found.history,
      startPosition,
      ...definition,
      limits,
      keepsCopies,
      requests: keepsCopies
        ? [{ kind: "initial-state", at: startPosition, ranges: files.map(wholeFile) }]
        : [],
    });
  }
  const subscription = created ?? (await catalog.subscriptions.find(name));
  if (!subscription) throw new ConnectError(`subscription ${name} was deleted meanwhile`, Code.Aborted);
  const has = wantedDefinition(subscription);
  const taken = (detail: string): ConnectError =>
    new ConnectError(`subscription ${subscription.name} already exists, ${detail}`, Code.AlreadyExists);
  if (subscription.name !== name || subscription.database !== database || has.files.join() !== files.join())
    throw taken(`for file ${has.files.join(", ")} of database ${subscription.database}`);
  const textsOf = ({ selections }: typeof has): unknown[] =>
    files.map((file) => [selections[file]?.fields?.text, selections[file]?.filter?.text]);
  if (!isDeepStrictEqual(textsOf(has), textsOf(definition)))
    throw taken("with other fields or another filter");
  if (has.encoding !== definition.encoding) throw taken(`with the encoding ${has.encoding}`);
  if (!isDeepStrictEqual(subscription.limits, limits)) throw taken("with other limits");
  if (subscription.keepsCopies !== keepsCopies)
    throw taken(`${keepsCopies ? "without" : "with"} an initial state`);
  await startPublishing(context, subscription);
  return created !== undefined;
}

export async function unsubscribe(
  { catalog, nats, publishers }: SubscriptionContext,
  name: string,
  signal: AbortSignal,
): Promise<void> {
  const subscription = await findSubscription(catalog, name);
  const refuse = (error: unknown): never => {
    const reason = error instanceof ConnectError ? error.rawMessage : messageOf(error);
    throw new ConnectError(
      `the stream of subscription ${name} cannot be deleted: ${reason}`,
      Code.Unavailable,
    );
  };
  const stream = await streamOf(nats, name, signal).catch(refuse);
  // The stream goes first: a crash in between leaves a subscription to delete again, not a stream without one.
  await publishers.whileStopped(subscription, async () => {
    await stream.delete(subscription).catch(refuse);
    await catalog.subscriptions.delete(subscription);
  });
}

export async function deleteStrayStream(
  { catalog, nats }: SubscriptionContext,
  name: string,
  signal: AbortSignal,
): Promise<void> {
  const problem = nameProblem(name);
  if (problem) throw new ConnectError(problem, Code.InvalidArgument);
  if ((await catalog.subscriptions.list()).some((subscription) => subscription.name === name))
    throw new ConnectError(
      `subscription ${name} exists, so its stream is not stray`,
      Code.FailedPrecondition,
    );
  const stream = await streamOf(nats, name, signal);
  if (!(await stream.info())) throw new ConnectError(`NATS has no stream ${stream.name}`, Code.NotFound);
  await stream.deleteWhoeverOwns();
}

async function checkRoomFor(
  { catalog, nats }: SubscriptionContext,
  name: string,
  signal: AbortSignal,
): Promise<void> {
  if ((await catalog.subscriptions.list()).length >= SUBSCRIPTIONS_MAX) {
    throw new ConnectError(
      `there are ${SUBSCRIPTIONS_MAX} subscriptions, which is the limit`,
      Code.ResourceExhausted,
    );
  }
  // Where NATS does not answer, the publisher makes this check later.
  if (!nats.isConnected) return;
  const stream = await streamOf(nats, name, signal);
  // An identical call may have created both just now.
  if ((await stream.info().catch(() => undefined)) && !(await catalog.subscriptions.find(name))) {
    throw new ConnectError(foreignStreamMessage(stream), Code.AlreadyExists);
  }
}
