import { type Catalog, subscriptionReader } from "@inverta/catalog";
import { neededPosition } from "./checkpointer.ts";
import { type EventStream, isOwnedBy } from "./event-stream.ts";

/** Lets go of the large objects and overflowed messages that no event in the stream refers to any more. */
export async function releaseValues(catalog: Catalog, stream: EventStream, name: string): Promise<void> {
  // Read before the stream, so that whatever is published meanwhile lies after this checkpoint.
  const subscription = await catalog.subscriptions.find(name);
  const info = await stream.info();
  if (!subscription || !info || !isOwnedBy(info, subscription)) return;
  const { first_seq: first, messages } = info.state;
  const oldest = messages > 0 ? await stream.cursorAt(first) : subscription;
  if (!oldest) return;
  const { replay } = subscription;
  const replayed = replay && replay.sequence >= first ? replay.position : Number.POSITIVE_INFINITY;
  const objectsPosition = Math.min(
    oldest.position,
    replayed,
    subscription.position,
    neededPosition(subscription),
  );
  const reader = subscriptionReader(subscription);
  if ((await catalog.readers.find(reader))?.objectsPosition !== objectsPosition)
    await catalog.readers.advance(reader, { objectsPosition });
  await catalog.subscriptions.dropOverflowBefore(subscription.id, first);
}
