import { type Client, Code, ConnectError } from "@connectrpc/connect";
import type { PlogService } from "@inverta/api/plog/v1/plog";
import type { Catalog, Subscription } from "@inverta/catalog";
import { nameProblem, referenceProblem } from "@inverta/events";
import { type NatsLink, settlesWithin } from "@inverta/service";
import { readLogPositions } from "@inverta/store";
import { EventStream } from "../publish/event-stream.ts";
import type { Publishers } from "../publish/publishers.ts";
import type { Admissions } from "../readers/admissions.ts";

const RESUME_WAIT_MS_MAX = 10_000;

export interface SubscriptionContext {
  readonly catalog: Catalog;
  readonly nats: NatsLink;
  readonly plog: Client<typeof PlogService>;
  readonly publishers: Publishers;
  readonly admissions: Admissions | undefined;
}

export function checkName(name: string): void {
  const problem = nameProblem(name);
  if (problem) throw new ConnectError(problem, Code.InvalidArgument);
}

/** An ordinary subscription, or one member. */
export async function findSubscription(catalog: Catalog, name: string): Promise<Subscription> {
  const [subscription, ...others] = await findMembers(catalog, name);
  if (subscription.name === name) return subscription;
  const names = [subscription, ...others].map((member) => member.name).join(", ");
  throw new ConnectError(
    `subscription ${name} has a member for each database; name one of ${names}`,
    Code.FailedPrecondition,
  );
}

/** The same, or else all members of a subscription to a partitioned file. */
export async function findMembers(
  catalog: Catalog,
  name: string,
): Promise<[Subscription, ...Subscription[]]> {
  const problem = referenceProblem(name);
  if (problem) throw new ConnectError(problem, Code.InvalidArgument);
  const subscription = await catalog.subscriptions.find(name);
  if (subscription?.name === name) return [subscription];
  const [first, ...others] = await catalog.subscriptions.membersOf(name);
  if (first?.partitioned?.subscription === name) return [first, ...others];
  throw new ConnectError(`there is no subscription ${name}`, Code.NotFound);
}

/** From PostgreSQL itself, so that it works while plog is down. */
export async function logEnd(catalog: Catalog, database: number): Promise<number> {
  const positions = await readLogPositions(catalog.sql, database);
  if (!positions) throw new ConnectError(`there is no database ${database}`, Code.NotFound);
  return positions.end;
}

export async function streamOf(nats: NatsLink, name: string, signal: AbortSignal): Promise<EventStream> {
  if (!nats.isConnected) throw new ConnectError("NATS is out of reach", Code.Unavailable);
  return EventStream.of(await nats.connection(signal), name);
}

/** Gives its publisher a while to set up the stream. */
export async function startPublishing(
  { nats, publishers, admissions }: SubscriptionContext,
  subscription: Subscription,
): Promise<void> {
  await admissions?.review();
  await publishers.refresh();
  const publisher = publishers.find(subscription);
  if (publisher && nats.isConnected) await settlesWithin(RESUME_WAIT_MS_MAX, publisher.resumed);
}
