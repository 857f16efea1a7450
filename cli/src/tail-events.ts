import { SubscriptionService } from "@inverta/api/cdc/v1/subscription";
import {
  connectNats,
  decodeMessage,
  describeNatsRefusal,
  findStreams,
  interleave,
  isNatsRefusal,
  isPublished,
  type MemberStream,
  NoStreamError,
  ownerKey,
  readStream,
  referenceProblem,
  type StreamItem,
  type StreamMessage,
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

/** A subscription's messages, those of each member in order, straight from JetStream. Reading consumes nothing. */
export async function* tailEvents(platform: Platform, options: TailOptions): AsyncGenerator<StreamMessage> {
  const { name, from, idleMs } = options;
  const problem = referenceProblem(name);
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
    const streams = await findStreams(await jetstreamManager(connection, { checkAPI: false }), name);
    if (streams.length === 0)
      throw new NoStreamError(`there is no subscription ${name} (see "inverta cdc list")`);
    // Waiting for a message that is known to exist is not idle time.
    const behind = new Set<MemberStream>();
    const startIdling = (): void => {
      if (idleMs !== undefined && behind.size === 0) idleTimer = setTimeout(() => idle.abort(), idleMs);
    };
    const sources = streams.map((stream) => {
      const { subscription, info } = stream;
      const afterSequence = from === "now" ? info.state.last_seq : Math.max(info.state.first_seq - 1, 0);
      if (afterSequence < info.state.last_seq) behind.add(stream);
      return async function* (left: AbortSignal): AsyncGenerator<[MemberStream, StreamItem]> {
        for await (const item of readStream(connection, {
          subscription,
          owner: info.config.metadata?.[ownerKey],
          afterSequence,
          reconnectMs: Number.POSITIVE_INFINITY,
          signal: AbortSignal.any([options.signal, idle.signal, left]),
        }))
          yield [stream, item];
      };
    });
    startIdling();
    for await (const [stream, item] of interleave(sources)) {
      // Nor is the time that the reader takes over one.
      clearTimeout(idleTimer);
      const { subscription, info } = stream;
      const place = subscription === name ? "" : ` of ${subscription}`;
      if ("lost" in item)
        note(`Messages ${item.lost.first} to ${item.lost.last}${place} were removed before they were read.`);
      else if (isPublished(item.message)) yield await wholeMessage(platform, subscription, item.message);
      if (("lost" in item ? item.lost.last : item.message.seq) >= info.state.last_seq) behind.delete(stream);
      startIdling();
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
