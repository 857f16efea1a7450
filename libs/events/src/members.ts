// A subscription to a partitioned file has a member, with a stream, for each real database. The stream of its
// own name stays empty, and lists them, so that a reader needs nothing but NATS to find them.
import type { JetStreamManager, StreamInfo } from "@nats-io/jetstream";
import { membersKey, streamNameOf } from "./names.ts";
import { findStream, NoStreamError } from "./read-stream.ts";

export interface MemberStream {
  subscription: string;
  info: StreamInfo;
}

/** The streams that hold a subscription's messages: its own, or its members'. Empty if it has none. */
export async function findStreams(manager: JetStreamManager, subscription: string): Promise<MemberStream[]> {
  const info = await findStream(manager, streamNameOf(subscription));
  const members = info?.config.metadata?.[membersKey];
  if (!members) return info ? [{ subscription, info }] : [];
  return Promise.all(
    members.split(",").map(async (member) => {
      const found = await findStream(manager, streamNameOf(member));
      if (!found) throw new NoStreamError(`member ${member} of subscription ${subscription} has no stream`);
      return { subscription: member, info: found };
    }),
  );
}

/**
 * The items of several sources as they come, those of each in their order. It reads one item ahead in each but
 * the last to yield, so a busy source cannot starve another. The sources must end when their signal aborts.
 */
export async function* interleave<Item>(
  sources: readonly ((left: AbortSignal) => AsyncGenerator<Item>)[],
): AsyncGenerator<Item> {
  const left = new AbortController();
  const readers = sources.map((open) => open(left.signal));
  const ready: { reader: AsyncGenerator<Item>; next: Promise<IteratorResult<Item>> }[] = [];
  let wake = (): void => {};
  const ask = (reader: AsyncGenerator<Item>): void => {
    const next = reader.next();
    const arrive = (): void => {
      ready.push({ reader, next });
      wake();
    };
    next.then(arrive, arrive);
  };
  try {
    readers.forEach(ask);
    for (let open = readers.length; open > 0; ) {
      const first = ready.shift();
      if (!first) {
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
        continue;
      }
      const result = await first.next;
      if (result.done) open--;
      else {
        yield result.value;
        ask(first.reader);
      }
    }
  } finally {
    left.abort();
    // One that waits for a server must not hold up the caller, who is about to close the connection.
    for (const reader of readers) reader.return(undefined).catch(() => {});
  }
}
