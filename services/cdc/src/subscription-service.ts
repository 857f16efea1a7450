import { Code, ConnectError, type ServiceImpl } from "@connectrpc/connect";
import { Right } from "@inverta/api/access/v1/right";
import type { SubscriptionService } from "@inverta/api/cdc/v1/subscription";
import { callerOf, mayWatch, requireRead } from "@inverta/service";
import { carriedFilesOf } from "./subscriptions/carried-files.ts";
import {
  findMembers,
  findSubscription,
  type SubscriptionContext,
  streamOf,
} from "./subscriptions/context.ts";
import { describeStream, describeSubscription } from "./subscriptions/describe.ts";
import { readLargeObject, readOverflow } from "./subscriptions/large-values.ts";
import { changeSubscription, replay, sendInitialState } from "./subscriptions/requests.ts";
import { deleteStrayStream, subscribe, unsubscribe } from "./subscriptions/subscribe.ts";

export function subscriptionService(context: SubscriptionContext): ServiceImpl<typeof SubscriptionService> {
  const { catalog, nats } = context;
  const describe = async (name: string): ReturnType<typeof describeSubscription> =>
    describeSubscription(context, await findSubscription(catalog, name));
  return {
    async subscribe(request, { signal }) {
      const created = await subscribe(context, request, signal);
      const found = await findMembers(catalog, request.name);
      const members = await Promise.all(found.map((each) => describeSubscription(context, each)));
      return { subscription: members[0], created, members: found[0].partitioned ? members : [] };
    },

    async changeSubscription(request) {
      const at = await changeSubscription(context, request);
      return {
        subscription: await describe(request.name),
        position: at === undefined ? undefined : BigInt(at),
      };
    },

    async sendInitialState(request) {
      const position = BigInt(await sendInitialState(context, request));
      return { subscription: await describe(request.name), position };
    },

    async replay(request, { signal }) {
      const position = BigInt(await replay(context, request, signal));
      return { subscription: await describe(request.name), position };
    },

    async listSubscriptions({ database }, { values }) {
      const named = (await catalog.subscriptions.list()).filter((each) =>
        [0, each.database, each.partitioned?.database].includes(database),
      );
      const isKnown = async (): Promise<boolean> =>
        Boolean(await catalog.databases.find(database)) ||
        (await catalog.routing.read()).files.some((file) => file.database === database);
      if (database !== 0 && named.length === 0 && !(await isKnown()))
        throw new ConnectError(await catalog.routing.explainAbsence(database), Code.NotFound);
      const chosen = named.filter((each) =>
        mayWatch(callerOf({ values }), each.database, carriedFilesOf(each)),
      );
      return { subscriptions: await Promise.all(chosen.map((each) => describeSubscription(context, each))) };
    },

    async getSubscription({ name }, { signal, values }) {
      const subscription = await findSubscription(catalog, name);
      const caller = callerOf({ values });
      if (!caller.may(Right.OPERATE))
        requireRead(caller, subscription.database, carriedFilesOf(subscription));
      const stream = await streamOf(nats, name, signal)
        .then((found) => describeStream(found, subscription))
        .catch(() => undefined);
      return { subscription: await describeSubscription(context, subscription), stream };
    },

    async dropConsumer({ name, consumer }, { signal }) {
      const subscription = await findSubscription(catalog, name);
      const stream = await streamOf(nats, name, signal);
      const found = (await stream.consumers(subscription)).find((each) => each.name === consumer);
      if (!found) {
        const quoted = JSON.stringify(consumer.slice(0, 80));
        throw new ConnectError(`subscription ${name} has no consumer ${quoted}`, Code.NotFound);
      }
      await stream.dropConsumer(found);
      return {};
    },

    async unsubscribe({ name, stray }, { signal }) {
      await (stray ? deleteStrayStream : unsubscribe)(context, name, signal);
      return {};
    },

    readLargeObject: (request, { values }) => readLargeObject(catalog, request, callerOf({ values })),
    readOverflow: (request, { values }) => readOverflow(catalog, request, callerOf({ values })),
  };
}
