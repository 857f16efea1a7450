import type { Client } from "@connectrpc/connect";
import type { Subscription, SubscriptionService } from "@inverta/api/cdc/v1/subscription";
import { openPlatform, type Platform } from "../../platform.ts";

export type SubscriptionClient = Client<typeof SubscriptionService>;

export async function connect(given?: Platform): Promise<SubscriptionClient> {
  const platform = given ?? (await openPlatform());
  const { connectTo } = await import("@inverta/service/client");
  const { SubscriptionService } = await import("@inverta/api/cdc/v1/subscription");
  return connectTo(SubscriptionService, platform.address("cdc"), platform.token);
}

/** The subscription or member of that name, or else all members. Database 0 is any. */
export async function find(
  client: SubscriptionClient,
  name: string,
  database: number,
): Promise<Subscription[]> {
  const { subscriptions } = await client.listSubscriptions({ database });
  const found = subscriptions.filter(
    (each) =>
      each.name === name ||
      (each.membership?.subscription === name && [0, each.membership.database].includes(database)),
  );
  if (found.length > 0) return found;
  const place = database === 0 ? "" : ` in database ${database}`;
  throw new Error(`there is no subscription ${name}${place} (see "inverta cdc list")`);
}

/** Runs `work` for the subscription, or for each of its members in turn. */
export async function forMembers<Result>(
  name: string,
  database: number,
  work: (client: SubscriptionClient, name: string) => Promise<Result>,
): Promise<Result[]> {
  const client = await connect();
  const results: Result[] = [];
  for (const member of await find(client, name, database)) results.push(await work(client, member.name));
  return results;
}

/** A client, once the subscription is known to be in the database. */
export async function connectFor(name: string, database: number): Promise<SubscriptionClient> {
  const client = await connect();
  await find(client, name, database);
  return client;
}
