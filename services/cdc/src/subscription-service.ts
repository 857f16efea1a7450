import { create } from "@bufbuild/protobuf";
import { Code, ConnectError, type ServiceImpl } from "@connectrpc/connect";
import {
  type Subscription as SubscriptionMessage,
  SubscriptionSchema,
  type SubscriptionService,
} from "@inverta/api/cdc/v1/subscription";
import type { Catalog, Subscription } from "@inverta/catalog";
import { messageOf, type NatsLink, settlesWithin } from "@inverta/service";
import { readLogPositions } from "@inverta/store";
import { allSubjectsOf, nameProblem, streamNameOf } from "./events/names.ts";
import { lookUpFiles } from "./look-up.ts";
import { EventStream, foreignStreamMessage } from "./publish/event-stream.ts";
import type { Publishers } from "./publish/publishers.ts";

/** Each holds a stream from plog and a window of messages. */
const SUBSCRIPTIONS_MAX = 256;
const STREAM_WAIT_MS_MAX = 10_000;

export interface SubscriptionDependencies {
  readonly catalog: Catalog;
  readonly nats: NatsLink;
  readonly publishers: Publishers;
}

export function subscriptionService(
  dependencies: SubscriptionDependencies,
): ServiceImpl<typeof SubscriptionService> {
  const { catalog, nats, publishers } = dependencies;
  return {
    async subscribe(request, { signal }) {
      const { name, database } = request;
      checkName(name);
      const found = await lookUpFiles(catalog, request);
      const files = found.files.map(({ file }) => file);
      let created: Subscription | undefined;
      if (!(await catalog.subscriptions.find(name))) {
        await checkRoomFor(dependencies, name, signal);
        const startPosition = await logEnd(catalog, database);
        created = await catalog.subscriptions.create({
          name,
          database,
          files,
          history: found.history,
          startPosition,
        });
      }
      const subscription = created ?? (await catalog.subscriptions.find(name));
      if (!subscription) throw new ConnectError(`subscription ${name} was deleted meanwhile`, Code.Aborted);
      if (
        subscription.name !== name ||
        subscription.database !== database ||
        subscription.files.join() !== files.join()
      ) {
        throw new ConnectError(
          `subscription ${subscription.name} already exists, for file ${subscription.files.join(", ")} of database ${subscription.database}`,
          Code.AlreadyExists,
        );
      }
      await publishers.refresh();
      const publisher = publishers.find(subscription);
      if (publisher && nats.isConnected) await settlesWithin(STREAM_WAIT_MS_MAX, publisher.streamSettled());
      return { subscription: await describe(dependencies, subscription), created: created !== undefined };
    },

    async listSubscriptions({ database }) {
      if (database !== 0 && !(await catalog.databases.find(database))) {
        throw new ConnectError(`there is no database ${database}`, Code.NotFound);
      }
      const chosen = (await catalog.subscriptions.list()).filter(
        (each) => database === 0 || each.database === database,
      );
      return { subscriptions: await Promise.all(chosen.map((each) => describe(dependencies, each))) };
    },

    async unsubscribe({ name }, { signal }) {
      checkName(name);
      const subscription = await catalog.subscriptions.find(name);
      if (subscription?.name !== name)
        throw new ConnectError(`there is no subscription ${name}`, Code.NotFound);
      const unavailable = (reason: string): ConnectError =>
        new ConnectError(`the stream of subscription ${name} cannot be deleted: ${reason}`, Code.Unavailable);
      if (!nats.isConnected) throw unavailable("NATS is out of reach");
      const stream = await EventStream.of(await nats.connection(signal), name);
      // The stream goes first: a crash in between leaves a subscription to delete again, not a stream without one.
      await publishers.whileStopped(subscription, async () => {
        await stream.delete(subscription).catch((error) => Promise.reject(unavailable(messageOf(error))));
        await catalog.subscriptions.delete(subscription);
      });
      return {};
    },
  };
}

function checkName(name: string): void {
  const problem = nameProblem(name);
  if (problem) throw new ConnectError(problem, Code.InvalidArgument);
}

async function checkRoomFor(
  { catalog, nats }: SubscriptionDependencies,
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
  const stream = await EventStream.of(await nats.connection(signal), name);
  // An identical call may have created both just now.
  if ((await stream.info().catch(() => undefined)) && !(await catalog.subscriptions.find(name))) {
    throw new ConnectError(foreignStreamMessage(stream), Code.AlreadyExists);
  }
}

/** From PostgreSQL itself, so that subscribing works while plog is down. */
async function logEnd(catalog: Catalog, database: number): Promise<number> {
  const positions = await readLogPositions(catalog.sql, database);
  if (!positions) throw new ConnectError(`there is no database ${database}`, Code.NotFound);
  return positions.end;
}

async function describe(
  { catalog, publishers }: SubscriptionDependencies,
  subscription: Subscription,
): Promise<SubscriptionMessage> {
  const { name, database, files, history, startPosition, warning } = subscription;
  const publisher = publishers.find(subscription);
  const position = publisher?.position ?? subscription.position;
  return create(SubscriptionSchema, {
    name,
    database,
    files,
    history,
    stream: streamNameOf(name),
    subjects: allSubjectsOf(name),
    startPosition: BigInt(startPosition),
    position: BigInt(position),
    lag: BigInt(Math.max(0, (await logEnd(catalog, database)) - position)),
    problem: publisher?.problem,
    warning: warning ?? "",
  });
}
