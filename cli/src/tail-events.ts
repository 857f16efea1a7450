import { SubscriptionService } from "@inverta/api/cdc/v1/subscription";
import {
  connectNats,
  decodeMessage,
  describeNatsRefusal,
  findStream,
  isNatsRefusal,
  isPublished,
  NoStreamError,
  nameProblem,
  ownerKey,
  readStream,
  type StreamMessage,
  streamNameOf,
} from "@inverta/events";
import { connectTo } from "@inverta/service/client";
import { type JsMsg, jetstreamManager } from "@nats-io/jetstream";
import { describeFailure } from "./failure.ts";
import { note } from "./output.ts";
import type { Platform } from "./platform.ts";

export interface TailOptions {
  /** The subscription. */
  name: string;
  from: "start" | "now";
  /** Ends when no message has come for this long. */
  idleMs?: number;
  /** Ends the reading, without an error. */
  signal: AbortSignal;
}

/** A subscription's messages in order, straight from JetStream. Reading consumes nothing. */
export async function* tailEvents(platform: Platform, options: TailOptions): AsyncGenerator<StreamMessage> {
  const { name, from, idleMs } = options;
  const problem = nameProblem(name);
  if (problem) throw new Error(problem);
  const token = platform.isOwner ? undefined : platform.token;
  const connection = await connectNats(platform.natsUrl, { token }).catch((cause) => {
    const reason = isNatsRefusal(cause)
      ? describeNatsRefusal(cause)
      : `NATS is out of reach: ${describeFailure(cause)}`;
    throw new Error(reason, { cause });
  });
  const idle = new AbortController();
  let idleTimer: NodeJS.Timeout | undefined;
  try {
    const info = await findStream(
      await jetstreamManager(connection, { checkAPI: false }),
      streamNameOf(name),
    );
    if (!info) throw new NoStreamError(`there is no subscription ${name} (see "inverta cdc list")`);
    const { first_seq: first, last_seq: last } = info.state;
    const idleAfter = (sequence: number): void => {
      // Waiting for a message that is known to exist is not idle time.
      if (idleMs !== undefined && sequence >= last) idleTimer = setTimeout(() => idle.abort(), idleMs);
    };
    const afterSequence = from === "now" ? last : Math.max(first - 1, 0);
    idleAfter(afterSequence);
    for await (const item of readStream(connection, {
      subscription: name,
      owner: info.config.metadata?.[ownerKey],
      afterSequence,
      reconnectMs: Number.POSITIVE_INFINITY,
      signal: AbortSignal.any([options.signal, idle.signal]),
    })) {
      // Nor is the time that the reader takes over one.
      clearTimeout(idleTimer);
      if ("lost" in item)
        note(`Messages ${item.lost.first} to ${item.lost.last} were removed before they were read.`);
      else if (isPublished(item.message)) yield await wholeMessage(platform, name, item.message);
      idleAfter("lost" in item ? item.lost.last : item.message.seq);
    }
  } catch (cause) {
    throw isNatsRefusal(cause) ? new Error(describeNatsRefusal(cause), { cause }) : cause;
  } finally {
    clearTimeout(idleTimer);
    await connection.close();
  }
}

async function wholeMessage(platform: Platform, name: string, message: JsMsg): Promise<StreamMessage> {
  const decoded = decodeMessage(message);
  if (!decoded.overflow) return decoded;
  const cdc = connectTo(SubscriptionService, platform.address("cdc"), platform.token);
  const parts = await Array.fromAsync(
    cdc.readOverflow({ name, id: decoded.overflow.id }),
    ({ data }) => data,
  );
  return decodeMessage(message, Buffer.concat(parts));
}
