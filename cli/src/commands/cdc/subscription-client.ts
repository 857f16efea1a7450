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

/** Database 0 is any. */
export async function find(
  client: SubscriptionClient,
  name: string,
  database: number,
): Promise<Subscription> {
  const { subscriptions } = await client.listSubscriptions({ database });
  const found = subscriptions.find((subscription) => subscription.name === name);
  if (found) return found;
  const place = database === 0 ? "" : ` in database ${database}`;
  throw new Error(`there is no subscription ${name}${place} (see "inverta cdc list")`);
}

/** A client, once the subscription is known to be in the database. */
export async function connectFor(name: string, database: number): Promise<SubscriptionClient> {
  const client = await connect();
  await find(client, name, database);
  return client;
}
